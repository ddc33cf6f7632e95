import { PartwiseError } from '#planner/errors';
import type { FileOptions, InputFile } from '#planner/plan/source';
import type { Schema } from '#planner/types/data-type';
import type { Value } from '#planner/types/value';
import type { Batch } from '../../columns/column.js';
import type { OutputFile } from '../stores/output-file.js';

export interface WriterSettings {
  readonly format: string;
  readonly schema: Schema;
  readonly options: FileOptions;
  readonly timeZone: string;
  /** One for each column, for a format that can number its fields. */
  readonly fieldIds?: readonly FieldId[];
  /** What `dialectOf` found in the file that the rows will be added to. */
  readonly dialect?: string;
}

export interface FieldId {
  readonly id?: number;
  /** For a struct's fields, an array's element, or a map's key and value. */
  readonly children?: readonly FieldId[];
}

/** Of a column, or of a field of nested structs. A bound is absent if unknown, and a long string's is not exact. */
export interface ColumnStatistics {
  readonly path: readonly string[];
  readonly nullCount: number;
  readonly min?: Value;
  readonly max?: Value;
}

export interface FileWriter {
  /** Writes the rows out at once, as one record batch or row group where the format has those. */
  write(batch: Batch): void;
  finish(): void;
  /** Of all the rows written, for the values outside arrays and maps. */
  statistics?(): readonly ColumnStatistics[];
}

/** A file made of others: their bytes `start .. end`, each after its `lead`, and then the `tail`. */
export interface Splice {
  /** One for each file. The first starts at 0 and has no lead, so that the others can be added to it in place. */
  readonly ranges: readonly { readonly start: number; readonly end: number; readonly lead?: Uint8Array }[];
  readonly tail: Uint8Array;
}

/** Writes files of one format and schema. */
export interface Writer {
  /** The ending of a part's name. */
  readonly ending: string;
  /**
   * How much to gather for each `write`. A writer that has this is given only batches that a builder made, whose offsets
   * start at 0 and whose children have no rows to spare.
   */
  readonly group?: { readonly rows: number; readonly bytes: number };
  /** To report with the task's metrics. */
  counters?(): Readonly<Record<string, number>>;
  open(file: OutputFile): FileWriter;
  /** Which of the format's spellings a file has, if it is not the one that new files get. */
  dialectOf?(file: InputFile): string | undefined;
  /** How to join complete files without decoding their rows. Only the first may be one that it did not write. */
  splice(files: readonly InputFile[]): Splice;
}

/** Writes a format whose parts make one file when they are put end to end. */
export interface RowEncoder {
  /** What a file starts with: a byte-order mark, the header. */
  preamble(): Uint8Array;
  /** The rows' bytes, borrowed until this thread prints anything else: they cannot be kept across an await. */
  encode(batch: Batch): Uint8Array;
  /** What ends a stream. */
  ending?(): Uint8Array;
  /** Matches the start of a file of the format that takes no more lines. */
  readonly closedStart?: RegExp;
  /** How many text cells so far a spreadsheet would run as formulas. */
  readonly formulaCells?: number;
}

/** The `compression` option, which must be one of `choices`. The first is the default. */
export function compressionOf<Choice extends string>({ format, options }: WriterSettings, choices: readonly Choice[]) {
  const given = options.compression?.toLowerCase().replace('uncompressed', 'none') ?? choices[0];
  const choice = choices.find((each) => each === given);
  if (choice) return choice;
  throw new PartwiseError(
    'CODEC_NOT_AVAILABLE',
    `The compression '${options.compression}' is not available for writing ${format}. Choose from: ${choices.join(', ')}.`,
  );
}

export const cannotAppend = (file: InputFile) =>
  new PartwiseError(
    'INCOMPATIBLE_DATA_FOR_TABLE',
    'Rows can be appended to a single file only if it has the same columns and is written the same way. Append to a folder instead.',
    { place: { file: file.name } },
  );
