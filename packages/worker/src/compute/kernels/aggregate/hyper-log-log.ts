// HyperLogLog++ (Heule, Nunkesser and Hall). A hash's first `precision` bits choose a register, which keeps the highest
// rank that it sees: the place of the first 1 among the other bits.

import type { Call } from '#planner/plan/expression';
import { INT } from '#planner/types/data-type';
import { atLeast } from '../../../memory/grow.js';
import type { BufferOwner } from '../../../memory/heap-buffer.js';
import type { Accumulator } from './accumulator.js';
import { SetBag } from './bags.js';
import { Collector } from './collector.js';
import { wordsOf } from './inputs.js';

const RANK_BITS = 6;
/** For the precisions from 4, the count up to which the share of empty registers is the better estimate. */
const LINEAR_COUNTING_LIMITS = [10, 20, 40, 80, 220, 400, 900, 1800, 3100, 6500, 11500, 20000, 50000, 120000, 350000];

/** A group collects the distinct pairs of a register and a rank, so that a small group needs no array of registers. */
export function approximateDistinctCount(call: Call, owner: BufferOwner): Accumulator {
  const { precision } = call.options as { precision: number };
  let pairs = new Int32Array(0);
  return new Collector(call, owner, {
    bag: SetBag,
    elementsOf([hashes], count) {
      pairs = atLeast(pairs, count);
      const words = wordsOf(hashes);
      for (let row = 0; row < count; row++) {
        const high = words[2 * row + 1];
        const rest = high << precision;
        const zeros = rest !== 0 ? Math.clz32(rest) : 32 - precision + Math.clz32(words[2 * row]);
        pairs[row] = ((high >>> (32 - precision)) << RANK_BITS) | (zeros + 1);
      }
      return { layout: 'fixed', type: INT, length: count, validity: hashes.validity, values: pairs };
    },
    finish: (elements, start, end, results) =>
      results.append(Math.round(estimate(wordsOf(elements).subarray(start, end).sort(), precision))),
  });
}

function estimate(sortedPairs: Int32Array, precision: number): number {
  const registers = 2 ** precision;
  let empty = registers;
  let total = 0;
  for (let i = 0; i < sortedPairs.length; i++) {
    if (i + 1 < sortedPairs.length && sortedPairs[i + 1] >> RANK_BITS === sortedPairs[i] >> RANK_BITS) continue;
    empty--;
    total += 2 ** -(sortedPairs[i] & (2 ** RANK_BITS - 1));
  }
  const alpha = [0.673, 0.697, 0.709][precision - 4] ?? 0.7213 / (1 + 1.079 / registers);
  const raw = (alpha * registers * registers) / (total + empty);
  const linear = registers * Math.log(registers / empty);
  if (empty > 0 && (raw <= 2.5 * registers || linear <= LINEAR_COUNTING_LIMITS[precision - 4])) return linear;
  return precision < 19 && raw < 5 * registers ? registers * unbiasedLoad(raw / registers) : raw;
}

/**
 * The values to a register for which the raw estimate is expected to be `rawLoad`. Spark reads this off measured
 * tables, which the curve follows to within their noise.
 */
function unbiasedLoad(rawLoad: number): number {
  let load = rawLoad;
  for (let round = 0; round < 20; round++) {
    // A register's rank is at most k with the probability exp(-load / 2^k).
    let mean = 0;
    for (let k = 0; k < 40; k++) mean += Math.exp(-load / 2 ** k) / 2 ** (k + 1);
    load += rawLoad - 0.7213 / mean;
  }
  return load;
}
