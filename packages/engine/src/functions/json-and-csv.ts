// Generated from the registry by `npm run generate`.
import type { Named, Operand } from '../column/column-types.js';
import { invoke, type Result, type Strict } from '../column/invoke.js';

/**
 * Parses JSON as a struct, an array, a map or a variant. What does not fit the schema is NULL, or with the `mode`
 * FAILFAST an error. A string for `schema` or `options` is a value.
 */
export const fromJson = <A extends Operand, B extends Operand, C extends Operand = never>(
  text: A,
  schema: B,
  options?: C,
): Result<unknown, Named<A> | B | C> => invoke('from_json', [text, schema, options], (i) => i === 1 || i === 2);

/**
 * A struct, an array, a map or a variant as JSON. NULL fields are left out, unless the option `ignoreNullFields` is
 * false. A string for `options` is a value.
 */
export const toJson = <A extends Operand, B extends Operand = never>(
  value: A,
  options?: B,
): Strict<string, Named<A> | B> => invoke('to_json', [value, options], (i) => i === 1);

/**
 * What a path of `$`, `.name`, `['name']`, `[index]` and `[*]` selects, as text. NULL if nothing, or if the JSON is
 * invalid. A string for `path` is a value.
 */
export const getJsonObject = <A extends Operand, B extends Operand>(
  json: A,
  path: B,
): Result<string | null, Named<A> | B> => invoke('get_json_object', [json, path], (i) => i === 1);

/**
 * One row with the text of each named field of an object, in columns `c0`, `c1` and so on. A string for `name` or
 * `more` is a value.
 */
export const jsonTuple = <A extends Operand, B extends Operand, const C extends readonly Operand[]>(
  json: A,
  name: B,
  ...more: C
): Result<unknown, Named<A> | B | C[number]> => invoke('json_tuple', [json, name, ...more], (i) => i === 1 || i >= 2);

/** The number of elements in a JSON array. NULL for any other text. */
export const jsonArrayLength = <A extends Operand>(json: A): Result<number | null, Named<A>> =>
  invoke('json_array_length', [json]);

/** The keys of a JSON object. NULL for any other text. */
export const jsonObjectKeys = <A extends Operand>(json: A): Result<(string | null)[] | null, Named<A>> =>
  invoke('json_object_keys', [json]);

/** The type of a constant JSON sample, as `from_json` takes it. A string for `sample` or `options` is a value. */
export const schemaOfJson = <A extends Operand, B extends Operand = never>(
  sample: A,
  options?: B,
): Strict<string, A | B> => invoke('schema_of_json', [sample, options], (i) => i === 0 || i === 1);

/**
 * Parses one CSV record as a struct. A cell that does not fit is NULL, or with the `mode` FAILFAST an error. A string
 * for `schema` or `options` is a value.
 */
export const fromCsv = <A extends Operand, B extends Operand, C extends Operand = never>(
  text: A,
  schema: B,
  options?: C,
): Result<unknown, Named<A> | B | C> => invoke('from_csv', [text, schema, options], (i) => i === 1 || i === 2);

/** A struct as one CSV record. A string for `options` is a value. */
export const toCsv = <A extends Operand, B extends Operand = never>(
  value: A,
  options?: B,
): Result<string | null, Named<A> | B> => invoke('to_csv', [value, options], (i) => i === 1);

/** The type of a constant CSV record, as `from_csv` takes it. A string for `sample` or `options` is a value. */
export const schemaOfCsv = <A extends Operand, B extends Operand = never>(
  sample: A,
  options?: B,
): Strict<string, A | B> => invoke('schema_of_csv', [sample, options], (i) => i === 0 || i === 1);
