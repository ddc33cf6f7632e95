import { PartwiseError } from '#planner/errors';
import type { PercentileOptions } from '#planner/functions/aggregate-percentiles';
import type { Call } from '#planner/plan/expression';
import { type DataType, isFloating } from '#planner/types/data-type';
import { decimalFromDouble } from '#planner/types/decimal';
import { longFromDouble } from '#planner/types/long-math';
import type { Value } from '#planner/types/value';
import { isValid, type StructColumn } from '../../columns/column.js';
import { compareDoubles } from '../../columns/compare-values.js';
import type { Accumulator } from './accumulator.js';
import { Collector, elementTypeOf, rowsBetween } from './collector.js';
import { asStruct, doublesOf, Input } from './inputs.js';
import { QuantileSummary } from './quantile-summary.js';

/** Spark computes in doubles, and cuts the result back to a type that is not floating. */
export function fromDouble(value: number, type: DataType): Value {
  if (isFloating(type)) return value;
  return type.kind === 'decimal' ? decimalFromDouble(value, type) : longFromDouble(value);
}

/** Collects the first argument as doubles. `summarise` may reorder a group's, and is not called without any. */
export function collectDoubles(call: Call, summarise: (values: Float64Array) => Value): Accumulator {
  const input = new Input();
  return new Collector(call, {
    elementsOf: ([column], count) => input.doubleColumn(column, count),
    finish: (elements, start, end, results) =>
      results.append(start === end ? null : summarise(doublesOf(elements).subarray(start, end))),
  });
}

/** One value, or an array of one for each percentage. */
function resultOf({ type, options }: Call, valueAt: (percentage: number) => number): Value {
  const { percentages } = options as PercentileOptions;
  if (type.kind !== 'array') return fromDouble(valueAt(percentages[0]), type);
  return percentages.length === 0 ? null : percentages.map((each) => fromDouble(valueAt(each), type.element));
}

/** The percentiles of `total` values, of which `select` gives the one with a rank, counted from 0 upward. */
function exactResult(call: Call, total: number, select: (rank: number) => number): Value {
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

export function percentile(call: Call): Accumulator {
  if (elementTypeOf(call).kind === 'struct') return weightedPercentile(call);
  return collectDoubles(call, (values) => {
    values.sort();
    return exactResult(call, values.length, (rank) => values[rank]);
  });
}

/** Collects structs of a value and its frequency. */
function weightedPercentile(call: Call): Accumulator {
  const elementType = elementTypeOf(call);
  const inputs = [new Input(), new Input()];
  return new Collector(call, {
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

/** The summary is made only at the end, so that the answer does not depend on the partitions. */
export const approximatePercentile = (call: Call) =>
  collectDoubles(call, (values) => {
    const summary = new QuantileSummary(1 / ((call.options as PercentileOptions).accuracy ?? 1));
    summary.add(values.sort());
    return resultOf(call, summary.finish());
  });
