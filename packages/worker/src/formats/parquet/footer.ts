import { unsupported } from '#planner/errors';
import { asBuffer, encodeUtf8 } from '../../columns/utf8.js';
import type { ByteSource } from '../file-bytes.js';
import { corrupt } from '../file-errors.js';
import { asBytes } from '../scratch.js';
import { encodeThrift, type Struct, ThriftEnd, ThriftReader } from './thrift.js';

export const MAGIC = 'PAR1';

// Field numbers from parquet.thrift.
export const FILE = { schema: 2, rowCount: 3, rowGroups: 4, keyValues: 5, createdBy: 6, columnOrders: 7 } as const;
export const ROW_GROUP = { columns: 1, rowCount: 3, fileOffset: 5, ordinal: 7 } as const;
export const CHUNK = { filePath: 1, fileOffset: 2, metadata: 3, pageIndexes: [4, 5, 6, 7] } as const;
export const CHUNK_METADATA = {
  codec: 4,
  valueCount: 5,
  uncompressedSize: 6,
  compressedSize: 7,
  dataOffset: 9,
  indexOffset: 10,
  dictionaryOffset: 11,
  statistics: 12,
  bloomFilter: [14, 15],
} as const;

const MAX_FOOTER_BYTES = 2 ** 28;

export function readFooter(source: ByteSource): Struct {
  const tail = source.size >= 12 ? asBuffer(source.read(source.size - 8, 8)) : Buffer.alloc(8);
  if (tail.toString('latin1', 4) === 'PARE') throw unsupported('encrypted Parquet files');
  if (tail.toString('latin1', 4) !== MAGIC) throw corrupt('the Parquet file has no footer');
  const size = tail.readUInt32LE(0);
  if (size > MAX_FOOTER_BYTES) throw corrupt('the Parquet footer has an impossible size');
  try {
    return new ThriftReader(source.read(source.size - 8 - size, size)).struct();
  } catch (error) {
    throw error instanceof ThriftEnd ? corrupt('the Parquet footer ends too soon') : error;
  }
}

export function encodeFooter(footer: Struct): Uint8Array {
  const bytes = encodeThrift(footer);
  return Buffer.concat([bytes, asBytes(Int32Array.of(bytes.length)), encodeUtf8(MAGIC)]);
}

export function metadataOf(chunk: Struct): Struct {
  const metadata = chunk.struct(CHUNK.metadata);
  if (!metadata) throw corrupt('a Parquet column has no metadata');
  return metadata;
}

/** The bytes of a column chunk's pages. Some writers put 0 for the offset of a page that is not there. */
export function pageRange(metadata: Struct): { start: number; end: number } {
  const data = metadata.count(CHUNK_METADATA.dataOffset);
  const dictionary = metadata.number(CHUNK_METADATA.dictionaryOffset) ?? 0;
  const start = dictionary > 0 && (dictionary < data || data === 0) ? dictionary : data;
  return { start, end: start + metadata.count(CHUNK_METADATA.compressedSize) };
}
