import zlib from 'node:zlib';
import { checkExpandedSize } from '../codecs.js';
import { corrupt } from '../file-errors.js';
import type { Chunk } from './row-groups.js';
import { type Struct, ThriftEnd, ThriftReader } from './thrift.js';

// Field numbers from parquet.thrift. The header of each kind of page starts with its number of values.
const PAGE = { uncompressedSize: 2, compressedSize: 3, checksum: 4, data: 5, dictionary: 7, dataV2: 8 } as const;
const VALUE_COUNT = 1;

/** The library allocates whatever a page header claims, and tests no checksums. So the headers are looked over first. */
export function checkPages(pages: Uint8Array, chunk: Chunk): void {
  const reader = new ThriftReader(pages);
  let valueCount = 0;
  while (reader.position < pages.length) {
    const header = readHeader(reader);
    const expandedSize = header.count(PAGE.uncompressedSize);
    checkExpandedSize(expandedSize);
    const end = reader.position + header.count(PAGE.compressedSize);
    if (end > pages.length) throw corrupt('a Parquet page runs past the end of its column');
    if ((header.struct(PAGE.dictionary)?.count(VALUE_COUNT) ?? 0) > 8 * expandedSize)
      throw corrupt('a Parquet dictionary is too small for its values');
    const checksum = header.number(PAGE.checksum);
    // Node has `crc32` since 20.15.
    if (checksum !== undefined && zlib.crc32 && zlib.crc32(pages.subarray(reader.position, end)) !== checksum >>> 0)
      throw corrupt('a Parquet page does not match its checksum');
    valueCount += (header.struct(PAGE.data) ?? header.struct(PAGE.dataV2))?.count(VALUE_COUNT) ?? 0;
    reader.position = end;
  }
  if (valueCount !== chunk.valueCount) throw corrupt('the pages of a Parquet column do not hold its number of values');
}

function readHeader(reader: ThriftReader): Struct {
  try {
    return reader.struct();
  } catch (error) {
    throw error instanceof ThriftEnd ? corrupt('a Parquet page header ends too soon') : error;
  }
}
