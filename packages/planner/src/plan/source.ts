import type { Schema } from '../types/data-type.js';
import type { Value } from '../types/value.js';
import type { LogicalPlan } from './logical-plan.js';
import type { TableDefinition } from './table-change.js';

/** Options as the user gave them, with keys in lower case. */
export type FileOptions = Readonly<Record<string, string>>;

/** Files as a query names them. */
export interface FileReference {
  /** Files, folders and globs; `-` is standard input. */
  readonly paths: readonly string[];
  readonly format?: string;
  readonly options: FileOptions;
  /** For plain files that a catalog makes a table of. Only the files of a managed one are known to fit it. */
  readonly declared?: { readonly definition: TableDefinition; readonly isManaged: boolean };
}

export interface InputFile {
  /** The name that errors and reports show. */
  readonly name: string;
  /** Where the bytes are, which for standard input is a temporary file. That of a URL may hold a secret. */
  readonly path: string;
  readonly size: number;
  readonly modifiedMs: number;
  /** Changes when the file does, where the store tells. */
  readonly version?: string;
  /** Set for text that is expanded as it is read. `size` is then that of the compressed bytes. */
  readonly compression?: 'gzip' | 'zstd';
}

/** What text typically shrinks by. */
const COMPRESSION_RATIO = 6;

/** About how many bytes there are to parse. */
export const expandedSize = ({ size, compression }: InputFile) => (compression ? COMPRESSION_RATIO * size : size);

/** What a table knows of one column of one file. The bounds need not be among its values. */
export interface ColumnBounds {
  readonly min?: Value;
  readonly max?: Value;
  readonly nullCount?: number;
}

/** A file as its table lists it. */
export interface TableFile extends InputFile {
  /** One for each of the source's `partitionColumns`. */
  readonly partitionValues: readonly Value[];
  /** Deleted rows included. */
  readonly rowCount?: number;
  /** By column name. */
  readonly bounds?: ReadonlyMap<string, ColumnBounds>;
  /** Plain data, from which the source's `table` can tell a task which rows are deleted. */
  readonly deletions?: unknown;
}

/** A file that its format has looked at. */
export interface SourceFile<Layout = unknown> extends TableFile {
  /** The columns that this file holds. */
  readonly schema: Schema;
  /** What its format found out, such as a CSV dialect or the places of Arrow batches. Plain data. */
  readonly layout: Layout;
}

export const isDescribed = (file: TableFile): file is SourceFile => 'layout' in file;

/** How a table finds a column or a nested field in its files, which may have been written under another name. */
export interface StoredField {
  readonly name: string;
  /** Its field id in the files, or its name there. */
  readonly key: number | string;
  /** For a struct's fields. An array's element, and a map's key and value, are here too, but go by position. */
  readonly children?: readonly StoredField[];
}

/** The snapshot of a table: its files once they are listed and their schema is known. */
export interface FileSource {
  readonly kind: 'files';
  readonly reference: FileReference;
  readonly format: string;
  /** Whether rows are placed by line, and types that no schema option gives are inferred. */
  readonly isText: boolean;
  /** With the partition columns, which in a plain folder come last. */
  readonly schema: Schema;
  readonly partitionColumns: readonly string[];
  /** Where the schema is known without them, they are described only once a scan has not ruled them out. */
  readonly files: readonly TableFile[];
  /** The table format, unless this is a plain folder. */
  readonly table?: string;
  /** By column name, what a file that lacks the column has in place of NULL. */
  readonly absentValues?: ReadonlyMap<string, Value>;
  /** Without these, the files' columns are found by the schema's names. */
  readonly storedFields?: readonly StoredField[];
}

export interface DescribedSource extends FileSource {
  readonly files: readonly SourceFile[];
}

/** The name under which a scan of files gives Spark's `_metadata`. */
export const FILE_METADATA = 'file$metadata';

/** Rows held in shared memory, which every worker reads in place. */
export interface MemoryTable {
  readonly kind: 'memory';
  readonly schema: Schema;
  /** Each is one batch, as the worker's `encodeBatch` writes it. */
  readonly chunks: readonly { readonly bytes: Uint8Array; readonly rowCount: number }[];
}

/** Rows that are computed once, for all the scans that read them. */
export interface SharedPlan {
  readonly kind: 'shared';
  /** The plan's columns in order, under names that differ. */
  readonly schema: Schema;
  readonly plan: LogicalPlan;
}

export type Source = FileSource | MemoryTable | SharedPlan;

/** Approximate, so good only for estimates. Bounds are numbers as a `Value` has them. */
export interface ColumnStatistics {
  readonly distinct?: number;
  readonly nullShare?: number;
  readonly min?: number;
  readonly max?: number;
}
