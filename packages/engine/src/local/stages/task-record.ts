import type { StepResult, TaskOutcome } from '#worker/entry/tasks';
import type { TaskMetrics } from '../../backend/metrics.js';
import type { ScheduledTask } from '../scheduling/scheduled-task.js';

/** A task that pauses more often than this has its last span stretched, so that an endless stream does not grow. */
const MAX_SPANS = 200;

/** What is known of one attempt at a partition. */
export class TaskRecord {
  counters: StepResult['counters'] = {};
  examples: StepResult['examples'] = {};
  /** While the attempt lasts. */
  live: ScheduledTask | undefined;
  result: (Pick<TaskOutcome, 'rowCount' | 'operators'> & { readonly shuffleBytes: number }) | undefined;
  private worker: number | undefined;
  private busyMs = 0;
  private readonly spans: { start: number; end: number }[] = [];

  constructor(
    readonly partition: number,
    readonly attempt: number,
  ) {}

  addStep({ start, end, counters, examples, outcome }: StepResult, worker: number): void {
    this.worker = worker;
    this.counters = counters;
    this.examples = examples;
    this.busyMs += end - start;
    if (this.spans.length < MAX_SPANS) this.spans.push({ start, end });
    else this.spans[MAX_SPANS - 1].end = end;
    if (!outcome) return;
    const { rowCount, operators, mapOutput } = outcome;
    this.result = { rowCount, operators, shuffleBytes: mapOutput?.bytes ?? 0 };
  }

  read(counter: 'rowsRead' | 'bytesRead'): number {
    return Math.max(this.counters[counter] ?? 0, this.live?.control?.progress[counter] ?? 0);
  }

  /** Nothing for an attempt that never came back from a thread. */
  metrics(jobStart: number): TaskMetrics | undefined {
    const { partition, attempt, worker, busyMs, result } = this;
    if (worker === undefined) return undefined;
    return {
      partition,
      attempt,
      worker,
      finished: result !== undefined,
      rowsRead: this.read('rowsRead'),
      bytesRead: this.read('bytesRead'),
      rows: result?.rowCount ?? 0,
      shuffleBytes: result?.shuffleBytes ?? 0,
      spilledBytes: this.counters.spilledBytes ?? 0,
      busyMs,
      spans: this.spans.map(({ start, end }) => ({ startMs: start - jobStart, endMs: end - jobStart })),
    };
  }
}
