import type PQueue from 'p-queue';
import { PartwiseError } from '#planner/errors';
import type { Backend, JobControl } from '../backend/backend.js';
import { type ActionOptions, cancelled, RunningJob } from './running-job.js';

export type Action<Result> = (backend: Backend, control: JobControl) => Promise<Result>;

type Opener<Item> = (backend: Backend, control: JobControl) => AsyncIterable<Item>;

const sessionClosed = () => new PartwiseError('SESSION_CLOSED', 'The session is closed.');

/** Runs a session's actions on its back end, and keeps track of them so that closing settles every one. */
export class JobRunner {
  private readonly jobs = new Map<RunningJob, Promise<unknown>>();
  /** Ends the job of a stream whose reader has let go of it without saying so. */
  private readonly dropped = new FinalizationRegistry<RunningJob[]>(([job]) => {
    job?.stop(cancelled(' because nothing refers to its iterator'));
    if (job) this.forget(job);
  });
  private backend: Promise<Backend> | undefined;
  private queue: Promise<PQueue> | undefined;
  private closing: Promise<void> | undefined;

  constructor(
    private readonly openBackend: () => Promise<Backend>,
    private readonly concurrency: number,
  ) {}

  private get closed(): boolean {
    return this.closing !== undefined;
  }

  /** Starts at once. Only submitted jobs queue, so that an action inside a loop over `batches()` cannot deadlock. */
  async run<Result>(action: Action<Result>, options: ActionOptions = {}, measure = false): Promise<Result> {
    const job = new RunningJob(options);
    return this.track(job, () => this.perform(job, action, measure));
  }

  enqueue<Result>(job: RunningJob, action: Action<Result>, priority: number): Promise<Result> {
    return this.track(job, async () => {
      this.queue ??= import('p-queue').then(({ default: Queue }) => new Queue({ concurrency: this.concurrency }));
      const queue = await this.queue;
      // p-queue would also abandon a running job on abort, before its tasks have stopped and its files are gone.
      const queued = new AbortController();
      const leaveQueue = () => queued.abort(job.signal.reason);
      job.signal.throwIfAborted();
      job.signal.addEventListener('abort', leaveQueue);
      const start = () => {
        job.signal.removeEventListener('abort', leaveQueue);
        return this.perform(job, action, true);
      };
      return queue.add(start, { priority, signal: queued.signal });
    });
  }

  stream<Item>(open: Opener<Item>, options: ActionOptions = {}): AsyncGenerator<Item, void, undefined> {
    const begun: RunningJob[] = [];
    const items = this.read(open, options, begun);
    this.dropped.register(items, begun);
    return items;
  }

  useBackend(): Promise<Backend> {
    this.backend ??= this.openBackend();
    return this.backend;
  }

  close(): Promise<void> {
    this.closing ??= (async () => {
      for (const job of this.jobs.keys()) job.stop(cancelled(' because its session closed'));
      await Promise.allSettled(this.jobs.values());
      await this.backend?.then(
        (backend) => backend.close(),
        () => {},
      );
    })();
    return this.closing;
  }

  private async *read<Item>(open: Opener<Item>, options: ActionOptions, begun: RunningJob[]) {
    if (this.closed) throw sessionClosed();
    const job = new RunningJob(options);
    begun.push(job);
    // Closing cannot wait for a reader who may never come back: the back end's own `close` awaits the work.
    this.jobs.set(job, Promise.resolve());
    try {
      const control = job.begin(false);
      yield* open(await this.useBackend(), control);
      job.succeed();
    } catch (error) {
      throw job.failure(error);
    } finally {
      begun.pop();
      this.forget(job);
    }
  }

  private forget(job: RunningJob): void {
    job.end();
    this.jobs.delete(job);
  }

  private async perform<Result>(job: RunningJob, action: Action<Result>, measure: boolean): Promise<Result> {
    const control = job.begin(measure);
    const result = await action(await this.useBackend(), control);
    job.succeed();
    return result;
  }

  private track<Result>(job: RunningJob, work: () => Promise<Result>): Promise<Result> {
    const result = (this.closed ? Promise.reject(sessionClosed()) : work())
      .catch((error) => Promise.reject(job.failure(error)))
      .finally(() => this.forget(job));
    this.jobs.set(job, result);
    return result;
  }
}
