import type { TopN } from '#planner/physical/physical-plan';
import { BINARY } from '#planner/types/data-type';
import type { Batches, BytesColumn } from '../../columns/column.js';
import { BytesBuilder } from '../../columns/flat-builders.js';
import { atLeast } from '../../memory/grow.js';
import type { TaskContext } from '../../task/task-context.js';
import { BATCH_BYTES } from '../batch-size.js';
import { keysOf, SortBuffer, withKeys } from './sort-buffer.js';
import { compareKeys, KeyEncoder } from './sort-keys.js';

/** Whenever it holds twice the rows that it needs, it keeps the better half, whose last row later ones must beat. */
export async function* topN(node: TopN, input: Batches, task: TaskContext): Batches {
  const { count, output } = node;
  if (count === 0) return;
  const encoder = new KeyEncoder(node.order, output, task);
  const held = task.memory.reserve();
  const cutoff = new BytesBuilder(BINARY);
  let buffer = new SortBuffer(output);
  let spare = new SortBuffer(output);
  let better = new Int32Array(0);
  for await (const batch of input) {
    const keys = encoder.encode(batch);
    if (cutoff.length === 0) buffer.rows.appendRange(withKeys(batch, keys));
    else {
      better = atLeast(better, batch.length);
      buffer.rows.appendRows(withKeys(batch, keys), better, selectBefore(keys, cutoff.view(), better));
    }
    if (buffer.rows.length < 2 * count) continue;
    held.resize(2 * buffer.heldBytes());
    for (const best of buffer.drainKeyed(BATCH_BYTES, count)) spare.rows.appendRange(best);
    [buffer, spare] = [spare, buffer];
    cutoff.reset();
    cutoff.appendRange(keysOf(buffer.rows.view()), count - 1, count);
  }
  yield* buffer.drain(count);
}

function selectBefore(keys: BytesColumn, cutoff: BytesColumn, rows: Int32Array): number {
  let count = 0;
  for (let row = 0; row < keys.length; row++) if (compareKeys(keys, row, cutoff, 0) < 0) rows[count++] = row;
  return count;
}
