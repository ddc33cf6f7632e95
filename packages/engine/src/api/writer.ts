import type { OutputRequest, SaveMode } from '#worker/entry/tables';
import { type FormatName, formatNamed } from '#worker/entry/tables';
import {
  fileOptions,
  invalidArgument,
  type NamedOptions,
  type OptionName,
  type OptionValue,
  pathText,
} from './file-options.js';
import type { KnownNames, NameList } from './row-types.js';

export interface WriteOptions<Keys = NameList> extends NamedOptions<'partitionBy'> {
  /** What to do when the output exists. By default that is an error. */
  readonly mode?: SaveMode;
  /** Columns whose values name `key=value` folders, and are left out of the files. */
  readonly partitionBy?: Keys;
  /** One file, or a folder of parts. By default a path with an ending is a file, and one without is a folder. */
  readonly singleFile?: boolean;
  /**
   * `gzip` or `zstd` for CSV and JSON; `lz4` or `zstd` for Arrow; `snappy` (the default), `zstd`, `gzip`, `brotli` or
   * `lz4` for Parquet; or `none`.
   */
  readonly compression?: string;
}

export interface CsvWriteOptions<Keys = NameList> extends WriteOptions<Keys> {
  readonly header?: boolean;
  readonly sep?: string;
  readonly nullValue?: string;
  /** Writes a byte-order mark, and keeps cells that a spreadsheet would run as formulas text. */
  readonly spreadsheet?: boolean;
}

export interface DeltaWriteOptions<Keys = NameList> extends WriteOptions<Keys> {
  /** With the mode `overwrite`, replaces only the rows that meet this SQL condition. The new rows must meet it too. */
  readonly replaceWhere?: string;
  /** Adds the columns and struct fields that the table lacks. */
  readonly mergeSchema?: boolean;
  /** With the mode `overwrite`, gives the table the columns and partitioning of this write. */
  readonly overwriteSchema?: boolean;
  /** The write is skipped if the table has one from this application with the same `txnVersion` or a later one. */
  readonly txnAppId?: string;
  readonly txnVersion?: number;
}

export interface WriteResult {
  readonly rowCount: number;
}

type Settings = Omit<OutputRequest, 'path'>;

export interface TableWrite {
  readonly verb: 'saveAsTable' | 'insertInto';
  readonly table: string;
  readonly request: Settings;
}

/** Writes a DataFrame's rows. The output appears whole or not at all. Each setter gives a new writer. */
export class DataFrameWriter<Row = unknown> {
  readonly #run: (request: OutputRequest | TableWrite) => Promise<WriteResult>;
  readonly #settings: Settings;

  /** @internal */
  constructor(run: (request: OutputRequest | TableWrite) => Promise<WriteResult>, settings: Settings = {}) {
    this.#run = run;
    this.#settings = settings;
  }

  format(name: FormatName): DataFrameWriter<Row> {
    return new DataFrameWriter(this.#run, { ...this.#settings, format: formatNamed(name) });
  }

  mode(mode: SaveMode): DataFrameWriter<Row> {
    return this.#with({ mode });
  }

  partitionBy<const List extends readonly NameList[]>(
    ...columns: { [I in keyof List]: KnownNames<Row, List[I]> }
  ): DataFrameWriter<Row> {
    return this.#with({ partitionBy: columns.flat() });
  }

  option<Name extends string>(name: OptionName<Name>, value: OptionValue): DataFrameWriter<Row> {
    return this.#with({ [name]: value });
  }

  options<const Keys extends NameList = never>(options: WriteOptions<KnownNames<Row, Keys>>): DataFrameWriter<Row> {
    return this.#with(options);
  }

  csv<const Keys extends NameList = never>(
    path: string | URL,
    options?: CsvWriteOptions<KnownNames<Row, Keys>>,
  ): Promise<WriteResult> {
    return this.format('csv').#save(path, options);
  }

  /** JSON Lines. */
  json<const Keys extends NameList = never>(
    path: string | URL,
    options?: WriteOptions<KnownNames<Row, Keys>>,
  ): Promise<WriteResult> {
    return this.format('json').#save(path, options);
  }

  /** One string column, a line for each row. */
  text<const Keys extends NameList = never>(
    path: string | URL,
    options?: WriteOptions<KnownNames<Row, Keys>>,
  ): Promise<WriteResult> {
    return this.format('text').#save(path, options);
  }

  /** The Arrow IPC file format, also known as Feather. */
  arrow<const Keys extends NameList = never>(
    path: string | URL,
    options?: WriteOptions<KnownNames<Row, Keys>>,
  ): Promise<WriteResult> {
    return this.format('arrow').#save(path, options);
  }

  parquet<const Keys extends NameList = never>(
    path: string | URL,
    options?: WriteOptions<KnownNames<Row, Keys>>,
  ): Promise<WriteResult> {
    return this.format('parquet').#save(path, options);
  }

  /** A Delta Lake table, which gets one new version. */
  delta<const Keys extends NameList = never>(
    path: string | URL,
    options?: DeltaWriteOptions<KnownNames<Row, Keys>>,
  ): Promise<WriteResult> {
    return this.format('delta').#save(path, options);
  }

  /** Unless `format` has named one, the path's ending tells the format. */
  save<const Keys extends NameList = never>(
    path: string | URL,
    options: CsvWriteOptions<KnownNames<Row, Keys>> = {},
  ): Promise<WriteResult> {
    return this.#save(path, options);
  }

  /** Makes a named table, or adds to or replaces one as `mode` says. Columns go by name. `path` is its LOCATION. */
  saveAsTable<const Keys extends NameList = never>(
    name: string,
    options: DeltaWriteOptions<KnownNames<Row, Keys>> = {},
  ): Promise<WriteResult> {
    return this.#toTable('saveAsTable', name, options);
  }

  /** INSERT INTO a table that exists, or with the mode `overwrite` INSERT OVERWRITE. Columns go by position. */
  insertInto(name: string, options: WriteOptions<never> = {}): Promise<WriteResult> {
    return this.#toTable('insertInto', name, options);
  }

  async #toTable(verb: TableWrite['verb'], table: string, options: WriteOptions<unknown>): Promise<WriteResult> {
    if (typeof table !== 'string') throw invalidArgument(`A table's name must be a string, not ${typeof table}.`);
    return this.#run({ verb, table, request: withOptions(this.#settings, options) });
  }

  async #save(path: string | URL, options: WriteOptions<unknown> = {}): Promise<WriteResult> {
    const { rowCount } = await this.#run({ ...withOptions(this.#settings, options), path: pathText(path) });
    return { rowCount };
  }

  #with(options: WriteOptions<unknown>): DataFrameWriter<Row> {
    return new DataFrameWriter(this.#run, withOptions(this.#settings, options));
  }
}

function withOptions(settings: Settings, options: WriteOptions<unknown>): Settings {
  if (typeof options !== 'object' || options === null) throw invalidArgument('Options must be an object.');
  const { partitionBy = settings.partitionBy ?? [], ...rest } = options;
  const { mode = settings.mode, ...added } = fileOptions(rest as Record<string, OptionValue>);
  return {
    ...settings,
    mode: mode as SaveMode | undefined,
    partitionBy: [partitionBy].flat().map(String),
    options: { ...settings.options, ...added },
  };
}
