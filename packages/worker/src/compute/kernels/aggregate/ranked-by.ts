import type { Call } from '#planner/plan/expression';
import type { ListBuilder } from '../../../columns/builder.js';
import type { Column, StructColumn } from '../../../columns/column.js';
import { compareRows } from '../../../keys/compare-rows.js';
import type { BufferOwner } from '../../../memory/heap-buffer.js';
import { ListBag, SetBag } from './bags.js';
import { Collector, elementTypeOf, rowsBetween } from './collector.js';
import type { Direction } from './extremes.js';
import { firstRows } from './first-rows.js';
import { asStruct } from './inputs.js';

/** The values in the `k` rows with the least or the greatest order. Of rows that tie the later come first, as for one. */
export function rankedBy(call: Call, owner: BufferOwner, distinct: boolean, direction: Direction): Collector {
  const { k } = call.options as { k: number };
  const elementType = elementTypeOf(call);
  const orderOf = (elements: Column) => (elements as StructColumn).children[1];
  const winners = (order: Column, start: number, end: number) =>
    firstRows(start, end, k, (a, b) => direction * compareRows(order, b, order, a) || b - a);
  return new Collector(call, owner, {
    bag: distinct ? SetBag : ListBag,
    elementsOf: ([value, order]) => asStruct(elementType, [value, order], order.validity),
    contenders(elements, start, end) {
      if (end - start <= k) return rowsBetween(start, end);
      const order = orderOf(elements);
      const rows = winners(order, start, end);
      if (!distinct) return rows.sort();
      // One that had lost a tie would count as new if it came again, and then win.
      return rowsBetween(start, end).filter((row) => direction * compareRows(order, row, order, rows[k - 1]) >= 0);
    },
    finish(elements, start, end, results) {
      if (start === end) return results.appendNull();
      const rows = winners(orderOf(elements), start, end);
      const list = results as ListBuilder;
      list.child.appendRows((elements as StructColumn).children[0], rows, rows.length);
      list.closeRow();
    },
  });
}
