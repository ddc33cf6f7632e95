import { PartwiseError } from '#planner/errors';
import { MAX_TASK_ATTEMPTS } from '#planner/limits';
import { WorkerLost } from './scheduled-task.js';

/**
 * Throws unless the task should run again. It returns whether the loss counts against the task: one that only shared
 * a worker with the cause does not.
 */
export function checkRetry(error: unknown, strikes: number, task: string): boolean {
  if (!(error instanceof WorkerLost)) throw error;
  if (!error.suspect || strikes + 1 < MAX_TASK_ATTEMPTS) return error.suspect;
  const { cause } = error;
  const outOfHeap = (cause as NodeJS.ErrnoException | undefined)?.code === 'ERR_WORKER_OUT_OF_MEMORY';
  const reason = outOfHeap ? 'It ran out of memory: raise memoryLimit, or use fewer workers.' : error.message;
  throw new PartwiseError('WORKER_FAILED', `${task} lost its worker ${MAX_TASK_ATTEMPTS} times. ${reason}`, { cause });
}
