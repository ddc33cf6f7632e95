import type { FunctionName } from '#planner/functions/registry';
import type { Call } from '#planner/plan/expression';
import type { Accumulator, AggregateKernel } from './accumulator.js';
import { ListBag, SetBag } from './bags.js';
import { Bitmaps, BitmapsOfPositions } from './bitmaps.js';
import { Bitwise } from './bitwise.js';
import { extremeBy, firstOrLast } from './choice.js';
import { Collector } from './collector.js';
import { Count, CountIf } from './count.js';
import { extreme } from './extremes.js';
import { mode, mostFrequent } from './frequent.js';
import { histogram } from './histogram.js';
import { approximateDistinctCount } from './hyper-log-log.js';
import { listagg } from './listagg.js';
import { statisticalKernels } from './moments.js';
import { approximatePercentile, percentile } from './percentiles.js';
import { rankedBy } from './ranked-by.js';
import { Average, sum } from './sum.js';

const kernels: Record<FunctionName<'aggregate'>, AggregateKernel> = {
  count: () => new Count(),
  count_if: () => new CountIf(),
  sum,
  avg: (call) => new Average(call),
  min: ({ type }) => extreme(type, -1),
  max: ({ type }) => extreme(type, 1),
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
  percentile,
  percentile_cont: percentile,
  percentile_disc: percentile,
  percentile_approx: approximatePercentile,
  histogram_numeric: histogram,
  approx_count_distinct: approximateDistinctCount,
  ...statisticalKernels,
};

export const createAccumulator = (call: Call, distinct = false): Accumulator =>
  kernels[call.name as FunctionName<'aggregate'>](call, distinct);
