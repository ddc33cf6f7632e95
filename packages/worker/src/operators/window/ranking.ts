import { createBuilder } from '../../columns/builder.js';
import type { FixedValues } from '../../columns/column.js';
import type { FixedBuilder } from '../../columns/flat-builders.js';
import type { Places } from './segment.js';
import type { WindowKernel } from './window-function.js';

/** Writes the result for each of `count` rows. */
type Rank = (places: Places, count: number, results: FixedValues) => void;

/** A function of nothing but the row's place in its partition. */
const ranking =
  (create: (options: unknown) => Rank): WindowKernel =>
  ({ call }) => {
    const builder = createBuilder(call.type) as FixedBuilder;
    const rank = create(call.options);
    return {
      evaluate(places) {
        builder.reset();
        builder.reserve(places.rows.length);
        builder.length = places.rows.length;
        rank(places, builder.length, builder.values);
        return builder.view();
      },
    };
  };

function denseRank(): Rank {
  let rank = 0;
  return ({ first, partitions, peers }, count, results) => {
    for (let i = 0; i < count; i++) {
      if (partitions.starts[i] === first + i) rank = 1;
      else if (peers.starts[i] === first + i) rank++;
      results[i] = rank;
    }
  };
}

function ntile(options: unknown): Rank {
  const { buckets } = options as { buckets: number };
  return ({ first, partitions: { starts, ends } }, count, results) => {
    for (let i = 0; i < count; i++) {
      const row = first + i - starts[i];
      const size = Math.floor((ends[i] - starts[i]) / buckets);
      const larger = (ends[i] - starts[i]) % buckets;
      results[i] = 1 + Math.floor(row < larger * (size + 1) ? row / (size + 1) : (row - larger) / size);
    }
  };
}

export const rankingKernels = {
  row_number: ranking(() => ({ first, partitions }, count, results) => {
    for (let i = 0; i < count; i++) results[i] = first + i - partitions.starts[i] + 1;
  }),
  rank: ranking(() => ({ partitions, peers }, count, results) => {
    for (let i = 0; i < count; i++) results[i] = peers.starts[i] - partitions.starts[i] + 1;
  }),
  dense_rank: ranking(denseRank),
  percent_rank: ranking(() => ({ partitions: { starts, ends }, peers }, count, results) => {
    for (let i = 0; i < count; i++) results[i] = (peers.starts[i] - starts[i]) / Math.max(1, ends[i] - starts[i] - 1);
  }),
  cume_dist: ranking(() => ({ partitions: { starts, ends }, peers }, count, results) => {
    for (let i = 0; i < count; i++) results[i] = (peers.ends[i] - starts[i]) / (ends[i] - starts[i]);
  }),
  ntile: ranking(ntile),
};
