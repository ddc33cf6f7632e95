import type { EngineOptions } from '../api/session-options.js';
import type { Pool } from './pool.js';
import { Scheduler } from './scheduler.js';
import { mainThread } from './threads.js';

/** V8 needs room to work, however low the limit. */
const LEAST_HEAP_MB = 256;

/** A session's two places to run tasks, each made on first use. */
export class Schedulers {
  private local: Scheduler | undefined;
  private pooled: Scheduler | undefined;
  private pool: Promise<Pool | undefined> | undefined;

  constructor(private readonly options: EngineOptions) {}

  inPlace(): Scheduler {
    if (!this.local) {
      this.local = new Scheduler(1);
      this.local.added(mainThread());
    }
    return this.local;
  }

  onPool(): Scheduler {
    if (this.pooled) return this.pooled;
    const scheduler = new Scheduler(2);
    const { workers, memoryLimit } = this.options;
    const heapMb = Math.max(LEAST_HEAP_MB, Math.ceil(memoryLimit / workers / 2 ** 20));
    this.pool = import('./pool.js')
      .then(({ Pool }) => new Pool({ workers, heapMb }, scheduler))
      .catch((error) => void scheduler.broken(error));
    this.pooled = scheduler;
    return scheduler;
  }

  async close(): Promise<void> {
    await (await this.pool)?.close();
  }
}
