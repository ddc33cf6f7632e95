import { type JobMetrics, type JobWarning, type Progress, type StageMetrics, sumTotals } from './metrics.js';

/** What a back end knows of a job so far. It is asked only when someone wants to know. */
export interface JobObservation {
  progress(): Progress;
  stages(): readonly StageMetrics[];
  warnings(): readonly JobWarning[];
  /** The plan, with what each operator did, where the back end knows that. */
  explain?(): string;
}

const NO_PROGRESS: Progress = { tasksDone: 0, tasksTotal: 0, rowsRead: 0, bytesRead: 0, bytesTotal: 0 };

/** Stands between a back end and whoever watches its job. */
export class JobRecorder {
  /** In milliseconds since 1970. */
  readonly start = performance.timeOrigin + performance.now();
  /** Set by the back end, and set again if it starts over. */
  observation: JobObservation | undefined;
  /** By message, since a job that starts over meets the same again. */
  private readonly noted = new Map<string, JobWarning>();

  constructor(
    /** Whether to time each operator, which costs a little for every batch. */
    readonly measure: boolean,
    /** For the back end to call when a task has ended. */
    readonly advanced: () => void,
  ) {}

  progress(): Progress {
    return this.observation?.progress() ?? NO_PROGRESS;
  }

  warn(warning: JobWarning): void {
    this.noted.set(warning.message, warning);
  }

  warnings(): readonly JobWarning[] {
    return [...this.noted.values(), ...(this.observation?.warnings() ?? [])];
  }

  metrics(): JobMetrics {
    const stages = this.observation?.stages() ?? [];
    const tasks = stages.flatMap((stage) => stage.tasks);
    const workers = [...new Set(tasks.map(({ worker }) => worker))]
      .sort((a, b) => a - b)
      .map((worker) => {
        const own = tasks.filter((task) => task.worker === worker);
        return { worker, tasks: own.length, busyMs: sumTotals(own).busyMs };
      });
    const durationMs = performance.timeOrigin + performance.now() - this.start;
    return { durationMs, ...sumTotals(stages), rows: stages.at(-1)?.rows ?? 0, stages, workers };
  }
}
