import type { TableWarning } from '#worker/entry/tables';

export interface Progress {
  readonly tasksDone: number;
  readonly tasksTotal: number;
  readonly rowsRead: number;
  readonly bytesRead: number;
  /** The size of the input files. A query that needs only some columns or rows may read less. */
  readonly bytesTotal: number;
}

/** Something that did not fail the job, but that its user should know. */
export interface JobWarning {
  readonly code:
    | 'MALFORMED_RECORDS'
    | 'TRUNCATED_TIMES'
    | 'FORMULA_CELLS'
    | 'TOTAL_ROW'
    | 'GUESSED_ENCODING'
    | 'GUESSED_LAYOUT'
    | 'WORKER_LOST'
    | 'NOT_CACHED'
    | 'NO_ROWS'
    | 'UNKNOWN_KEYS'
    | TableWarning['code'];
  readonly message: string;
  readonly count: number;
}

export interface Totals {
  readonly rowsRead: number;
  readonly bytesRead: number;
  /** The rows given to the next stage, or as the result. */
  readonly rows: number;
  readonly shuffleBytes: number;
  readonly spilledBytes: number;
  /** Time on a thread, pauses left out. */
  readonly busyMs: number;
}

/** One attempt at one partition of a stage. */
export interface TaskMetrics extends Totals {
  readonly partition: number;
  /** From 1. */
  readonly attempt: number;
  /** From 1; 0 is the main thread. */
  readonly worker: number;
  /** False when its worker died, or its rows were no longer needed. */
  readonly finished: boolean;
  /** When it ran, from the start of the job. There are several when it paused. */
  readonly spans: readonly { readonly startMs: number; readonly endMs: number }[];
}

export interface OperatorMetrics {
  readonly name: string;
  readonly details: string;
  /** Its level in the stage's tree of operators, where the last to run is 0. */
  readonly depth: number;
  readonly rows: number;
  /** Its own time over all tasks, without its inputs'. */
  readonly busyMs: number;
  /** How its expressions were evaluated, such as `simd` or `loop`. */
  readonly path?: string;
}

export interface StageMetrics extends Totals {
  readonly id: number;
  /** The stages whose output it reads. */
  readonly inputs: readonly number[];
  readonly partitions: number;
  readonly tasks: readonly TaskMetrics[];
  readonly operators: readonly OperatorMetrics[];
}

export interface JobMetrics extends Totals {
  /** From leaving the queue to the end. */
  readonly durationMs: number;
  readonly stages: readonly StageMetrics[];
  readonly workers: readonly { readonly worker: number; readonly tasks: number; readonly busyMs: number }[];
}

export function sumTotals(parts: readonly Totals[]): Totals {
  const sum = (key: keyof Totals) => parts.reduce((total, part) => total + part[key], 0);
  return {
    rowsRead: sum('rowsRead'),
    bytesRead: sum('bytesRead'),
    rows: sum('rows'),
    shuffleBytes: sum('shuffleBytes'),
    spilledBytes: sum('spilledBytes'),
    busyMs: sum('busyMs'),
  };
}
