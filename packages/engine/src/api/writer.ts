import type { OutputRequest, SaveMode } from '#worker/entry/tables';
import { type FormatName, formatNamed } from '#worker/entry/tables';
import { fileOptions, invalidArgument, type OptionValue, pathText } from './file-options.js';

export interface WriteOptions {
  /** What to do when the output exists. By default that is an error. */
  readonly mode?: SaveMode;
  /** Columns whose values name `key=value` folders, and are left out of the files. */
  readonly partitionBy?: string | readonly string[];
  /** One file, or a folder of parts. By default a path with an ending is a file, and one without is a folder. */
  readonly singleFile?: boolean;
  /**
   * `gzip` or `zstd` for CSV and JSON; `lz4` or `zstd` for Arrow; `snappy` (the default), `zstd`, `gzip`, `brotli` or
   * `lz4` for Parquet; or `none`.
   */
  readonly compression?: string;
  readonly [option: string]: OptionValue | readonly string[] | undefined;
}

export interface CsvWriteOptions extends WriteOptions {
  readonly header?: boolean;
  readonly sep?: string;
  readonly nullValue?: string;
  /** Writes a byte-order mark, and keeps cells that a spreadsheet would run as formulas text. */
  readonly spreadsheet?: boolean;
}

export interface WriteResult {
  readonly rowCount: number;
}

type Settings = Omit<OutputRequest, 'path'>;

/** Writes a DataFrame's rows. The output appears whole or not at all. Each setter gives a new writer. */
export class DataFrameWriter {
  readonly #run: (request: OutputRequest) => Promise<WriteResult>;
  readonly #settings: Settings;

  /** @internal */
  constructor(run: (request: OutputRequest) => Promise<WriteResult>, settings: Settings = {}) {
    this.#run = run;
    this.#settings = settings;
  }

  format(name: FormatName): DataFrameWriter {
    return new DataFrameWriter(this.#run, { ...this.#settings, format: formatNamed(name) });
  }

  mode(mode: SaveMode): DataFrameWriter {
    return this.options({ mode });
  }

  partitionBy(...columns: readonly (string | readonly string[])[]): DataFrameWriter {
    return this.options({ partitionBy: columns.flat() });
  }

  option(name: string, value: OptionValue): DataFrameWriter {
    return this.options({ [name]: value });
  }

  options(options: WriteOptions): DataFrameWriter {
    return new DataFrameWriter(this.#run, withOptions(this.#settings, options));
  }

  csv(path: string | URL, options?: CsvWriteOptions): Promise<WriteResult> {
    return this.format('csv').save(path, options);
  }

  /** JSON Lines. */
  json(path: string | URL, options?: WriteOptions): Promise<WriteResult> {
    return this.format('json').save(path, options);
  }

  /** One string column, a line for each row. */
  text(path: string | URL, options?: WriteOptions): Promise<WriteResult> {
    return this.format('text').save(path, options);
  }

  /** The Arrow IPC file format, also known as Feather. */
  arrow(path: string | URL, options?: WriteOptions): Promise<WriteResult> {
    return this.format('arrow').save(path, options);
  }

  parquet(path: string | URL, options?: WriteOptions): Promise<WriteResult> {
    return this.format('parquet').save(path, options);
  }

  /** Unless `format` has named one, the path's ending tells the format. */
  async save(path: string | URL, options: CsvWriteOptions = {}): Promise<WriteResult> {
    const { rowCount } = await this.#run({ ...withOptions(this.#settings, options), path: pathText(path) });
    return { rowCount };
  }
}

function withOptions(settings: Settings, options: WriteOptions): Settings {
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
