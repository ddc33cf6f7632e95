// Linear counting (Whang, Vander-Zanden and Taylor): each value's hash sets a bit, and the share of bits that stay clear
// tells how many values there were. A bitmap fills up, so further ones take ever smaller shares of the hashes.
// It is several times faster than `approx_count_distinct`, which must use Spark's 64-bit hash, and closer for few values.
import type { UnresolvedExpression as Expression } from '#planner/plan/unresolved-expression';
import type { Totals } from '../check/queries.js';
import { call, operand } from '../column/expressions.js';

const POSITION_BITS = 15;
const SIZE = 2 ** POSITION_BITS;
/** For each bitmap, how many of a hash's other bits must be zero. */
const LEVELS = [0, 5, 10, 17];
/** Beyond so many hashes, the next bitmap is the better judge. */
const CAPACITY = 5 * SIZE;

/** There are no more than `most` values. */
export function estimateDistinct(value: Expression, most: number, totals: Totals): () => number {
  const hash = totals.column(call('when', call('isnotnull', value), call('hash', value)));
  const position = call('&', hash, operand(SIZE - 1));
  const levels = LEVELS.filter((_, i) => i === 0 || most > 2 ** LEVELS[i - 1] * CAPACITY);
  const counts = levels.map((bits) => {
    const filter = call('=', call('&', hash, operand((2 ** bits - 1) << POSITION_BITS)), operand(0));
    return totals.add(call('bitmap_count', { ...call('bitmap_construct_agg', position), ...(bits > 0 && { filter }) }));
  });
  return () => {
    const hashes = counts.map((set) => SIZE * Math.log(SIZE / Math.max(SIZE - set(), 1)));
    const level = hashes.findIndex((count, i) => count <= CAPACITY || i === levels.length - 1);
    return Math.round(2 ** levels[level] * hashes[level]);
  };
}
