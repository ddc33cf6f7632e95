import type { PhysicalNode } from '#planner/physical/physical-plan';
import { INT } from '#planner/types/data-type';
import { rowsPerBatch } from '../columns/batch-size.js';
import { createBuilder } from '../columns/builder.js';
import {
  type Batch,
  type Batches,
  type Column,
  isValid,
  type ListColumn,
  type StructColumn,
} from '../columns/column.js';
import { BatchPicker } from '../columns/picker.js';
import { sliceColumn } from '../columns/slice.js';
import { createEvaluator } from '../compute/evaluator.js';
import { ElementCursor, findOwners, hidesElements } from './element-cursor.js';
import { pickColumns, positionsOf, reportPath } from './projection.js';
import type { TaskContext } from './task-context.js';

export async function* generate(node: PhysicalNode<'generate'>, input: Batches, task: TaskContext): Batches {
  const collection = createEvaluator(node.collection, node.child.output, task);
  const keptPositions = positionsOf(node.kept, node.child.output);
  const keptRows = new BatchPicker(node.kept, task);
  const generated = new BatchPicker(node.output.slice(node.kept.length + Number(node.position)), task);
  const positions = createBuilder(INT);
  const cursor = new ElementCursor(node.outer);

  const positionColumn = (length: number): Column => {
    const column: Column = {
      layout: 'fixed',
      type: INT,
      length,
      validity: null,
      values: cursor.positions.subarray(0, length),
    };
    if (cursor.consecutive) return column;
    positions.reset();
    positions.appendRange(column, 0, length);
    for (let i = 0; i < length; i++) if (cursor.positions[i] < 0) positions.markNull(i);
    return positions.view();
  };
  const columnsOf = (child: Column) => (node.spread ? (child as StructColumn).children : [child]);
  const elementColumns = ({ child }: ListColumn, count: number): readonly Column[] => {
    const { elements } = cursor;
    const columns = columnsOf(child);
    if (node.spread && child.validity) {
      // A NULL struct spreads into NULLs, whatever its fields hold.
      for (let i = 0; i < count; i++) if (elements[i] >= 0 && !isValid(child, elements[i])) elements[i] = -1;
    } else if (cursor.consecutive)
      return columns.map((column) => sliceColumn(column, elements[0], elements[0] + count));
    return generated.pickOrNull({ length: child.length, columns }, elements.subarray(0, count)).columns;
  };

  /** Where the output is the list's child as it stands, only the kept columns need any work. */
  function* wholeChild({ offsets, length: rowCount, child }: ListColumn, kept: Batch, limit: number): Iterable<Batch> {
    const columns = columnsOf(child);
    let row = 0;
    for (let start = offsets[0]; start < offsets[rowCount]; start += limit) {
      const length = Math.min(limit, offsets[rowCount] - start);
      const owners = cursor.rows.subarray(0, length);
      if (kept.columns.length > 0) row = findOwners(offsets, row, start, owners);
      const elements = columns.map((column) => sliceColumn(column, start, start + length));
      yield { length, columns: [...keptRows.pick(kept, owners).columns, ...elements] };
    }
  }

  for await (const batch of input) {
    const list = collection.evaluate(batch) as ListColumn;
    reportPath(node, task, collection);
    const kept = pickColumns(batch, keptPositions);
    const limit = rowsPerBatch(kept);
    if (!node.outer && !node.position && !(node.spread && list.child.validity) && !hidesElements(list)) {
      yield* wholeChild(list, kept, limit);
      continue;
    }
    for (let length = cursor.advance(list, limit); length > 0; length = cursor.advance(list, limit)) {
      const { columns } = keptRows.pick(kept, cursor.rows.subarray(0, length));
      const position = node.position ? [positionColumn(length)] : [];
      yield { length, columns: [...columns, ...position, ...elementColumns(list, length)] };
    }
  }
}
