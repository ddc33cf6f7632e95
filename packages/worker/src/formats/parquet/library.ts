import { createRequire } from 'node:module';
import type * as ParquetWasm from 'parquet-wasm/node';
import { PartwiseError } from '#planner/errors';

/** The values of the `compression` option, and the library's names for them. */
export const COMPRESSIONS = {
  snappy: 'SNAPPY',
  none: 'UNCOMPRESSED',
  gzip: 'GZIP',
  zstd: 'ZSTD',
  brotli: 'BROTLI',
  lz4_raw: 'LZ4_RAW',
  lz4: 'LZ4_RAW',
} as const;

let library: typeof ParquetWasm | undefined;

/** A new instance each time: the module makes its instance as it loads, so it is kept out of the module cache. */
function loadLibrary(): typeof ParquetWasm {
  const require = createRequire(import.meta.url);
  const path = require.resolve('parquet-wasm/node');
  delete require.cache[path];
  const loaded = require(path);
  delete require.cache[path];
  return loaded;
}

/** A whole Parquet file with the rows of an Arrow IPC stream. */
export function streamToParquet(stream: Uint8Array, compression: keyof typeof COMPRESSIONS): Uint8Array {
  library ??= loadLibrary();
  const { Compression, EnabledStatistics, Table, WriterPropertiesBuilder, writeParquet } = library;
  try {
    const properties = new WriterPropertiesBuilder()
      .setCompression(Compression[COMPRESSIONS[compression]])
      .setStatisticsEnabled(EnabledStatistics.Chunk)
      .build();
    // This takes the table and the properties over, and frees them.
    return writeParquet(Table.fromIPCStream(stream), properties);
  } catch (cause) {
    // After a Rust panic the instance's memory is in no known state.
    library = undefined;
    const reason = cause instanceof Error ? cause.message : String(cause);
    throw new PartwiseError('TASK_WRITE_FAILED', `The rows cannot be written as Parquet: ${reason}.`, { cause });
  }
}
