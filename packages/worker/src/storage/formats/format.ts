import type { Expression } from '#planner/plan/expression';
import type { FileOptions, InputFile, SourceFile, StoredField } from '#planner/plan/source';
import type { DataType, Schema } from '#planner/types/data-type';
import type { Batch, Column } from '../../columns/column.js';
import type { TaskScope } from '../../memory/task-scope.js';
import type { ByteRange } from '../stores/store.js';
import type { RowEncoder, Writer, WriterSettings } from './writer.js';

/** What is known of a file format without loading it, and the ways to its code. A job loads only what it uses. */
export interface Format<Name extends string = string> {
  readonly name: Name;
  readonly aliases?: readonly string[];
  /** Of file names, in lower case. The first is the usual one. A format without any is used only when it is named. */
  readonly endings: readonly string[];
  /** Whether a file's first bytes, in Latin-1, prove it to be of this format, whatever its name. */
  hasMark?(start: string): boolean;
  /** Whether they suggest it, for a file whose name says nothing. The first format to say so is taken. */
  resembles?(start: string): boolean;
  /** Its types are inferred from a sample, its rows are placed by line, and its files may be compressed whole. */
  readonly isText?: boolean;
  /** A column may first appear after the sample. */
  readonly hasLateColumns?: boolean;
  /** A row is a line of flat cells, under a header that may repeat a name. */
  readonly isDelimited?: boolean;
  /** Its batches can `decode` a column for some of their rows. */
  readonly decodesLate?: boolean;
  /** Spark has a data source of the same name. */
  readonly isInSpark?: boolean;
  /** The options that its writer honours, beside those of every format. */
  readonly writeOptions?: readonly string[];
  inspector(): Promise<Inspector>;
  scanner(): Promise<Scanner>;
  /** Fails on a schema or an option that the format cannot take. */
  writer(settings: WriterSettings): Promise<Writer>;
  /** For a format that can go to a stream. */
  encoder?(settings: WriterSettings): Promise<RowEncoder>;
  /** The file's columns, by name, that Spark's data source would refuse or read as other values, each with the cause. */
  misreadBySpark?(file: SourceFile): Promise<ReadonlyMap<string, string>>;
  /** For a format in which one cell can make a string of the column at `position`. */
  findStrayCell?(file: SourceFile, position: number): Promise<StrayCell | undefined>;
}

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

/** What is known of one column in some of a file's rows. Bounds are numbers as a `Value` has them. */
export interface ColumnPart {
  readonly rows: number;
  readonly nulls: number;
  readonly min?: number;
  readonly max?: number;
  readonly distinct?: number;
}

export type Description<Layout = unknown> = Pick<SourceFile<Layout>, 'schema' | 'layout' | 'rowCount'>;

/** Describes a file with some of the user's options changed. */
export type Redescribe<Layout> = (file: InputFile, changes: FileOptions) => Promise<Description<Layout>>;

/** A format's work on the main thread. */
export interface Inspector<Layout = unknown, Split = unknown, Probe = unknown, Findings = unknown> {
  /** Reads metadata or a sample. `schema` is the user's, or the wider one of a rerun. `stored` renames the fields. */
  describe(
    file: InputFile,
    options: FileOptions,
    schema?: Schema,
    stored?: readonly StoredField[],
  ): Promise<Description<Layout>>;
  /** Revises the descriptions of files that are read as one table, where one file tells something of another. */
  reconcile?(
    files: readonly (InputFile & Description<Layout>)[],
    describeAgain: Redescribe<Layout>,
  ): Promise<Description<Layout>[]>;
  /** For a file that was described while it was compressed, and has since been unpacked. */
  layoutOfUnpacked?(file: SourceFile<Layout>): Layout;
  /** About how many bytes the request has to work through, when that is not the file's size. */
  weigh?(request: ReadRequest<Layout>): number;
  /** For estimates. With `countsDistinct` it may read a little, to count the distinct values of one part. */
  columnParts?(file: SourceFile<Layout>, name: string, countsDistinct: boolean): ColumnPart[];
  /** Cuts the file into about `count` pieces. `survey` runs the scanner's `survey` on the pool. */
  split(request: ReadRequest<Layout>, count: number, survey: (probe: Probe) => Promise<Findings>): Splits<Split>;
}

export interface ScannedBatch extends Batch {
  /**
   * In place of `columns`, for a caller that may not need them all: one of them, for all rows or for those given in
   * rising order. Each can be asked for once.
   */
  decode?(column: number, rows?: Int32Array): Column;
}

/** A format's work in a task. */
export interface Scanner<Layout = unknown, Split = unknown, Probe = unknown, Findings = unknown> {
  /** Looks at part of a file, for formats whose exact splits cannot be found from metadata. */
  survey?(file: SourceFile<Layout>, probe: Probe, scope: TaskScope): Findings;
  /** The bytes that `read` will read, which are fetched ahead from a remote store. It may read some to find out. */
  ranges(request: ReadRequest<Layout>, split: Split): ByteRange[];
  /** The piece's rows, in borrowed batches. */
  read(
    request: ReadRequest<Layout>,
    split: Split,
    scope: TaskScope,
  ): AsyncIterable<ScannedBatch> | Iterable<ScannedBatch>;
}

export type Reader<Layout, Split, Probe = unknown, Findings = unknown> = Inspector<Layout, Split, Probe, Findings> &
  Scanner<Layout, Split, Probe, Findings>;

/** The cell that made a string of a column whose other cells have another type. */
export interface StrayCell {
  readonly text: string;
  readonly line?: number;
  /** That of most of the column's cells. */
  readonly usualType: DataType;
}

/**
 * The code of the error that a text reader raises when a value does not fit an inferred type, or a field is new. Its
 * `details` are a `Widening`, with which the job can run again.
 */
export const SCHEMA_TOO_NARROW = 'INFERRED_SCHEMA_TOO_NARROW';

/** What every text format honours when it is written. */
export const TEXT_WRITE_OPTIONS = [
  'charset',
  'encoding',
  'lineSep',
  'dateFormat',
  'timestampFormat',
  'timestampNTZFormat',
];

export interface Widening {
  readonly name: string;
  /** One that holds the value. Without it, the file has to be described again from all of its records. */
  readonly description?: Description;
}

/** Where a text reader puts malformed records, unless an option names another column. */
export const CORRUPT_COLUMN = '_corrupt_record';

/** Levels of arrays, maps and structs inside one another in a file's schema. */
export const MAX_TYPE_DEPTH = 100;
