import type { Batch, Batches } from '../columns/column.js';
import type { TaskContext } from './task-context.js';

/** Batches that an operator reads back from its own store, with a chance for the task to stop before each. */
export async function* paced(batches: Iterable<Batch>, task: TaskContext): Batches {
  for (const batch of batches) {
    await task.checkpoint();
    yield batch;
  }
}
