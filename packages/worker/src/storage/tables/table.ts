import type { FileOptions, FileReference, FileSource, TableFile } from '#planner/plan/source';
import type { TableCommand, TableDefinition } from '#planner/plan/table-change';
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import type { Settings } from '#planner/settings';
import type { Schema } from '#planner/types/data-type';
import type { Value } from '#planner/types/value';
import type { Fetching } from '../stores/fetched-ranges.js';
import type { WidenedSchemas } from './widen.js';
import type { Sink, WrittenPart } from './write-part.js';

/** What is known of a table format without loading it. */
export interface TableFormat<Name extends string = string> {
  readonly name: Name;
  /** A folder that holds a folder of this name is such a table. */
  readonly marker: string;
  load(): Promise<Table>;
}

/** What a set of files means. */
export interface Table {
  /** Main thread: the schema and the files, as of now or as the reference's options say. */
  snapshot(reference: FileReference, context: TableContext): Promise<FileSource>;
  /** Main thread: writes the plan's rows, whole or not at all. */
  write(
    rows: UnresolvedPlan,
    request: OutputRequest,
    queries: Queries,
    context: TableContext,
  ): Promise<{ rowCount: number }>;
  /** Main thread: gives the rows of the command's result, as a program would. */
  run?(path: string, command: TableCommand, queries: Queries, context: TableContext): Promise<unknown[][]>;
  /** Main thread: what CREATE TABLE would say of it now. */
  definition?(path: string, context: TableContext): Promise<TableDefinition>;
  /** In a task, for a file that has `deletions`: whether a row is deleted, by its number in the file from 0. */
  deletedRows?(file: TableFile, fetching: Fetching): Promise<(row: number) => boolean>;
}

/** Runs the queries that one write consists of. They all see the same snapshot of each input. */
export interface Queries {
  readonly settings: Settings;
  schema(plan: UnresolvedPlan): Promise<Schema>;
  /** Whether its rows depend on a function such as `rand`, so that a second run may give others. */
  isVolatile(plan: UnresolvedPlan): Promise<boolean>;
  /** Computes its rows now, if they fit in memory, so that all later queries see the same ones. */
  keep(plan: UnresolvedPlan): Promise<void>;
  rows(plan: UnresolvedPlan): Promise<Value[][]>;
  /** `begin` checks all that can be known before the query runs, and gives `undefined` if nothing is to be written. */
  write(plan: UnresolvedPlan, begin: (schema: Schema) => Promise<Output | undefined>): Promise<{ rowCount: number }>;
  /** Makes the source's reference stand for exactly these files, which are reached as the output is. */
  pin(source: FileSource): void;
  /** The snapshots that the queries have taken, and so none that was pinned. */
  sources(): FileSource[];
  forgetSources(): void;
}

export interface TableWarning {
  readonly code: 'FILES_SKIPPED' | 'ODD_FILES' | 'CORRUPT_FILES' | 'TABLE_READ_AS_FILES' | 'EMPTY_PARTITION_VALUE';
  readonly count: number;
  readonly message: string;
}

export interface TableContext extends Fetching {
  /** A private folder that lasts as long as the session. It is made when it is first asked for. */
  readonly tempDir: () => string;
  /** The session's, in which text without a zone is read and written. */
  readonly timeZone: string;
  readonly config: Readonly<Record<string, string>>;
  /** The large compressed files that the session has streamed. Without this, compressed text is always unpacked. */
  readonly streamed?: Set<string>;
  readonly widened?: WidenedSchemas;
  warn(warning: TableWarning): void;
  /** Awaited between files, to let the host's event loop turn. */
  breathe(): Promise<void> | undefined;
}

/** What to do when the output exists. */
export type SaveMode = 'error' | 'errorifexists' | 'overwrite' | 'append' | 'ignore';

export interface OutputRequest {
  readonly path: string;
  /** Of files or of a table. By default, that of the table at the path, or the one that its ending names. */
  readonly format?: string;
  readonly mode?: SaveMode;
  readonly partitionBy?: readonly string[];
  readonly options?: FileOptions;
  /** @internal The user has not asked for `overwrite`, so a folder that holds more than a job's output is not replaced. */
  readonly sparesOtherFiles?: boolean;
  /** @internal A dynamic overwrite also empties the partitions of these files. */
  readonly clears?: readonly string[];
  /** @internal The files that are there are known to have the same columns. */
  readonly fits?: boolean;
}

/** An output in the making, of which nothing shows until `commit`. */
export interface Output {
  readonly sink: Sink;
  /** `parts` are the results of the tasks, in partition order. Gives the number of rows that it published. */
  commit(parts: readonly WrittenPart[]): Promise<{ rowCount: number }>;
  /** Removes whatever is not committed. It is synchronous, for the sake of signal handlers, and may be called again. */
  discard(): void;
}

/** A warning about some files, which names the first few. */
export function aboutFiles(code: TableWarning['code'], what: string, names: readonly string[]): TableWarning {
  const more = names.length > 3 ? ` and ${names.length - 3} more` : '';
  return { code, count: names.length, message: `${what}: ${names.slice(0, 3).join(', ')}${more}.` };
}
