import type { Signature } from '#planner/functions/signature';
import type { FoundTables } from '#planner/plan/found-tables';
import type { FileOptions, FileReference } from '#planner/plan/source';
import type { TableCommand } from '#planner/plan/table-change';
import type { Template, UnresolvedPlan } from '#planner/plan/unresolved-plan';
import type { Settings } from '#planner/settings';
import type { Schema } from '#planner/types/data-type';
import type { Batch } from '#worker/entry/rows';
import type { FileAccess, OutputRequest } from '#worker/entry/tables';
import type { EngineOptions } from '../session-options.js';
import type { JobRecorder } from './job-recorder.js';

/** A query whose views and parameters are bound. */
export interface Query {
  readonly plan: UnresolvedPlan;
  /** For Spark: the statement to run in place of the plan, which holds its parts. */
  readonly template?: Template;
  readonly settings: Settings;
  /** The session's JavaScript functions, by lower-case name. */
  readonly userFunctions: ReadonlyMap<string, Signature>;
  /** Filled in before the query runs. */
  readonly tables: FoundTables;
  /** How one of its references is reached, and the folders within which it must stay. Without one, for its output. */
  accessTo(reference?: FileReference): FileAccess;
}

/** Result rows, in order. The batches belong to the receiver. */
export interface Rows {
  readonly schema: Schema;
  readonly batches: readonly Batch[];
}

export interface TableOutput {
  readonly verb: 'saveAsTable' | 'insertInto';
  readonly name: readonly string[];
  readonly request: Omit<OutputRequest, 'path'>;
}

export interface StreamEncoding {
  readonly format: string;
  readonly options: FileOptions;
}

/** Told the size of a result as it grows. It throws when that is too much. */
export type SizeCheck = (rowCount: number, bytes: number) => void;

export interface JobControl {
  /** When it aborts, the work stops and fails with the signal's reason. */
  readonly signal: AbortSignal;
  /** For work that holds the event loop, which no timer can interrupt: aborts the signal once the time is up. */
  readonly checkTime?: () => void;
  /** Takes progress, metrics and warnings. */
  readonly recorder: JobRecorder;
}

/** Where queries run. A method settles only once its work has stopped and its temporary files are gone. */
export interface Backend {
  /** Reads this machine's files and tables, for what must be sent elsewhere. A local back end is its own. */
  readonly local: LocalReader;
  schema(query: Query, control: JobControl): Promise<Schema>;
  explain(query: Query, control: JobControl): Promise<string>;
  collect(query: Query, checkSize: SizeCheck, control: JobControl): Promise<Rows>;
  /** Works only a little ahead of the reader. An empty result is one item without batches. */
  stream(query: Query, control: JobControl): AsyncIterable<Rows>;
  /** As `stream`, in the bytes of a format that has an encoder. They belong to the receiver. */
  encode(query: Query, encoding: StreamEncoding, control: JobControl): AsyncIterable<Uint8Array>;
  write(query: Query, request: OutputRequest, control: JobControl): Promise<{ rowCount: number }>;
  /** Only a back end with a catalog of its own has this. */
  writeTable?(query: Query, table: TableOutput, control: JobControl): Promise<{ rowCount: number }>;
  /** Asks that the plan's rows be kept once computed, or no longer. It is a hint: results are the same without it. */
  setCached(plan: UnresolvedPlan, cached: boolean): void;
  /** Called once no job is left. */
  close(): Promise<void>;
}

export interface LocalReader extends Backend {
  readonly options: EngineOptions;
  /** For unpacked files and standard input, which outlast a job. It exists once `create` has been called. */
  readonly folder: { readonly path: string; create(): string };
  /** Lets go of the plan's cached rows, which are kept again once they are next computed. */
  refreshCached(plan: UnresolvedPlan): void;
  /** Runs a statement on a table, under the query's settings, and gives its result. */
  command(query: Query, table: FileReference, command: TableCommand, control: JobControl): Promise<unknown[][]>;
}
