import type { Schema } from '../types/data-type.js';
import type { Value } from '../types/value.js';

/** Options as the user gave them, with keys in lower case. */
export type FileOptions = Readonly<Record<string, string>>;

/** Files as a query names them. */
export interface FileReference {
  /** Files, folders and globs; `-` is standard input. */
  readonly paths: readonly string[];
  readonly format?: string;
  readonly options: FileOptions;
}

export interface InputFile {
  /** The name that errors and reports show. */
  readonly name: string;
  /** Where the bytes are, which for standard input is a temporary file. */
  readonly path: string;
  readonly size: number;
  readonly modifiedMs: number;
}

export interface SourceFile<Layout = unknown> extends InputFile {
  /** The columns that this file holds. */
  readonly schema: Schema;
  /** What its format found out, such as a CSV dialect or the places of Arrow batches. Plain data. */
  readonly layout: Layout;
  readonly rowCount?: number;
  /** The values of its `key=value` folders, one for each of the source's `partitionColumns`. */
  readonly partitionValues: readonly Value[];
}

/** Files once they are listed and their schema is known. */
export interface FileSource {
  readonly kind: 'files';
  readonly reference: FileReference;
  readonly format: string;
  /** Whether rows are placed by line, and types that no schema option gives are inferred. */
  readonly isText: boolean;
  /** The files' columns united by name, then the partition columns. */
  readonly schema: Schema;
  readonly partitionColumns: readonly string[];
  readonly files: readonly SourceFile[];
}

/** Rows held in shared memory, which every worker reads in place. */
export interface MemoryTable {
  readonly kind: 'memory';
  readonly schema: Schema;
  /** Each is one batch, as the worker's `encodeBatch` writes it. */
  readonly chunks: readonly { readonly bytes: Uint8Array; readonly rowCount: number }[];
}

export type Source = FileSource | MemoryTable;
