// Generated from the registry by `npm run generate`.
import type { Named, Operand, TypeOf } from '../column/column-types.js';
import { invoke, type Result } from '../column/invoke.js';

/** A count-min sketch of integers, strings or binary values, in the bytes that Spark's `CountMinSketch` reads. */
export const countMinSketch = <A extends Operand, B extends Operand, C extends Operand, D extends Operand>(
  column: A,
  epsilon: B,
  confidence: C,
  seed: D,
): Result<Uint8Array, Named<A> | Named<B> | Named<C> | Named<D>> =>
  invoke('count_min_sketch', [column, epsilon, confidence, seed]);

/**
 * The `k` most frequent values (5 unless given), NULL included, with their counts. The counts are exact, and of values
 * that tie the least comes first.
 */
export const approxTopK = <A extends Operand, B extends Operand = never, C extends Operand = never>(
  value: A,
  k?: B,
  maxItemsTracked?: C,
): Result<{ item: TypeOf<Named<A>>; count: number }[], Named<A> | Named<B> | Named<C>> =>
  invoke('approx_top_k', [value, k, maxItemsTracked]);
