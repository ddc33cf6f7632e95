// The aggregates that most jobs do without, and so need not load.
import type { FunctionName } from '#planner/functions/registry';
import type { AggregateKernel, EverydayName } from './accumulator.js';
import { ListBag, SetBag } from './bags.js';
import { Bitmaps, BitmapsOfPositions } from './bitmaps.js';
import { Bitwise } from './bitwise.js';
import { Collector } from './collector.js';
import /* defer */ * as schemas from './common-schema.js';
import { CountMinSketches } from './count-min.js';
import { mode, mostFrequent } from './frequent.js';
import { histogram } from './histogram.js';
import { approximateDistinctCount } from './hyper-log-log.js';
import { listagg } from './listagg.js';
import { statisticalKernels } from './moments.js';
import { approximatePercentile, percentile } from './percentiles.js';
import { rankedBy } from './ranked-by.js';

export const kernels: Record<Exclude<FunctionName<'aggregate'>, EverydayName>, AggregateKernel> = {
  bit_and: ({ type }, ledger) => new Bitwise(type, 'and', ledger),
  bit_or: ({ type }, ledger) => new Bitwise(type, 'or', ledger),
  bit_xor: ({ type }, ledger) => new Bitwise(type, 'xor', ledger),
  collect_list: (call, ledger, distinct) => new Collector(call, ledger, { bag: distinct ? SetBag : ListBag }),
  collect_set: (call, ledger) => new Collector(call, ledger, { bag: SetBag }),
  listagg,
  mode,
  approx_top_k: mostFrequent,
  min_k_by: (call, ledger, distinct) => rankedBy(call, ledger, distinct, -1),
  max_k_by: (call, ledger, distinct) => rankedBy(call, ledger, distinct, 1),
  bitmap_construct_agg: (call, ledger) => new BitmapsOfPositions(call, ledger),
  bitmap_or_agg: (_call, ledger) => new Bitmaps('or', ledger),
  bitmap_and_agg: (_call, ledger) => new Bitmaps('and', ledger),
  count_min_sketch: (call, ledger) => new CountMinSketches(call, ledger),
  schema_of_variant_agg: () => new schemas.CommonSchema(),
  percentile,
  percentile_cont: percentile,
  percentile_disc: percentile,
  percentile_approx: approximatePercentile,
  histogram_numeric: histogram,
  approx_count_distinct: approximateDistinctCount,
  ...statisticalKernels,
};
