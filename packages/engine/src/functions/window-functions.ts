// Generated from the registry by `npm run generate`.
import type { ACondition, Named, Operand, TypeOf } from '../column/column-types.js';
import { invoke, type Result } from '../column/invoke.js';
import type { NotNull } from '../column/value-types.js';

/** The row's position in its partition, from 1. */
export const rowNumber = (): Result<number> => invoke('row_number', []);

/** The position of the first row that ties with this one, so that ties leave gaps. */
export const rank = <const A extends readonly Operand[]>(...ignored: A): Result<number, Named<A[number]>> =>
  invoke('rank', [...ignored]);

/** The number of distinct sort keys up to this row, so that ties leave no gaps. */
export const denseRank = <const A extends readonly Operand[]>(...ignored: A): Result<number, Named<A[number]>> =>
  invoke('dense_rank', [...ignored]);

/** The share of the partition's other rows that sort before this one. */
export const percentRank = <const A extends readonly Operand[]>(...ignored: A): Result<number, Named<A[number]>> =>
  invoke('percent_rank', [...ignored]);

/** The share of the partition's rows that sort before this one or tie with it. */
export const cumeDist = (): Result<number> => invoke('cume_dist', []);

/** The row's bucket, from 1, when the partition is cut evenly. The larger buckets come first. */
export const ntile = <A extends Operand = never>(buckets?: A): Result<number, Named<A>> => invoke('ntile', [buckets]);

/**
 * The value `offset` rows earlier (1 unless given), or `default` where the partition has no such row. IGNORE NULLS
 * counts only rows with a value. A string for `default` is a value.
 */
export const lag = <A extends Operand, B extends Operand = never, C extends Operand = never>(
  value: A,
  offset?: B,
  default_?: C,
): Result<TypeOf<Named<A>> | TypeOf<C> | null, Named<A> | Named<B> | C> =>
  invoke('lag', [value, offset, default_], (i) => i === 2);

/** As `lag`, but `offset` rows later. A string for `default` is a value. */
export const lead = <A extends Operand, B extends Operand = never, C extends Operand = never>(
  value: A,
  offset?: B,
  default_?: C,
): Result<TypeOf<Named<A>> | TypeOf<C> | null, Named<A> | Named<B> | C> =>
  invoke('lead', [value, offset, default_], (i) => i === 2);

/** The value in the frame's n-th row, from 1, or NULL. IGNORE NULLS counts only rows with a value. */
export const nthValue = <A extends Operand, B extends Operand, C extends Operand = never>(
  value: A,
  n: B,
  ignoreNulls?: ACondition<C>,
): Result<NotNull<TypeOf<Named<A>>> | null, Named<A> | Named<B> | Named<C>> =>
  invoke('nth_value', [value, n, ignoreNulls]);
