import type { GroupTop } from '#planner/physical/physical-plan';
import { BatchBuilder } from '../../columns/batch-builder.js';
import { rowsPerBatch } from '../../columns/batch-size.js';
import type { Batch, Batches } from '../../columns/column.js';
import { zeroCodes } from '../../columns/encoding.js';
import { BatchPicker } from '../../columns/picker.js';
import { KeyEncoder } from '../../keys/key-encoder.js';
import { KeyTable } from '../../keys/key-table.js';
import { atLeast, grow } from '../../memory/grow.js';
import type { Reservation } from '../../memory/task-memory.js';
import { Projection } from '../projection.js';
import { RoughValues } from '../rough-values.js';
import type { TaskContext } from '../task-context.js';
import { GroupHeaps } from './group-heaps.js';

/** However much memory there is, it starts afresh beyond this, which drops the rows that have been beaten since. */
const MAX_BYTES = 128 * 2 ** 20;
/** Having kept most rows, it passes this many times as many on before it tries again. */
const PASSED_ROUNDS = 8;

/** Holds rows back until its memory is full or its input ends, and then hands on those that are still among the best. */
export async function* groupTop(node: GroupTop, input: Batches, task: TaskContext): Batches {
  const keys = new Projection(node.keys, node.output, task);
  const values = new Projection(
    node.order.map(({ expression }) => expression),
    node.output,
    task,
  );
  const memory = task.memory.reserve();
  let best = new BestOfGroups(node, memory);
  let [heldRows, rowsToPass] = [0, 0];
  for await (const batch of input) {
    if (rowsToPass > 0) {
      rowsToPass -= batch.length;
      yield batch;
      continue;
    }
    best.add(batch, keys, values);
    heldRows += batch.length;
    const bytes = best.allocatedBytes();
    if (memory.resize(bytes) && bytes <= MAX_BYTES) continue;
    const kept = yield* best.drain();
    if (kept > 0.8 * heldRows) rowsToPass = PASSED_ROUNDS * heldRows;
    memory.release();
    best = new BestOfGroups(node, memory);
    heldRows = 0;
  }
  yield* best.drain();
  memory.release();
}

/** A row is copied only if it is among the best of its group at the end of its own batch. */
class BestOfGroups {
  private readonly table: KeyTable | undefined;
  private readonly heaps: GroupHeaps;
  private readonly rough = new RoughValues();
  private readonly encoder: KeyEncoder;
  private readonly contenders: BatchPicker;
  private readonly rows: BatchBuilder;
  /** The number that `heaps` has for the sort key of each of `rows`. */
  private keyOfRow = new Int32Array(0);
  private chosen = new Int32Array(0);
  private zeros = new Float64Array(0);

  constructor(
    private readonly node: GroupTop,
    memory: Reservation,
  ) {
    const types = node.keys.map(({ type }) => type);
    this.table = types.length > 0 ? new KeyTable(types, memory) : undefined;
    this.heaps = new GroupHeaps(node.count, node.keepsTies);
    this.encoder = new KeyEncoder(node.order);
    this.contenders = new BatchPicker(node.order.map(({ expression }) => expression));
    this.rows = new BatchBuilder(node.output, memory);
  }

  add(batch: Batch, keys: Projection, sortKeys: Projection): void {
    const { heaps, table } = this;
    const { length } = batch;
    const groups = table ? table.insert(keys.evaluate(batch), length) : zeroCodes(length);
    heaps.resize(table?.size ?? 1);
    const values = { length, columns: sortKeys.evaluate(batch) };
    const rough = this.roughValuesOf(values);
    this.chosen = atLeast(this.chosen, length);
    const { chosen } = this;
    const { bounds } = heaps;
    let count = 0;
    for (let row = 0; row < length; row++) if (rough[row] <= bounds[groups[row]]) chosen[count++] = row;
    if (count === 0) return;
    const { columns } = count < length ? this.contenders.pick(values, chosen.subarray(0, count)) : values;
    const first = heaps.add(this.encoder.encode(columns, count), chosen, groups, rough);
    this.keyOfRow = grow(this.keyOfRow, this.rows.length + count);
    let kept = 0;
    for (let i = 0; i < count; i++) {
      if (!heaps.isKept(first + i)) continue;
      this.keyOfRow[this.rows.length + kept] = first + i;
      chosen[kept++] = chosen[i];
    }
    this.rows.appendRows(batch, chosen, kept);
  }

  /** Gives the best rows in the order in which they came, and returns their number. */
  *drain(): Generator<Batch, number> {
    const rows = this.rows.view();
    const kept = this.keyOfRow;
    let count = 0;
    for (let row = 0; row < rows.length; row++) if (this.heaps.isKept(kept[row])) kept[count++] = row;
    const picker = new BatchPicker(this.node.output);
    const step = rowsPerBatch(rows);
    for (let start = 0; start < count; start += step)
      yield picker.pick(rows, kept.subarray(start, Math.min(count, start + step)));
    return count;
  }

  allocatedBytes(): number {
    return (
      this.rows.allocatedBytes() +
      this.keyOfRow.byteLength +
      this.heaps.allocatedBytes() +
      (this.table?.allocatedBytes() ?? 0)
    );
  }

  /** The less, the better. They are all alike for a first sort key that is no number. */
  private roughValuesOf({ length, columns: [column] }: Batch): Float64Array {
    const { descending, nullsFirst } = this.node.order[0];
    if (column.layout === 'fixed')
      return this.rough.of(column, length, descending ? -1 : 1, nullsFirst ? -Infinity : Infinity);
    this.zeros = atLeast(this.zeros, length);
    return this.zeros;
  }
}
