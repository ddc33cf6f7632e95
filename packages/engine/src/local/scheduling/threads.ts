import type { Reply, Request } from '#worker/entry/tasks';
import { TaskRunner } from '#worker/entry/tasks';
import { breathe } from '../../backend/breathe.js';

/** Somewhere that steps run, one at a time and in the order sent. */
export interface Thread {
  /** From 1 for the pool's workers, where a replacement takes its predecessor's. The main thread is 0. */
  readonly number: number;
  send(request: Request): Promise<Reply>;
  kill(): void;
}

/** Whoever gives threads their work. */
export interface ThreadListener {
  added(thread: Thread): void;
  lost(thread: Thread, cause: unknown): void;
  /** No thread can be started. */
  broken(cause: unknown): void;
}

/** Runs the workers' own code on the main thread, for inputs too small to repay starting the pool. */
export function mainThread(): Thread {
  const runner = new TaskRunner(breathe);
  return { number: 0, send: (request) => runner.handle(request), kill: () => {} };
}
