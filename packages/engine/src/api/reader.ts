import type { FileReference } from '#planner/plan/source';
import { type FormatName, formatNamed } from '#worker/entry/tables';
import type { DataFrame } from './data-frame.js';
import { fileOptions, type Options, type OptionValue, pathText } from './file-options.js';

/** Files, folders and globs. `-` is standard input. */
export type Paths = string | URL | readonly (string | URL)[];

export interface ReadOptions extends Options {
  /** The columns as DDL, such as `'id bigint, tags array<string>'`, in place of those that the files show. */
  readonly schema?: string;
  /** The folder below which `key=value` folders count, when the paths point inside it. */
  readonly basePath?: string;
  /** Reads only the files whose own name matches this glob. */
  readonly pathGlobFilter?: string;
}

export interface TextReadOptions extends ReadOptions {
  /** What a malformed record does. By default it fails the job. */
  readonly mode?: 'FAILFAST' | 'PERMISSIVE' | 'DROPMALFORMED' | (string & {});
  /** The string column that receives the text of each malformed record. By default, a schema's `_corrupt_record`. */
  readonly columnNameOfCorruptRecord?: string;
  readonly encoding?: string;
  readonly dateFormat?: string;
  readonly timestampFormat?: string;
}

/** Whatever is left out is detected. */
export interface CsvReadOptions extends TextReadOptions {
  readonly header?: boolean | string;
  readonly sep?: string;
  readonly quote?: string;
  readonly escape?: string;
  readonly nullValue?: string;
}

type LinesReadOptions = ReadOptions & { readonly wholeText?: boolean; readonly encoding?: string };

type AnyRow = Record<string, unknown>;

/** Makes DataFrames of files, which are not touched until an action runs. Each setter gives a new reader. */
export class DataFrameReader {
  readonly #open: <Row>(reference: FileReference) => DataFrame<Row>;
  readonly #settings: Omit<FileReference, 'paths'>;

  /** @internal */
  constructor(
    open: <Row>(reference: FileReference) => DataFrame<Row>,
    settings: Omit<FileReference, 'paths'> = { options: {} },
  ) {
    this.#open = open;
    this.#settings = settings;
  }

  format(name: FormatName): DataFrameReader {
    return new DataFrameReader(this.#open, { ...this.#settings, format: formatNamed(name) });
  }

  schema(ddl: string): DataFrameReader {
    return this.option('schema', ddl);
  }

  option(name: string, value: OptionValue): DataFrameReader {
    return this.options({ [name]: value });
  }

  options(options: Options): DataFrameReader {
    const merged = { ...this.#settings.options, ...fileOptions(options) };
    return new DataFrameReader(this.#open, { ...this.#settings, options: merged });
  }

  /** CSV and TSV, plain or compressed. */
  csv<Row = AnyRow>(paths: Paths, options?: CsvReadOptions): DataFrame<Row> {
    return this.format('csv').load(paths, options);
  }

  /** JSON Lines, or a file that is one JSON array. */
  json<Row = AnyRow>(paths: Paths, options?: TextReadOptions): DataFrame<Row> {
    return this.format('json').load(paths, options);
  }

  /** Each line as a string, or with `wholeText` each file. */
  text<Row = { value: string }>(paths: Paths, options?: LinesReadOptions): DataFrame<Row> {
    return this.format('text').load(paths, options);
  }

  /** Arrow IPC files and streams, and Feather. */
  arrow<Row = AnyRow>(paths: Paths, options?: ReadOptions): DataFrame<Row> {
    return this.format('arrow').load(paths, options);
  }

  parquet<Row = AnyRow>(paths: Paths, options?: ReadOptions): DataFrame<Row> {
    return this.format('parquet').load(paths, options);
  }

  /** Unless `format` has named one, the files' endings or content tell the format. */
  load<Row = AnyRow>(paths: Paths, options: CsvReadOptions = {}): DataFrame<Row> {
    return this.#open({ ...this.options(options).#settings, paths: [paths].flat().map(pathText) });
  }
}
