import { withinSteps } from '#planner/limits';
import type { RunPass } from '#planner/optimizer/optimize';
import { exchangeLimit, type MemoryOptions, threadLimit } from '#worker/entry/tasks';
import type { JobControl } from '../backend/backend.js';
import { breathe } from '../backend/breathe.js';
import type { EngineOptions } from '../session-options.js';
import type { ResultQueue } from './result-queue.js';
import type { Share } from './scheduling/scheduled-task.js';
import type { Schedulers } from './scheduling/schedulers.js';
import { TempFolder } from './temp-folder.js';

/** What one job holds on this machine, over all its runs. */
export class LocalJob {
  readonly share: Share = {};
  readonly folder: TempFolder;
  /** Once a reader has some of the rows, the query cannot start over. */
  rowsAreOut = false;
  resultsNotCached = 0;

  constructor(
    readonly options: EngineOptions,
    readonly control: JobControl,
    readonly schedulers: Schedulers,
    /** Those of the session's jobs that are being read as streams. */
    readonly streams: Set<ResultQueue>,
    /** The part of the memory limit that cached results take. */
    private readonly cachedBytes: () => number,
  ) {
    this.folder = new TempFolder(options.tempDir, () => schedulers.halt());
  }

  /** `owner` marks the shared pages of a stage that writes or reads an exchange. */
  memoryOptions(owner?: number): MemoryOptions {
    const { folder, options } = this;
    const available = options.memoryLimit - this.cachedBytes();
    return {
      sessionLimit: available,
      threadLimit: threadLimit(available, options.workers),
      pages: owner === undefined ? undefined : this.schedulers.pages.grant(owner, exchangeLimit(available)),
      // Read on the way to a worker. In place, only a task that needs the folder pays for listening to signals.
      get tempDir() {
        folder.guard();
        return folder.path;
      },
    };
  }

  /** The event loop turns before a pass of planning, so that a cancel can arrive. A time-out ends one midway too. */
  readonly runPass: RunPass = async (pass) => {
    const { signal, checkTime } = this.control;
    await breathe();
    signal.throwIfAborted();
    return withinSteps(pass, () => {
      checkTime?.();
      signal.throwIfAborted();
    });
  };

  /** The work's outcome, or the reason why the job was stopped if that comes first. */
  unlessStopped<Result>(work: Promise<Result>): Promise<Result> {
    const { signal } = this.control;
    return new Promise((resolve, reject) => {
      const stop = () => reject(signal.reason);
      work.then(resolve, reject).finally(() => signal.removeEventListener('abort', stop));
      if (signal.aborted) stop();
      else signal.addEventListener('abort', stop);
    });
  }
}
