import type { FileReference } from '#planner/plan/source';
import { type FormatName, formatNamed } from '#worker/entry/tables';
import { ddlOf, type SchemaLike } from '../column/define-schema.js';
import type { DataFrame } from './data-frame.js';
import {
  fileOptions,
  type NamedOptions,
  type OptionName,
  type Options,
  type OptionValue,
  pathText,
} from './file-options.js';

/** Files, folders and globs. `-` is standard input. */
export type Paths = string | URL | readonly (string | URL)[];

export interface ReadOptions<Row = unknown> extends NamedOptions<'schema'> {
  /** The columns, in place of those that the files show. One from `defineSchema` also types the rows. */
  readonly schema?: SchemaLike<Row>;
  /** The folder below which `key=value` folders count, when the paths point inside it. */
  readonly basePath?: string;
  /** Reads only the files whose own name matches this glob. */
  readonly pathGlobFilter?: string;
}

export interface TextReadOptions<Row = unknown> extends ReadOptions<Row> {
  /** What a malformed record does. By default it fails the job. */
  readonly mode?: 'FAILFAST' | 'PERMISSIVE' | 'DROPMALFORMED' | (string & {});
  /** The string column that receives the text of each malformed record. By default, a schema's `_corrupt_record`. */
  readonly columnNameOfCorruptRecord?: string;
  /** The name of one variant column, which receives each record whole. */
  readonly singleVariantColumn?: string;
  readonly encoding?: string;
  readonly dateFormat?: string;
  readonly timestampFormat?: string;
}

/** Whatever is left out is detected. */
export interface CsvReadOptions<Row = unknown> extends TextReadOptions<Row> {
  readonly header?: boolean | string;
  readonly sep?: string;
  readonly quote?: string;
  readonly escape?: string;
  readonly nullValue?: string;
}

export interface DeltaReadOptions extends NamedOptions<'schema' | 'versionAsOf' | 'timestampAsOf'> {
  readonly versionAsOf?: number;
  /** Reads the last version committed by then. Text without a zone is in the session's. */
  readonly timestampAsOf?: string | Date;
}

type LinesReadOptions = ReadOptions & { readonly wholeText?: boolean; readonly encoding?: string };

type AnyRow = Record<string, unknown>;

/** Makes DataFrames of files, which are not touched until an action runs. Each setter gives a new reader. */
export class DataFrameReader<Stated = AnyRow> {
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

  format(name: FormatName): DataFrameReader<Stated> {
    return new DataFrameReader(this.#open, { ...this.#settings, format: formatNamed(name) });
  }

  schema<Row = AnyRow>(schema: SchemaLike<Row>): DataFrameReader<Row> {
    return new DataFrameReader(this.#open, this.options({ schema }).#settings);
  }

  option<Name extends string>(name: OptionName<Name>, value: OptionValue): DataFrameReader<Stated> {
    return this.options({ [name]: value });
  }

  options(options: ReadOptions): DataFrameReader<Stated> {
    const schema = typeof options?.schema === 'object' && { schema: ddlOf(options.schema) };
    const merged = {
      ...this.#settings.options,
      ...fileOptions((schema ? { ...options, ...schema } : options) as Options),
    };
    return new DataFrameReader(this.#open, { ...this.#settings, options: merged });
  }

  /** CSV and TSV, plain or compressed. */
  csv<Row = Stated>(paths: Paths, options?: CsvReadOptions<Row>): DataFrame<Row> {
    return this.format('csv').#load(paths, options);
  }

  /** JSON Lines, or a file that is one JSON array. */
  json<Row = Stated>(paths: Paths, options?: TextReadOptions<Row>): DataFrame<Row> {
    return this.format('json').#load(paths, options);
  }

  /** Each line as a string, or with `wholeText` each file. */
  text<Row = { value: string }>(paths: Paths, options?: LinesReadOptions): DataFrame<Row> {
    return this.format('text').#load(paths, options as ReadOptions<Row>);
  }

  /** Arrow IPC files and streams, and Feather. */
  arrow<Row = Stated>(paths: Paths, options?: ReadOptions<Row>): DataFrame<Row> {
    return this.format('arrow').#load(paths, options);
  }

  parquet<Row = Stated>(paths: Paths, options?: ReadOptions<Row>): DataFrame<Row> {
    return this.format('parquet').#load(paths, options);
  }

  /** A Delta Lake table, by default at its latest version. */
  delta<Row = Stated>(path: string | URL, options: DeltaReadOptions = {}): DataFrame<Row> {
    const time = options?.timestampAsOf;
    const given = time instanceof Date ? { ...options, timestampAsOf: time.toJSON() } : options;
    return this.format('delta').#load(path, given as ReadOptions<Row>);
  }

  /** Unless `format` has named one, the files' endings or content tell the format. */
  load<Row = Stated>(paths: Paths, options: CsvReadOptions<Row> = {}): DataFrame<Row> {
    return this.#load(paths, options);
  }

  #load<Row>(paths: Paths, options: ReadOptions<Row> = {}): DataFrame<Row> {
    return this.#open({ ...this.options(options).#settings, paths: [paths].flat().map(pathText) });
  }
}
