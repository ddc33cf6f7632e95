import { createRequire } from 'node:module';
import type * as ParquetWasm from 'parquet-wasm/node';
import { corrupt, messageOf } from '../../stores/file-errors.js';
import type { ArrowField } from '../arrow/arrow-type.js';
import type { Body } from '../arrow/body.js';
import { ForeignBody } from './fallback/foreign-body.js';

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
