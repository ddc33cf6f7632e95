// Generated from the registry by `npm run generate`.
import type { ACondition, Named, Operand, TypeOf } from '../column/column-types.js';
import { invoke, type Result } from '../column/invoke.js';
import type { Arithmetic, NotNull } from '../column/value-types.js';

/** The number of rows for which the condition is true. */
export const countIf = <A extends Operand>(condition: ACondition<A>): Result<number, Named<A>> =>
  invoke('count_if', [condition]);

/** The total of the values that are not NULL. It is exact for integers, decimals and intervals. */
export const sum = <A extends Operand>(value: A): Result<Arithmetic<TypeOf<Named<A>>> | null, Named<A>> =>
  invoke('sum', [value]);

/** As `sum`, but NULL when the total overflows. */
export const trySum = <A extends Operand>(value: A): Result<Arithmetic<TypeOf<Named<A>>> | null, Named<A>> =>
  invoke('try_sum', [value]);

/** The arithmetic mean of the values that are not NULL. */
export const avg = <A extends Operand>(value: A): Result<Arithmetic<TypeOf<Named<A>>> | null, Named<A>> =>
  invoke('avg', [value]);

/** Another name for `avg`. */
export const mean: typeof avg = (value) => invoke('mean', [value]);

/** As `avg`, but NULL when the total or the mean overflows. */
export const tryAvg = <A extends Operand>(value: A): Result<Arithmetic<TypeOf<Named<A>>> | null, Named<A>> =>
  invoke('try_avg', [value]);

/** The least value that is not NULL. */
export const min = <A extends Operand>(value: A): Result<NotNull<TypeOf<Named<A>>> | null, Named<A>> =>
  invoke('min', [value]);

/** The greatest value that is not NULL. */
export const max = <A extends Operand>(value: A): Result<NotNull<TypeOf<Named<A>>> | null, Named<A>> =>
  invoke('max', [value]);

/** Whether every value that is not NULL is true. NULL when there is no such value. */
export const boolAnd = <A extends Operand>(condition: ACondition<A>): Result<boolean | null, Named<A>> =>
  invoke('bool_and', [condition]);

/** Another name for `boolAnd`. */
export const every: typeof boolAnd = (condition) => invoke('every', [condition]);

/** Whether any value is true. NULL when there are only NULLs, or no rows. */
export const boolOr = <A extends Operand>(condition: ACondition<A>): Result<boolean | null, Named<A>> =>
  invoke('bool_or', [condition]);

/** Another name for `boolOr`. */
export const some: typeof boolOr = (condition) => invoke('some', [condition]);

/** Another name for `boolOr`. */
export const any: typeof boolOr = (condition) => invoke('any', [condition]);

/**
 * The value in the row with the least `order` that is not NULL. Of rows that tie, the last wins. With `k`, an array of
 * the values in the `k` least rows.
 */
export const minBy = <A extends Operand, B extends Operand, C extends Operand = never>(
  value: A,
  order: B,
  k?: C,
): Result<NotNull<TypeOf<Named<A>>> | null, Named<A> | Named<B> | Named<C>> => invoke('min_by', [value, order, k]);

/**
 * The value in the row with the greatest `order`. Of rows that tie, the last wins. With `k`, an array of the values in
 * the `k` greatest rows.
 */
export const maxBy = <A extends Operand, B extends Operand, C extends Operand = never>(
  value: A,
  order: B,
  k?: C,
): Result<NotNull<TypeOf<Named<A>>> | null, Named<A> | Named<B> | Named<C>> => invoke('max_by', [value, order, k]);

/** The value in the group's first row or, with IGNORE NULLS, its first value that is not NULL. */
export const first = <A extends Operand, B extends Operand = never>(
  value: A,
  ignoreNulls?: B,
): Result<NotNull<TypeOf<Named<A>>> | null, Named<A> | Named<B>> => invoke('first', [value, ignoreNulls]);

/** Another name for `first`. */
export const firstValue: typeof first = (value, ignoreNulls) => invoke('first_value', [value, ignoreNulls]);

/** Another name for `first`. */
export const anyValue: typeof first = (value, ignoreNulls) => invoke('any_value', [value, ignoreNulls]);

/** The value in the group's last row or, with IGNORE NULLS, its last value that is not NULL. */
export const last = <A extends Operand, B extends Operand = never>(
  value: A,
  ignoreNulls?: B,
): Result<NotNull<TypeOf<Named<A>>> | null, Named<A> | Named<B>> => invoke('last', [value, ignoreNulls]);

/** Another name for `last`. */
export const lastValue: typeof last = (value, ignoreNulls) => invoke('last_value', [value, ignoreNulls]);

/** The bits that are set in every value that is not NULL. */
export const bitAnd = <A extends Operand>(value: A): Result<number | null, Named<A>> => invoke('bit_and', [value]);

/** The bits that are set in any value. */
export const bitOr = <A extends Operand>(value: A): Result<number | null, Named<A>> => invoke('bit_or', [value]);

/** The bits that are set in an odd number of the values. */
export const bitXor = <A extends Operand>(value: A): Result<number | null, Named<A>> => invoke('bit_xor', [value]);
