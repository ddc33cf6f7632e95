import type { FunctionName } from '#planner/functions/registry';
import type { Call } from '#planner/plan/expression';
import type { Accumulator, AggregateKernel } from './accumulator.js';
import { ListBag, SetBag } from './bags.js';
import { Bitmaps, BitmapsOfPositions } from './bitmaps.js';
import { Bitwise } from './bitwise.js';
import { extremeBy, firstOrLast } from './choice.js';
import { Collector } from './collector.js';
import /* defer */ * as schemas from './common-schema.js';
import { Count, CountIf } from './count.js';
import { extreme } from './extremes.js';
import { mode, mostFrequent } from './frequent.js';
import { histogram } from './histogram.js';
import { approximateDistinctCount } from './hyper-log-log.js';
import type { Ledger } from './ledger.js';
import { listagg } from './listagg.js';
import { statisticalKernels } from './moments.js';
import { approximatePercentile, percentile } from './percentiles.js';
import { rankedBy } from './ranked-by.js';
import { Average, Sum } from './sum.js';

const kernels: Record<FunctionName<'aggregate'>, AggregateKernel> = {
  count: (_call, _distinct, ledger) => new Count(ledger),
  count_if: (_call, _distinct, ledger) => new CountIf(ledger),
  sum: (call, _distinct, ledger) => new Sum(call, ledger),
  avg: (call, _distinct, ledger) => new Average(call, ledger),
  min: ({ type }, _distinct, ledger) => extreme(type, -1, ledger),
  max: ({ type }, _distinct, ledger) => extreme(type, 1, ledger),
  min_by: (call) => extremeBy(call, -1),
  max_by: (call) => extremeBy(call, 1),
  first: (call) => firstOrLast(call, 'first'),
  last: (call) => firstOrLast(call, 'last'),
  bit_and: ({ type }) => new Bitwise(type, 'and'),
  bit_or: ({ type }) => new Bitwise(type, 'or'),
  bit_xor: ({ type }) => new Bitwise(type, 'xor'),
  collect_list: (call, distinct) => new Collector(call, { bag: distinct ? SetBag : ListBag }),
  collect_set: (call) => new Collector(call, { bag: SetBag }),
  listagg,
  mode,
  approx_top_k: mostFrequent,
  min_k_by: rankedBy(-1),
  max_k_by: rankedBy(1),
  bitmap_construct_agg: (call) => new BitmapsOfPositions(call),
  bitmap_or_agg: () => new Bitmaps('or'),
  bitmap_and_agg: () => new Bitmaps('and'),
  schema_of_variant_agg: () => new schemas.CommonSchema(),
  percentile,
  percentile_cont: percentile,
  percentile_disc: percentile,
  percentile_approx: approximatePercentile,
  histogram_numeric: histogram,
  approx_count_distinct: approximateDistinctCount,
  ...statisticalKernels,
};

export const createAccumulator = (call: Call, ledger: Ledger, distinct = false): Accumulator =>
  kernels[call.name as FunctionName<'aggregate'>](call, distinct, ledger);
