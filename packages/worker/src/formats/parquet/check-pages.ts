import zlib from 'node:zlib';
import { checkExpandedSize, MAX_DECOMPRESSED_BYTES } from '../codecs.js';
import { corrupt } from '../file-errors.js';
import { CODEC } from './footer.js';
import type { Chunk } from './row-groups.js';
import { type Struct, ThriftEnd, ThriftReader } from './thrift.js';

// Field numbers from parquet.thrift. The header of each kind of page starts with its number of values.
const PAGE = { uncompressedSize: 2, compressedSize: 3, checksum: 4, data: 5, dictionary: 7, dataV2: 8 } as const;
const DATA_V2 = { definitionBytes: 5, repetitionBytes: 6, isCompressed: 7 } as const;
const VALUE_COUNT = 1;

const MAX_GZIP_RATIO = 1032;

/**
 * The library allocates whatever a page asks for, and tests no checksums, so the pages are looked over first. This gives
 * about how many bytes the chunk's values will take from its dictionary, which no metadata tells.
 */
export function checkPages(pages: Uint8Array, chunk: Chunk): number {
  const reader = new ThriftReader(pages);
  let valueCount = 0;
  let entryBytes = 0;
  while (reader.position < pages.length) {
    const header = readHeader(reader);
    const expandedSize = header.count(PAGE.uncompressedSize);
    checkExpandedSize(expandedSize);
    const end = reader.position + header.count(PAGE.compressedSize);
    if (end > pages.length) throw corrupt('a Parquet page runs past the end of its column');
    const entryCount = header.struct(PAGE.dictionary)?.count(VALUE_COUNT) ?? 0;
    if (entryCount > 8 * expandedSize) throw corrupt('a Parquet dictionary is too small for its values');
    if (entryCount > 0) entryBytes = expandedSize / entryCount;
    checkContent(pages.subarray(reader.position, end), header, chunk.codec);
    valueCount += (header.struct(PAGE.data) ?? header.struct(PAGE.dataV2))?.count(VALUE_COUNT) ?? 0;
    reader.position = end;
  }
  if (valueCount !== chunk.valueCount) throw corrupt('the pages of a Parquet column do not hold its number of values');
  return entryBytes * valueCount;
}

function readHeader(reader: ThriftReader): Struct {
  try {
    return reader.struct();
  } catch (error) {
    throw error instanceof ThriftEnd ? corrupt('a Parquet page header ends too soon') : error;
  }
}

function checkContent(content: Uint8Array, header: Struct, codec: number): void {
  const checksum = header.number(PAGE.checksum);
  // Node has `crc32` since 20.15.
  if (checksum !== undefined && zlib.crc32 && zlib.crc32(content) !== checksum >>> 0)
    throw corrupt('a Parquet page does not match its checksum');

  // With these two codecs the library does not stop at the stated size, so a page that could go far beyond is tried here.
  const mayOverrun =
    codec === CODEC.gzip ? MAX_GZIP_RATIO * content.length > MAX_DECOMPRESSED_BYTES : codec === CODEC.brotli;
  const v2 = header.struct(PAGE.dataV2);
  const compressed = content.subarray(v2 ? v2.count(DATA_V2.definitionBytes) + v2.count(DATA_V2.repetitionBytes) : 0);
  if (!mayOverrun || compressed.length === 0 || v2?.boolean(DATA_V2.isCompressed) === false) return;
  try {
    const expand = codec === CODEC.gzip ? zlib.gunzipSync : zlib.brotliDecompressSync;
    expand(compressed, { maxOutputLength: header.count(PAGE.uncompressedSize) + 1 });
  } catch {
    throw corrupt('a Parquet page does not expand to its stated size');
  }
}
