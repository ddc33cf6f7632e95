import type { Call } from '#planner/plan/expression';
import type { Accumulator, AggregateKernel, EverydayName } from './accumulator.js';
import { extremeBy, firstOrLast } from './choice.js';
import { Count, CountIf } from './count.js';
import { extreme } from './extremes.js';
import type { Ledger } from './ledger.js';
import /* defer */ * as special from './special-kernels.js';
import { Average, Sum } from './sum.js';

const kernels: Record<EverydayName, AggregateKernel> = {
  count: (_call, ledger) => new Count(ledger),
  count_if: (_call, ledger) => new CountIf(ledger),
  sum: (call, ledger) => new Sum(call, ledger),
  avg: (call, ledger) => new Average(call, ledger),
  min: ({ type }, ledger) => extreme(type, -1, ledger),
  max: ({ type }, ledger) => extreme(type, 1, ledger),
  min_by: (call, ledger) => extremeBy(call, -1, ledger),
  max_by: (call, ledger) => extremeBy(call, 1, ledger),
  first: (call, ledger) => firstOrLast(call, 'first', ledger),
  last: (call, ledger) => firstOrLast(call, 'last', ledger),
};

export function createAccumulator(call: Call, ledger: Ledger, distinct = false): Accumulator {
  const kernel = kernels[call.name as EverydayName] ?? special.kernels[call.name as keyof typeof special.kernels];
  return kernel(call, ledger, distinct);
}
