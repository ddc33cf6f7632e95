import type { EngineOptions } from '../../session-options.js';
import type { Pool } from './pool.js';
import { Scheduler } from './scheduler.js';
import { SessionPages } from './session-pages.js';
import { mainThread } from './threads.js';

/** V8 needs room to work, however low the limit. */
const LEAST_HEAP_MB = 256;

/** A session's two places to run tasks, each made on first use. */
export class Schedulers {
  readonly pages = new SessionPages();
  private local: Scheduler | undefined;
  private pooled: Scheduler | undefined;
  private pool: Pool | undefined;
  private starting: Promise<void> | undefined;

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
    this.starting = import('./pool.js')
      .then(({ Pool }) => {
        this.pool = new Pool({ workers, heapMb }, scheduler);
      })
      .catch((error) => scheduler.broken(error));
    this.pooled = scheduler;
    return scheduler;
  }

  /** Stops the workers at once, when the process is ending. */
  halt(): void {
    this.pool?.halt();
  }

  async close(): Promise<void> {
    await this.starting;
    await this.pool?.close();
    this.pages.close();
  }
}
