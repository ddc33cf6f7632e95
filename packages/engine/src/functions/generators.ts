// Generated from the registry by `npm run generate`.
import type { Named, Operand, TypeOf } from '../column/column-types.js';
import { invoke, type Result } from '../column/invoke.js';
import type { ElementOf } from '../column/value-types.js';

/** A row for each element of an array (`col`) or entry of a map (`key`, `value`). */
export const explode = <A extends Operand>(collection: A): Result<ElementOf<TypeOf<Named<A>>>, Named<A>> =>
  invoke('explode', [collection]);

/** As `explode`, but an empty or NULL collection gives one row of NULLs. */
export const explodeOuter = <A extends Operand>(collection: A): Result<ElementOf<TypeOf<Named<A>>> | null, Named<A>> =>
  invoke('explode_outer', [collection]);

/** As `explode`, with the position from 0 as a first column, `pos`. */
export const posexplode = <A extends Operand>(collection: A): Result<unknown, Named<A>> =>
  invoke('posexplode', [collection]);

/** As `posexplode`, but an empty or NULL collection gives one row of NULLs. */
export const posexplodeOuter = <A extends Operand>(collection: A): Result<unknown, Named<A>> =>
  invoke('posexplode_outer', [collection]);

/** A row for each struct of an array, with a column for each field. */
export const inline = <A extends Operand>(input: A): Result<unknown, Named<A>> => invoke('inline', [input]);

/** As `inline`, but an empty or NULL array gives one row of NULLs. */
export const inlineOuter = <A extends Operand>(input: A): Result<unknown, Named<A>> => invoke('inline_outer', [input]);

/** Deals the values out into this many rows, with columns `col0`, `col1` and so on. */
export const stack = <A extends Operand, B extends Operand, const C extends readonly Operand[]>(
  rows: A,
  value: B,
  ...more: C
): Result<unknown, Named<A> | Named<B> | Named<C[number]>> => invoke('stack', [rows, value, ...more]);
