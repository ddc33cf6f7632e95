import type { Table } from 'apache-arrow';
import type { JobMetrics, JobWarning, Progress } from '../backend/metrics.js';
import type { Action, JobRunner } from './job-runner.js';
import { type ActionOptions, CANCELLED, cancelled, listenerFailed, RunningJob } from './running-job.js';

export type JobStatus = 'queued' | 'running' | 'succeeded' | 'failed' | 'cancelled';

export interface JobResult {
  readonly rowCount: number;
  /** The rows, when the job has no `output`. */
  readonly table?: Table;
  readonly metrics: JobMetrics;
  readonly warnings: readonly JobWarning[];
}

interface JobEvents {
  progress: Progress;
  status: JobStatus;
  warning: JobWarning;
}

type Listeners = { [Event in keyof JobEvents]: Set<(value: JobEvents[Event]) => void> };

function rethrow(error: unknown): never {
  throw error;
}

/** A query that `session.submit` has queued. */
export class Job<Result extends JobResult = JobResult> {
  /** Rejects with a `PartwiseError`. A job whose result nobody awaits does not crash the process. */
  readonly result: Promise<Result>;
  #status: JobStatus = 'queued';
  readonly #running: RunningJob;
  readonly #listeners: Listeners = { progress: new Set(), status: new Set(), warning: new Set() };

  /** @internal */
  constructor(runner: JobRunner, action: Action<Result>, options: ActionOptions & { readonly priority?: number }) {
    if (options.onProgress) this.on('progress', options.onProgress);
    if (options.onWarning) this.on('warning', options.onWarning);
    this.#running = new RunningJob({
      ...options,
      onProgress: (progress) => this.#emit('progress', progress),
      onWarning: (warning) => this.#emit('warning', warning),
    });
    const start: Action<Result> = (backend, control) => {
      this.#become('running');
      return action(backend, control);
    };
    this.result = runner.enqueue(this.#running, start, options.priority ?? 0);
    this.result.then(
      () => this.#become('succeeded'),
      (error) => this.#become(error.code === CANCELLED ? 'cancelled' : 'failed'),
    );
  }

  get status(): JobStatus {
    return this.#status;
  }

  /** Takes the job out of the queue, or stops it. It does nothing to a job that has ended. */
  cancel(): void {
    this.#running.stop(cancelled(''));
  }

  on<Event extends keyof JobEvents>(event: Event, listener: (value: JobEvents[Event]) => void): this {
    this.#listeners[event]?.add(listener);
    return this;
  }

  /** Listens for the next event alone. */
  once<Event extends keyof JobEvents>(event: Event, listener: (value: JobEvents[Event]) => void): this {
    const first = (value: JobEvents[Event]) => {
      this.off(event, first);
      listener(value);
    };
    return this.on(event, first);
  }

  off<Event extends keyof JobEvents>(event: Event, listener: (value: JobEvents[Event]) => void): this {
    this.#listeners[event]?.delete(listener);
    return this;
  }

  #emit<Event extends keyof JobEvents>(event: Event, value: JobEvents[Event]): void {
    for (const listener of [...this.#listeners[event]]) {
      try {
        listener(value);
      } catch (cause) {
        const ended = event === 'warning' || (event === 'status' && value !== 'running');
        // With no job left to fail, the error is the program's own, as it would be from any event emitter.
        if (ended) queueMicrotask(() => rethrow(cause));
        else this.#running.stop(listenerFailed(cause));
      }
    }
  }

  #become(status: JobStatus): void {
    this.#status = status;
    this.#emit('status', status);
  }
}
