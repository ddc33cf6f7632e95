import { MAX_DECOMPRESSED_BYTES } from '../../../codecs/codecs.js';
import { corrupt } from '../../../stores/file-errors.js';
import { CODEC } from '../footer.js';
import { type PageHeader, pageHeader, testChecksum } from '../page-header.js';
import { expandWithZlib } from '../pages/expand.js';
import type { Chunk } from '../row-groups.js';
import { ThriftEnd, ThriftReader } from '../thrift.js';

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
    const end = reader.position + header.size;
    if (end > pages.length) throw corrupt('a Parquet page runs past the end of its column');
    if (header.entryCount) entryBytes = header.expandedSize / header.entryCount;
    checkContent(pages.subarray(reader.position, end), header, chunk.codec);
    valueCount += header.valueCount;
    reader.position = end;
  }
  if (valueCount !== chunk.valueCount) throw corrupt('the pages of a Parquet column do not hold its number of values');
  return entryBytes * valueCount;
}

function readHeader(reader: ThriftReader): PageHeader {
  try {
    return pageHeader(reader.struct());
  } catch (error) {
    throw error instanceof ThriftEnd ? corrupt('a Parquet page header ends too soon') : error;
  }
}

function checkContent(content: Uint8Array, header: PageHeader, codec: number): void {
  testChecksum(content, header);
  // With these two codecs the library does not stop at the stated size, so a page that could go far beyond is tried here.
  const mayOverrun =
    codec === CODEC.gzip ? MAX_GZIP_RATIO * content.length > MAX_DECOMPRESSED_BYTES : codec === CODEC.brotli;
  const compressed = content.subarray(header.storedSize);
  if (mayOverrun && compressed.length > 0) expandWithZlib(codec, compressed, header.expandedSize);
}
