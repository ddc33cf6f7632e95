import { unsupported } from '#planner/errors';
import { asBuffer, encodeUtf8 } from '../../../columns/utf8.js';
import { asBytes } from '../../../memory/heap-buffer.js';
import type { ByteSource } from '../../stores/file-bytes.js';
import { corrupt } from '../../stores/file-errors.js';
import { encodeThrift, type Struct, ThriftEnd, ThriftReader } from './thrift.js';

export const MAGIC = 'PAR1';

// Field numbers from parquet.thrift.
export const FILE = {
  version: 1,
  schema: 2,
  rowCount: 3,
  rowGroups: 4,
  keyValues: 5,
  createdBy: 6,
  columnOrders: 7,
} as const;
export const ROW_GROUP = { columns: 1, size: 2, rowCount: 3, fileOffset: 5, compressedSize: 6, ordinal: 7 } as const;
export const CHUNK = {
  filePath: 1,
  fileOffset: 2,
  metadata: 3,
  offsetIndex: { offset: 4, size: 5 },
  columnIndex: { offset: 6, size: 7 },
} as const;
export const CHUNK_METADATA = {
  physical: 1,
  encodings: 2,
  path: 3,
  codec: 4,
  valueCount: 5,
  uncompressedSize: 6,
  compressedSize: 7,
  dataOffset: 9,
  indexOffset: 10,
  dictionaryOffset: 11,
  statistics: 12,
  pageCounts: 13,
  bloomFilter: [14, 15],
} as const;
export const ELEMENT = {
  physical: 1,
  width: 2,
  repetition: 3,
  name: 4,
  childCount: 5,
  converted: 6,
  scale: 7,
  precision: 8,
  id: 9,
  logical: 10,
} as const;
export const LOGICAL = {
  string: 1,
  map: 2,
  list: 3,
  enum: 4,
  decimal: 5,
  date: 6,
  time: 7,
  timestamp: 8,
  integer: 10,
  unknown: 11,
  json: 12,
  uuid: 14,
  float16: 15,
  variant: 16,
} as const;

// Its enums.
export const PHYSICAL = {
  boolean: 0,
  int32: 1,
  int64: 2,
  int96: 3,
  float: 4,
  double: 5,
  bytes: 6,
  fixedBytes: 7,
} as const;
export const CODEC = { none: 0, snappy: 1, gzip: 2, lzo: 3, brotli: 4, lz4: 5, zstd: 6, lz4Raw: 7 } as const;
export const REPETITION = { required: 0, optional: 1, repeated: 2 } as const;
export const CONVERTED = {
  string: 0,
  map: 1,
  mapKeyValue: 2,
  list: 3,
  enum: 4,
  decimal: 5,
  date: 6,
  timeMillis: 7,
  timeMicros: 8,
  timestampMillis: 9,
  timestampMicros: 10,
  uint8: 11,
  int8: 15,
  json: 19,
  interval: 21,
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

/** What the writer noted in the footer. */
export function keyValuesOf(footer: Struct): ReadonlyMap<string, string> {
  const text = (pair: Struct, id: number) => asBuffer(pair.bytes(id) ?? new Uint8Array(0)).toString();
  return new Map(footer.structs(FILE.keyValues).map((pair) => [text(pair, 1), text(pair, 2)]));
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
