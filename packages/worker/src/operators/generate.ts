import type { PhysicalNode } from '#planner/physical/physical-plan';
import { INT } from '#planner/types/data-type';
import { createEvaluator } from '../codegen/evaluator.js';
import { BatchBuilder } from '../columns/batch-builder.js';
import { createBuilder } from '../columns/builder.js';
import {
  BATCH_ROWS,
  type Batches,
  type Column,
  isValid,
  type ListColumn,
  type StructColumn,
} from '../columns/column.js';
import { sliceColumn } from '../columns/slice.js';
import type { TaskContext } from '../task/task-context.js';
import { rowsPerBatch } from './batch-size.js';
import { pickColumns, positionsOf, reportPath } from './projection.js';

/** Walks the elements of a list column, a batch of output rows at a time. */
class ElementCursor {
  /** For each output row: its input row, its element, and that element's position. The last two are -1 for none. */
  readonly rows = new Int32Array(BATCH_ROWS);
  readonly elements = new Int32Array(BATCH_ROWS);
  readonly positions = new Int32Array(BATCH_ROWS);
  /** Whether the elements are consecutive ones of the child column, which then need no copy. */
  consecutive = true;
  private row = 0;
  private position = 0;

  constructor(private readonly outer: boolean) {}

  /** Returns how many rows it found. After 0 it is ready for another column. */
  advance(list: ListColumn, limit: number): number {
    const { rows, elements, positions } = this;
    const { offsets } = list;
    let { row, position } = this;
    let count = 0;
    let blanks = false;
    while (row < list.length && count < limit) {
      const first = offsets[row];
      const length = isValid(list, row) ? offsets[row + 1] - first : 0;
      if (length === 0 && this.outer) {
        rows[count] = row;
        elements[count] = -1;
        positions[count++] = -1;
        blanks = true;
      }
      for (; position < length && count < limit; position++) {
        rows[count] = row;
        elements[count] = first + position;
        positions[count++] = position;
      }
      if (position === length) {
        row++;
        position = 0;
      }
    }
    this.row = count === 0 ? 0 : row;
    this.position = position;
    this.consecutive = !blanks && count > 0 && elements[count - 1] - elements[0] === count - 1;
    return count;
  }
}

export async function* generate(node: PhysicalNode<'generate'>, input: Batches, task: TaskContext): Batches {
  const collection = createEvaluator(node.collection, node.child.output, task);
  const keptPositions = positionsOf(node.kept, node.child.output);
  const keptRows = new BatchBuilder(node.kept);
  const generated = new BatchBuilder(node.output.slice(node.kept.length + Number(node.position)));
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
  const elementColumns = ({ child }: ListColumn, count: number): readonly Column[] => {
    const { elements } = cursor;
    const columns = node.spread ? (child as StructColumn).children : [child];
    if (node.spread && child.validity) {
      // A NULL struct spreads into NULLs, whatever its fields hold.
      for (let i = 0; i < count; i++) if (elements[i] >= 0 && !isValid(child, elements[i])) elements[i] = -1;
    } else if (cursor.consecutive)
      return columns.map((column) => sliceColumn(column, elements[0], elements[0] + count));
    generated.reset();
    generated.appendRows({ length: child.length, columns }, elements, count);
    return generated.view().columns;
  };

  for await (const batch of input) {
    const list = collection.evaluate(batch) as ListColumn;
    reportPath(node, task, collection);
    const kept = pickColumns(batch, keptPositions);
    const limit = rowsPerBatch(kept);
    for (let length = cursor.advance(list, limit); length > 0; length = cursor.advance(list, limit)) {
      keptRows.reset();
      keptRows.appendRows(kept, cursor.rows, length);
      const position = node.position ? [positionColumn(length)] : [];
      yield { length, columns: [...keptRows.view().columns, ...position, ...elementColumns(list, length)] };
    }
  }
}
