import { createRequire } from 'node:module';
import type * as ParquetWasm from 'parquet-wasm/node';
import { PartwiseError } from '#planner/errors';
import { corrupt, messageOf } from '../../stores/file-errors.js';
import type { ArrowField } from '../arrow/arrow-type.js';
import type { Body } from '../arrow/body.js';
import { ForeignBody } from './fallback/foreign-body.js';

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

/** A WebAssembly memory cannot shrink, so an instance that has grown beyond this is dropped after use. */
const MAX_KEPT_BYTES = 256 * 2 ** 20;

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

/** Some rows of a Parquet file that is held in memory. The batches last until the iteration ends. */
export function* decodeRows(
  file: Uint8Array,
  fields: readonly ArrowField[],
  rows: { readonly offset: number; readonly limit: number; readonly batchSize: number },
): Iterable<Body> {
  library ??= loadLibrary();
  const { readParquet, wasmMemory } = library;
  const memory = wasmMemory();
  let table: ParquetWasm.FFIStream;
  try {
    table = readParquet(file, rows).intoFFI();
  } catch (cause) {
    if (!(cause instanceof WebAssembly.RuntimeError)) throw corrupt(`its decoder reports '${messageOf(cause)}'`);
    library = undefined;
    throw corrupt('a Parquet page cannot be decoded, or a row group needs more than 4 GB');
  }
  try {
    for (let batch = 0; batch < table.numArrays(); batch++)
      yield new ForeignBody(memory, table.arrayAddr(batch) >>> 0, fields);
  } finally {
    table.free();
    if (memory.buffer.byteLength > MAX_KEPT_BYTES) library = undefined;
  }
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
    if (messageOf(cause).includes('DepthLimitReached'))
      throw new PartwiseError('EXCEED_LIMIT_LENGTH', 'Types that are written as Parquet may nest at most 60 deep.');
    throw new PartwiseError('TASK_WRITE_FAILED', `The rows cannot be written as Parquet: ${messageOf(cause)}.`, {
      cause,
    });
  }
}
