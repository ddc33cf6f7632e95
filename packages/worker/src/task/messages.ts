// What the scheduler and a thread say to each other. A task runs in steps: between two, it stays paused on its thread,
// which is then free for other work.

import type { ErrorData } from '#planner/errors';
import type { UserFunction } from '#planner/functions/user-function';
import type { Stage } from '#planner/physical/physical-plan';
import type { Settings } from '#planner/settings';
import type { MapOutput } from '../exchange/map-output.js';
import type { MemoryOptions } from '../memory/task-memory.js';
import type { OperatorMetrics } from '../operators/task-context.js';
import type { WriterSettings } from '../storage/formats/writer.js';
import type { ScanTask, SurveyTask } from '../storage/tables/read-scan.js';
import type { Sink, WrittenPart } from '../storage/tables/write-part.js';

/** Where a stage's rows go. */
export type Destination =
  | { readonly kind: 'exchange' }
  | { readonly kind: 'files'; readonly sink: Sink }
  | {
      readonly kind: 'caller';
      /** A step ends once it holds this many bytes of rows, or has held any for this long. */
      readonly stepBytes: number;
      readonly stepMs: number;
      /** Puts the rows in SharedArrayBuffers. */
      readonly shared: boolean;
      /** Has them encoded in a format that can go to a stream. */
      readonly encoding?: WriterSettings;
    };

/** What all tasks of a stage have in common. A thread is sent it once. */
export interface StageCode {
  readonly stage: Stage;
  readonly destination: Destination;
  readonly memory: MemoryOptions;
  readonly userFunctions: readonly UserFunction[];
  readonly measure: boolean;
  readonly simd: Settings['simd'];
}

export interface PartitionWork {
  readonly kind: 'partition';
  readonly partition: number;
  readonly splits: readonly { readonly scanId: number; readonly partition: number; readonly split: ScanTask }[];
  /** By the id of the stage that wrote them. */
  readonly mapOutputs: ReadonlyMap<number, readonly MapOutput[]>;
  /** Rows that the caller already has from an attempt whose worker died. */
  readonly skipRows: number;
}

export type Work = PartitionWork | { readonly kind: 'survey'; readonly survey: SurveyTask };

interface AnyRequest {
  /** Groups that have ended. The thread unwinds their paused tasks, and drops all that it keeps for them. */
  readonly forget: readonly number[];
}

export interface StepRequest extends AnyRequest {
  readonly kind: 'step';
  readonly groupId: number;
  readonly taskId: number;
  /** Behind a `StepControl`. */
  readonly control: SharedArrayBuffer;
  /** With the first step of the group that this thread gets. */
  readonly code?: StageCode;
  /** With a task's first step. */
  readonly work?: Work;
}

export type Request = StepRequest | (AnyRequest & { readonly kind: 'forget' });

/** One batch, as `encodeBatch` or the destination's encoder writes it. */
export interface Chunk {
  readonly bytes: Uint8Array;
  readonly rowCount: number;
}

export interface TaskOutcome {
  readonly rowCount: number;
  readonly mapOutput?: MapOutput;
  readonly part?: WrittenPart;
  readonly findings?: unknown;
  /** In the order of `operatorsOf(stage.root)`. */
  readonly operators?: readonly OperatorMetrics[];
}

export interface StepResult {
  readonly kind: 'ran';
  /** When the step ran, in milliseconds since 1970. */
  readonly start: number;
  readonly end: number;
  readonly chunks: readonly Chunk[];
  /** Totals since the task began. */
  readonly counters: Readonly<Record<string, number>>;
  readonly examples: Readonly<Record<string, readonly string[]>>;
  /** With a task's last step. */
  readonly outcome?: TaskOutcome;
}

export type Reply = StepResult | { readonly kind: 'failed'; readonly error: ErrorData } | { readonly kind: 'skipped' };
