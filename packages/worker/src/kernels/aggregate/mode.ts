import type { Call } from '#planner/plan/expression';
import type { StructColumn } from '../../columns/column.js';
import { compareRows } from '../../columns/compare-rows.js';
import type { Accumulator } from './accumulator.js';
import { CountingBag } from './bags.js';
import { Collector, elementTypeOf } from './collector.js';
import { asDoubles, asStruct, doublesOf } from './inputs.js';

export function mode(call: Call): Accumulator {
  const direction = (call.options as { descending: boolean }).descending ? -1 : 1;
  const elementType = elementTypeOf(call);
  let ones = new Float64Array(0);
  return new Collector(call, {
    bag: CountingBag,
    elementsOf([value], count) {
      if (ones.length < count) ones = new Float64Array(count).fill(1);
      return asStruct(elementType, [value, asDoubles(ones, count)], value.validity);
    },
    finish(elements, start, end, results) {
      if (start === end) return results.appendNull();
      const [values, countColumn] = (elements as StructColumn).children;
      const counts = doublesOf(countColumn);
      let best = start;
      for (let row = start + 1; row < end; row++) {
        if ((counts[best] - counts[row] || direction * compareRows(values, row, values, best)) < 0) best = row;
      }
      results.appendRange(values, best, best + 1);
    },
  });
}
