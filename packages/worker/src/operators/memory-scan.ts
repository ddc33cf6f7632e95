import type { PhysicalScan } from '#planner/physical/physical-plan';
import { shareOf } from '#planner/physical/task-inputs';
import type { MemoryTable } from '#planner/plan/source';
import { type DataType, entryType } from '#planner/types/data-type';
import { BATCH_ROWS, type Batches, type Column } from '../columns/column.js';
import { decodeBatch } from '../columns/encode-batch.js';
import { sliceBatch } from '../columns/slice.js';
import type { TaskScope } from '../memory/task-scope.js';

/** Views of an even share of the table's rows. Nothing is copied. */
export async function* memoryScan(node: PhysicalScan, table: MemoryTable, task: TaskScope, partition: number): Batches {
  const total = table.chunks.reduce((sum, { rowCount }) => sum + rowCount, 0);
  const { start, end } = shareOf(total, partition, node.partitions);
  const positions = new Map(table.schema.map(({ name }, position) => [name, position]));
  let first = 0;
  for (const { bytes, rowCount } of table.chunks) {
    const [from, to] = [Math.max(start - first, 0), Math.min(end - first, rowCount)];
    first += rowCount;
    if (from >= to) continue;
    const stored = decodeBatch(bytes, table.schema).columns;
    const columns = node.output.map(({ name, type }) => pruned(stored[positions.get(name) ?? -1], type));
    for (let row = from; row < to; row += BATCH_ROWS) {
      const batch = sliceBatch({ length: rowCount, columns }, row, Math.min(row + BATCH_ROWS, to));
      task.count('rowsRead', batch.length);
      yield batch;
    }
  }
}

/** Leaves out, at any depth, the fields of structs that `type` does not have. */
function pruned(column: Column, type: DataType): Column {
  if (column.layout === 'list' && (type.kind === 'array' || type.kind === 'map')) {
    return { ...column, type, child: pruned(column.child, type.kind === 'map' ? entryType(type) : type.element) };
  }
  if (column.layout !== 'struct' || column.type.kind !== 'struct' || type.kind !== 'struct') return column;
  const stored = column.type.fields;
  const children = type.fields.map((field, i) => {
    const position = stored.length === type.fields.length ? i : stored.findIndex(({ name }) => name === field.name);
    return pruned(column.children[position], field.type);
  });
  return { ...column, type, children };
}
