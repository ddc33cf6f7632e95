// Generated from the registry by `npm run generate`.
import type { Named, Operand, TypeOf } from '../column/column-types.js';
import { invoke, type Result } from '../column/invoke.js';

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
