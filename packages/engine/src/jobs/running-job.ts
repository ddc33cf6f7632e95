import { PartwiseError } from '#planner/errors';
import { asPartwiseError } from '#worker/entry/tasks';
import type { JobControl } from '../backend/backend.js';
import { JobRecorder } from '../backend/job-recorder.js';
import type { JobWarning, Progress } from '../backend/metrics.js';
import { invalidOption } from '../session-options.js';

/** What every action takes. */
export interface ActionOptions {
  /** Cancels the work when it aborts. */
  readonly signal?: AbortSignal;
  /** Fails the work once it has run this long. Time in the queue does not count. */
  readonly timeoutMs?: number;
  readonly onProgress?: (progress: Progress) => void;
  /** Called when the work has succeeded, once for each kind of warning. */
  readonly onWarning?: (warning: JobWarning) => void;
}

export const CANCELLED = 'SPARK_JOB_CANCELLED';
export const cancelled = (why: string, cause?: unknown) =>
  new PartwiseError(CANCELLED, `The job was cancelled${why}.`, { cause });

export const listenerFailed = (cause: unknown) =>
  new PartwiseError('LISTENER_FAILED', `A listener of the job threw: ${cause}`, { cause });

/** Progress is reported this often while tasks run, and at most ten times as often when they end. */
const PROGRESS_MS = 100;
/** Node.js runs a longer timer at once. */
const MAX_TIMEOUT_MS = 2 ** 31 - 1;

const watchers = new WeakMap<AbortSignal, Set<() => void>>();

/** Jobs that share a signal share one listener, since Node.js warns of a leak beyond ten. */
function watchersOf(signal: AbortSignal): Set<() => void> {
  const known = watchers.get(signal);
  if (known) return known;
  const added = new Set<() => void>();
  watchers.set(signal, added);
  signal.addEventListener('abort', () => {
    for (const watcher of added) watcher();
  });
  return added;
}

function checkOptions({ signal, timeoutMs }: ActionOptions): void {
  if (signal !== undefined && typeof signal?.addEventListener !== 'function') {
    throw invalidOption('signal', 'an AbortSignal', signal);
  }
  if (timeoutMs !== undefined && !(typeof timeoutMs === 'number' && timeoutMs >= 0)) {
    throw invalidOption('timeoutMs', 'a number of milliseconds', timeoutMs);
  }
}

/** The life of one action: its cancellation, its time-out and its reports. */
export class RunningJob {
  private readonly controller = new AbortController();
  readonly signal = this.controller.signal;
  private recorder: JobRecorder | undefined;
  private readonly timers: NodeJS.Timeout[] = [];
  private reported: { at: number; progress: Progress } | undefined;
  private readonly onAbort = () => this.stop(cancelled(' by its signal', this.options.signal?.reason));

  constructor(private readonly options: ActionOptions) {
    checkOptions(options);
    if (options.signal?.aborted) this.onAbort();
    else if (options.signal) watchersOf(options.signal).add(this.onAbort);
  }

  stop(reason: PartwiseError): void {
    this.controller.abort(reason);
  }

  begin(measure: boolean): JobControl {
    const { signal } = this;
    const { timeoutMs, onProgress } = this.options;
    signal.throwIfAborted();
    this.recorder = new JobRecorder(measure, () => {
      if (onProgress && performance.now() - (this.reported?.at ?? 0) >= PROGRESS_MS / 10) this.report();
    });
    let checkTime: JobControl['checkTime'];
    if (timeoutMs !== undefined && timeoutMs <= MAX_TIMEOUT_MS) {
      const timedOut = () => this.stop(new PartwiseError('JOB_TIMEOUT', `The job timed out after ${timeoutMs} ms.`));
      this.timers.push(setTimeout(timedOut, timeoutMs).unref());
      const deadline = performance.now() + timeoutMs;
      checkTime = () => {
        if (performance.now() > deadline) timedOut();
      };
    }
    if (onProgress) this.timers.push(setInterval(() => this.report(), PROGRESS_MS).unref());
    return { signal, checkTime, recorder: this.recorder };
  }

  succeed(): void {
    const { onWarning } = this.options;
    this.report();
    if (onWarning) for (const warning of this.recorder?.warnings() ?? []) onWarning(warning);
  }

  /** The error to report for what the work threw. */
  failure(error: unknown): PartwiseError {
    return asPartwiseError(this.signal.aborted ? this.signal.reason : error);
  }

  end(): void {
    for (const timer of this.timers) clearTimeout(timer);
    if (this.options.signal) watchers.get(this.options.signal)?.delete(this.onAbort);
  }

  private report(): void {
    const { onProgress } = this.options;
    const progress = onProgress && this.recorder?.progress();
    if (!onProgress || !progress?.tasksTotal) return;
    const before = this.reported?.progress;
    if (before?.tasksDone === progress.tasksDone && before.rowsRead === progress.rowsRead) return;
    this.reported = { at: performance.now(), progress };
    try {
      onProgress(progress);
    } catch (cause) {
      this.stop(listenerFailed(cause));
    }
  }
}
