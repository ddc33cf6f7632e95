import type { Call } from '#planner/plan/expression';
import type { ListBuilder } from '../../../columns/builder.js';
import type { StructColumn } from '../../../columns/column.js';
import { compareRows } from '../../../keys/compare-rows.js';
import type { AggregateKernel } from './accumulator.js';
import { ListBag, SetBag } from './bags.js';
import { Collector, elementTypeOf, rowsBetween } from './collector.js';
import type { Direction } from './extremes.js';
import { asStruct } from './inputs.js';

/** The values in the `k` rows with the least or the greatest order. Of rows that tie the later come first, as for one. */
export const rankedBy =
  (direction: Direction): AggregateKernel =>
  (call: Call, distinct) => {
    const { k } = call.options as { k: number };
    const elementType = elementTypeOf(call);
    return new Collector(call, {
      bag: distinct ? SetBag : ListBag,
      elementsOf: ([value, order]) => asStruct(elementType, [value, order], order.validity),
      finish(elements, start, end, results) {
        if (start === end) return results.appendNull();
        const [values, order] = (elements as StructColumn).children;
        const rows = rowsBetween(start, end).sort((a, b) => direction * compareRows(order, b, order, a) || b - a);
        const list = results as ListBuilder;
        list.child.appendRows(values, rows, Math.min(k, rows.length));
        list.closeRow();
      },
    });
  };
