import type { FunctionName } from '#planner/functions/registry';
import type { Call } from '#planner/plan/expression';
import type { Accumulator, AggregateKernel } from './accumulator.js';
import { Bitwise } from './bitwise.js';
import { extremeBy, firstOrLast } from './choice.js';
import { Count, CountIf } from './count.js';
import { extreme } from './extremes.js';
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
};

export const createAccumulator = (call: Call): Accumulator => kernels[call.name as FunctionName<'aggregate'>](call);
