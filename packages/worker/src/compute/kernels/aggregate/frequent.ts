// The aggregates that count how often each value comes.
import type { Call } from '#planner/plan/expression';
import type { Builder, ListBuilder, StructBuilder } from '../../../columns/builder.js';
import type { Column, StructColumn } from '../../../columns/column.js';
import { compareRows } from '../../../keys/compare-rows.js';
import type { Accumulator } from './accumulator.js';
import { CountingBag } from './bags.js';
import { Collector, elementTypeOf, rowsBetween } from './collector.js';
import { asDoubles, asStruct, doublesOf } from './inputs.js';

/** `rows` are those of one group's distinct values. */
type Finish = (values: Column, counts: Float64Array, rows: Int32Array, results: Builder) => void;

function countValues(call: Call, countsNulls: boolean, finish: Finish): Accumulator {
  const elementType = elementTypeOf(call);
  let ones = new Float64Array(0);
  return new Collector(call, {
    bag: CountingBag,
    elementsOf([value], count) {
      if (ones.length < count) ones = new Float64Array(count).fill(1);
      return asStruct(elementType, [value, asDoubles(ones, count)], countsNulls ? null : value.validity);
    },
    finish(elements, start, end, results) {
      const [values, counts] = (elements as StructColumn).children;
      finish(values, doublesOf(counts), rowsBetween(start, end), results);
    },
  });
}

export function mode(call: Call): Accumulator {
  const direction = (call.options as { descending: boolean }).descending ? -1 : 1;
  return countValues(call, false, (values, counts, rows, results) => {
    if (rows.length === 0) return results.appendNull();
    const best = rows.reduce((a, b) =>
      (counts[a] - counts[b] || direction * compareRows(values, b, values, a)) < 0 ? b : a,
    );
    results.appendRange(values, best, best + 1);
  });
}

export function mostFrequent(call: Call): Accumulator {
  const { k } = call.options as { k: number };
  return countValues(call, true, (values, counts, rows, results) => {
    rows.sort((a, b) => counts[b] - counts[a] || compareRows(values, a, values, b));
    const list = results as ListBuilder;
    const entries = list.child as StructBuilder;
    for (const row of rows.subarray(0, k)) {
      entries.children[0].appendRange(values, row, row + 1);
      entries.children[1].append(counts[row]);
      entries.closeRow();
    }
    list.closeRow();
  });
}
