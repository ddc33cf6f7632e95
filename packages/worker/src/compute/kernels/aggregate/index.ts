import type { FunctionName } from '#planner/functions/registry';
import type { Call } from '#planner/plan/expression';
import type { Accumulator, AggregateKernel } from './accumulator.js';
import { extremeBy, firstOrLast } from './choice.js';
import { Count, CountIf } from './count.js';
import { extreme } from './extremes.js';
import type { Ledger } from './ledger.js';
import /* defer */ * as special from './special-kernels.js';
import { Average, Sum } from './sum.js';

type SpecialName = keyof typeof special.kernels;

const kernels: Record<Exclude<FunctionName<'aggregate'>, SpecialName>, AggregateKernel> = {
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
  const kernel: AggregateKernel =
    kernels[call.name as keyof typeof kernels] ?? special.kernels[call.name as SpecialName];
  return kernel(call, ledger, distinct);
}
