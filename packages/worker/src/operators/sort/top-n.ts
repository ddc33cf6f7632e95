import type { TopN } from '#planner/physical/physical-plan';
import { BINARY } from '#planner/types/data-type';
import { BatchBuilder } from '../../columns/batch-builder.js';
import { BATCH_BYTES } from '../../columns/batch-size.js';
import type { Batch, Batches, BytesColumn, Column } from '../../columns/column.js';
import { keysOf, SortBuffer } from '../../exchange/sort-buffer.js';
import { KeyEncoder } from '../../keys/key-encoder.js';
import { compareKeys } from '../../keys/sort-keys.js';
import { atLeast } from '../../memory/grow.js';
import type { BufferOwner } from '../../memory/heap-buffer.js';
import { Projection } from '../projection.js';
import type { TaskContext } from '../task-context.js';
import { Contenders } from './contenders.js';

export async function* topN(node: TopN, input: Batches, task: TaskContext): Batches {
  if (node.count === 0) return;
  const expressions = node.order.map(({ expression }) => expression);
  const projection = new Projection(expressions, node.output, task);
  const held = task.memory.reserve();
  const best = new BestRows(node, held);
  for await (const batch of input) {
    best.add(batch, projection.evaluate(batch));
    held.resize(best.heldBytes());
  }
  yield* best.drain();
  held.release();
}

/** Whenever it holds twice the rows that it needs, it keeps the better half, whose last row later ones must beat. */
class BestRows {
  /** The rows, then the value of their first sort key. */
  private buffer: SortBuffer;
  private spare: SortBuffer;
  /** That value and the normalised key of the row to beat. */
  private readonly cutoff: BatchBuilder;
  private readonly contenders: Contenders;
  private readonly contendingValues: BatchBuilder;
  private readonly encoder: KeyEncoder;
  private better = new Int32Array(0);

  constructor(
    private readonly node: TopN,
    owner: BufferOwner,
  ) {
    const expressions = node.order.map(({ expression }) => expression);
    this.buffer = new SortBuffer([...node.output, expressions[0]], owner);
    this.spare = new SortBuffer([...node.output, expressions[0]], owner);
    this.cutoff = new BatchBuilder([expressions[0], { type: BINARY }]);
    this.contenders = new Contenders(node.order[0]);
    this.contendingValues = new BatchBuilder(expressions);
    this.encoder = new KeyEncoder(node.order);
  }

  /** `values` are those of the sort keys. */
  add({ length, columns }: Batch, values: readonly Column[]): void {
    const rows = [...columns, values[0]];
    if (this.cutoff.length > 0) this.addBetter(rows, { length, columns: values });
    else this.buffer.rows.appendRange({ length, columns: [...rows, this.encoder.encode(values, length)] });
    if (this.buffer.rows.length >= 2 * this.node.count) this.dropWorse();
  }

  heldBytes(): number {
    return 2 * this.buffer.heldBytes();
  }

  *drain(): Generator<Batch> {
    for (const { length, columns } of this.buffer.drain(this.node.count))
      yield { length, columns: columns.slice(0, -1) };
  }

  private addBetter(columns: readonly Column[], values: Batch): void {
    const cutoff = this.cutoff.view();
    const rows = this.contenders.select(values.columns[0], values.length, cutoff.columns[0]);
    if (rows.length === 0) return;
    const { contendingValues } = this;
    contendingValues.reset();
    contendingValues.appendRows(values, rows, rows.length);
    const keys = this.encoder.encode(contendingValues.view().columns, rows.length);
    this.better = atLeast(this.better, rows.length);
    const { better } = this;
    const count = selectBefore(keys, keysOf(cutoff), better);
    for (let i = 0; i < count; i++) rows[i] = rows[better[i]];
    const kept = this.buffer.rows;
    for (const [i, column] of columns.entries()) kept.columns[i].appendRows(column, rows, count);
    kept.columns[columns.length].appendRows(keys, better, count);
    kept.length += count;
  }

  private dropWorse(): void {
    const { count } = this.node;
    for (const best of this.buffer.drainKeyed(BATCH_BYTES, count)) this.spare.rows.appendRange(best);
    [this.buffer, this.spare] = [this.spare, this.buffer];
    this.cutoff.reset();
    this.cutoff.appendRange({ length: count, columns: this.buffer.rows.view().columns.slice(-2) }, count - 1);
  }
}

function selectBefore(keys: BytesColumn, cutoff: BytesColumn, rows: Int32Array): number {
  let count = 0;
  for (let row = 0; row < keys.length; row++) if (compareKeys(keys, row, cutoff, 0) < 0) rows[count++] = row;
  return count;
}
