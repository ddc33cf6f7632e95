import type { Batches } from '../columns/column.js';
import { sliceBatch } from '../columns/slice.js';
import type { TaskContext } from '../operators/task-context.js';

const SLICE_MS = 10;
const MAX_GROWTH = 8;

/**
 * Cuts batches so that the reader is done with each within a few milliseconds. A user's function may be slow for every
 * row, and a task can give way, report progress or stop only between batches.
 */
export async function* pace(batches: Batches, task: TaskContext): Batches {
  let rows = 1;
  for await (const batch of batches) {
    for (let start = 0; start < batch.length; ) {
      const count = Math.min(rows, batch.length - start);
      const began = task.now();
      yield count === batch.length ? batch : sliceBatch(batch, start, start + count);
      const affordable = Math.floor((count * SLICE_MS) / (task.now() - began));
      rows = Math.max(1, Math.min(affordable, Math.max(rows, count * MAX_GROWTH)));
      start += count;
      await task.checkpoint();
    }
  }
}
