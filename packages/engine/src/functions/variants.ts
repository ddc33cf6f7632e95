// Generated from the registry by `npm run generate`.
import type { Named, Operand } from '../column/column-types.js';
import { invoke, type Result, type Strict } from '../column/invoke.js';

/** Parses JSON as a variant. Text that is not JSON, or that repeats a key in an object, is an error. */
export const parseJson = <A extends Operand>(json: A): Strict<unknown, Named<A>> => invoke('parse_json', [json]);

/** As `parse_json`, but NULL where that fails. */
export const tryParseJson = <A extends Operand>(json: A): Result<unknown, Named<A>> => invoke('try_parse_json', [json]);

/**
 * What a path of `$`, `.name`, `['name']` and `[index]` leads to, or NULL if nothing. It is cast to the type, if one is
 * given. A string for `path` or `type` is a value.
 */
export const variantGet = <A extends Operand, B extends Operand, C extends Operand = never>(
  variant: A,
  path: B,
  type?: C,
): Result<unknown, Named<A> | B | C> => invoke('variant_get', [variant, path, type], (i) => i === 1 || i === 2);

/** As `variant_get`, but NULL for whatever does not fit the type. A string for `path` or `type` is a value. */
export const tryVariantGet = <A extends Operand, B extends Operand, C extends Operand = never>(
  variant: A,
  path: B,
  type?: C,
): Result<unknown, Named<A> | B | C> => invoke('try_variant_get', [variant, path, type], (i) => i === 1 || i === 2);

/** Whether a variant is JSON's `null`. That is a value, unlike NULL, for which this is false. */
export const isVariantNull = <A extends Operand>(variant: A): Result<boolean, Named<A>> =>
  invoke('is_variant_null', [variant]);

/** A struct, an array or a map as a variant. Structs and maps become objects, which lose the order of their keys. */
export const toVariantObject = <A extends Operand>(value: A): Strict<unknown, Named<A>> =>
  invoke('to_variant_object', [value]);

/** The type of a variant's value. Where an array's elements have no type in common, theirs is VARIANT. */
export const schemaOfVariant = <A extends Operand>(variant: A): Strict<string, Named<A>> =>
  invoke('schema_of_variant', [variant]);

/** The type that the variants of all rows have in common. */
export const schemaOfVariantAgg = <A extends Operand>(variant: A): Result<string, Named<A>> =>
  invoke('schema_of_variant_agg', [variant]);

/**
 * A row for each member of an object or an array: `pos`, `key` (NULL in an array) and `value`. Any other variant gives
 * none.
 */
export const variantExplode = <A extends Operand>(input: A): Result<unknown, Named<A>> =>
  invoke('variant_explode', [input]);

/** As `variant_explode`, but a variant without members gives one row of NULLs. */
export const variantExplodeOuter = <A extends Operand>(input: A): Result<unknown, Named<A>> =>
  invoke('variant_explode_outer', [input]);
