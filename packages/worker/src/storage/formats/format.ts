import type { Expression } from '#planner/plan/expression';
import type { FileOptions, InputFile, SourceFile } from '#planner/plan/source';
import type { Schema } from '#planner/types/data-type';
import type { Batch } from '../../columns/column.js';
import type { TaskScope } from '../../memory/task-scope.js';

/** What one scan wants from one file. */
export interface ReadRequest<Layout> {
  readonly file: SourceFile<Layout>;
  /**
   * Columns of the file, by name, each with the type that it has across all the source's files. A text format parses
   * straight into that type. Structs may have been pruned to some of their fields.
   */
  readonly columns: Schema;
  /** Conditions on those columns that a format may use to skip rows. */
  readonly filters: readonly Expression[];
  /** Adds a last, bigint column: each row's line in a text format, else its number from 1. */
  readonly withLines: boolean;
}

/** The pieces of one file. Each is plain data that `read` understands; in order, they hold each row exactly once. */
export interface Splits<Split> {
  readonly count: number;
  /** Asked for shortly before the piece is read, so that a format may survey the file only as far as it is needed. */
  get(index: number): Split | Promise<Split>;
}

export interface Reader<Layout = unknown, Split = unknown, Probe = unknown, Findings = unknown> {
  /** Main thread: reads metadata or a sample. `schema` is the user's, or the wider one of a rerun. */
  describe(
    file: InputFile,
    options: FileOptions,
    schema?: Schema,
  ): Promise<Pick<SourceFile<Layout>, 'schema' | 'layout' | 'rowCount'>>;
  /** Main thread: about how many bytes the request has to work through, when that is not the file's size. */
  weigh?(request: ReadRequest<Layout>): number;
  /** Main thread: cuts the file into about `count` pieces. `survey` runs this reader's `survey` on the pool. */
  split(request: ReadRequest<Layout>, count: number, survey: (probe: Probe) => Promise<Findings>): Splits<Split>;
  /** Worker: looks at part of a file, for formats whose exact splits cannot be found from metadata. */
  survey?(file: SourceFile<Layout>, probe: Probe, scope: TaskScope): Findings;
  /** Worker: the piece's rows, in borrowed batches. */
  read(request: ReadRequest<Layout>, split: Split, scope: TaskScope): AsyncIterable<Batch> | Iterable<Batch>;
}

/**
 * The code of the error that a text reader raises when a value does not fit an inferred type, or a field is new. Its
 * `details.schema` is the file's schema made wide enough, with which the job can run again.
 */
export const SCHEMA_TOO_NARROW = 'INFERRED_SCHEMA_TOO_NARROW';

/** Levels of arrays, maps and structs inside one another in a file's schema. */
export const MAX_TYPE_DEPTH = 100;

/** Writes a format whose parts make one file when they are put end to end. */
export interface RowEncoder {
  /** What a file starts with: a byte-order mark, the header. */
  preamble(): Uint8Array;
  /** The rows' bytes, borrowed until the next call. */
  encode(batch: Batch): Uint8Array;
  /** How many text cells so far a spreadsheet would run as formulas. */
  readonly formulaCells?: number;
}
