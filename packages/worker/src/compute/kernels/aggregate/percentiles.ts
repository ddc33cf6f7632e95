import { PartwiseError } from '#planner/errors';
import type { PercentileOptions } from '#planner/functions/aggregate/percentiles';
import type { Call } from '#planner/plan/expression';
import type { Value } from '#planner/types/value';
import { isValid, type StructColumn } from '../../../columns/column.js';
import { compareDoubles } from '../../../keys/compare-values.js';
import type { BufferOwner } from '../../../memory/heap-buffer.js';
import type { Accumulator } from './accumulator.js';
import { approximateQuantiles, MAX_SUMMARISED_VALUES } from './approximate-quantiles.js';
import { Collector, elementTypeOf, rowsBetween } from './collector.js';
import { DoublesCollector, fromDouble, type Passes } from './doubles.js';
import { asStruct, doublesOf, Input } from './inputs.js';
import { rankSelector } from './quickselect.js';
import { selectRanks } from './select-ranks.js';

/** One value, or an array of one for each percentage. */
function resultOf({ type, options }: Call, valueAt: (percentage: number) => number): Value {
  const { percentages } = options as PercentileOptions;
  if (type.kind !== 'array') return fromDouble(valueAt(percentages[0]), type);
  return percentages.length === 0 ? null : percentages.map((each) => fromDouble(valueAt(each), type.element));
}

/** The percentiles of `total` values, of which `select` gives the one with a rank, counted from 0 upward. */
export function exactResult(call: Call, total: number, select: (rank: number) => number): Value {
  const { descending, discrete } = call.options as PercentileOptions;
  const valueAt = (rank: number) => select(descending ? total - 1 - rank : rank);
  return resultOf(call, (percentage) => {
    if (discrete) return valueAt(Math.max(Math.ceil(percentage * total) - 1, 0));
    const position = percentage * (total - 1);
    const [below, above] = [Math.floor(position), Math.ceil(position)];
    const [low, high] = [valueAt(below), valueAt(above)];
    return below === above || low === high ? low : (above - position) * low + (position - below) * high;
  });
}

function exactInMemory(call: Call, values: Float64Array): Value {
  return exactResult(call, values.length, rankSelector(values));
}

async function exactInPasses(call: Call, passes: Passes, total: number): Promise<Value> {
  // A dry run tells which ranks the result needs.
  const ranks: number[] = [];
  exactResult(call, total, (rank) => {
    ranks.push(rank);
    return 0;
  });
  const values = await selectRanks(passes, ranks);
  return exactResult(call, total, (rank) => values[ranks.indexOf(rank)]);
}

/** Whether the call is an exact percentile in which every value counts once. */
export const isPlainPercentile = (call: Call) =>
  ['percentile', 'percentile_cont', 'percentile_disc'].includes(call.name) && elementTypeOf(call).kind !== 'struct';

export function percentile(call: Call, owner: BufferOwner): Accumulator {
  if (!isPlainPercentile(call)) return weightedPercentile(call, owner);
  return new DoublesCollector(call, owner, {
    inMemory: (values) => exactInMemory(call, values),
    inPasses: (passes, count) => exactInPasses(call, passes, count),
  });
}

/** Collects structs of a value and its frequency. */
function weightedPercentile(call: Call, owner: BufferOwner): Accumulator {
  const elementType = elementTypeOf(call);
  const inputs = [new Input(), new Input()];
  return new Collector(call, owner, {
    elementsOf([value, , frequency], count) {
      const fields = [value, frequency].map((column, i) => inputs[i].doubleColumn(column, count));
      return asStruct(elementType, fields, value.validity);
    },
    finish(elements, start, end, results) {
      const [valueColumn, frequencyColumn] = (elements as StructColumn).children;
      const [values, frequencies] = [doublesOf(valueColumn), doublesOf(frequencyColumn)];
      const rows = rowsBetween(start, end).filter((row) => isValid(frequencyColumn, row));
      if (rows.some((row) => frequencies[row] < 0)) throw negativeFrequency(call);
      rows.sort((a, b) => compareDoubles(values[a], values[b]));
      const total = rows.reduce((sum, row) => sum + frequencies[row], 0);
      const select = (rank: number) => {
        let i = 0;
        for (let passed = frequencies[rows[0]]; passed <= rank && i + 1 < rows.length; )
          passed += frequencies[rows[++i]];
        return values[rows[i]];
      };
      results.append(total === 0 ? null : exactResult(call, total, select));
    },
  });
}

const negativeFrequency = ({ origin }: Call) =>
  new PartwiseError('NEGATIVE_VALUES_IN_FREQUENCY_EXPRESSION', 'The frequency of a percentile is negative.', {
    origin,
  });

/** Spark's own answer where that is well defined, and beyond that the exact one, which is within any accuracy. */
export function approximatePercentile(call: Call, owner: BufferOwner): Accumulator {
  const relativeError = 1 / ((call.options as PercentileOptions).accuracy ?? 1);
  const inMemory = (values: Float64Array) =>
    values.length > MAX_SUMMARISED_VALUES
      ? exactInMemory(call, values)
      : resultOf(call, approximateQuantiles(values.sort(), relativeError));
  return new DoublesCollector(call, owner, {
    inMemory,
    async inPasses(passes, count) {
      if (count > MAX_SUMMARISED_VALUES) return exactInPasses(call, passes, count);
      const all: number[] = [];
      for await (const values of passes()) for (const value of values) all.push(value);
      return inMemory(Float64Array.from(all));
    },
  });
}
