import type { TaskGroup } from './scheduled-task.js';
import type { Thread } from './threads.js';

const DELAY_MS = 10;

/** Tells threads what they can drop. The news goes with a thread's next step, or by itself if none comes soon. */
export class EndedGroups {
  private readonly untold = new Map<Thread, number[]>();
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly isAlive: (thread: Thread) => boolean) {}

  add({ id, threads }: TaskGroup): void {
    for (const thread of threads) this.untold.set(thread, [...this.takeFor(thread), id]);
    this.timer ??= setTimeout(() => this.tellAll(), DELAY_MS).unref();
  }

  takeFor(thread: Thread): number[] {
    const ids = this.untold.get(thread) ?? [];
    this.untold.delete(thread);
    return ids;
  }

  private tellAll(): void {
    this.timer = undefined;
    for (const [thread, forget] of this.untold) {
      // A thread that dies instead of answering has forgotten too.
      if (this.isAlive(thread)) thread.send({ kind: 'forget', forget }).catch(() => {});
    }
    this.untold.clear();
  }
}
