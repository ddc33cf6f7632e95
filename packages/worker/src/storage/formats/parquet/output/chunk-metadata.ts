// What the footer and the page index say of a column chunk. Field numbers are those of parquet.thrift.
import { encodeUtf8 } from '../../../../columns/utf8.js';
import { CHUNK, CHUNK_METADATA } from '../footer.js';
import { encodeThrift, Struct } from '../thrift.js';
import { encodeBounds, type Summary } from './bounds.js';
import { type Chunk, ENCODING, PAGE_TYPE } from './chunk-encoder.js';
import type { IndexedChunk } from './footer-builder.js';
import type { OutputLeaf } from './stored-schema.js';

const UNORDERED = 0;
const NO_BYTES = new Uint8Array(0);

/** `start` is where the chunk's pages go in the file. */
export function describeChunk(leaf: OutputLeaf, chunk: Chunk, summary: Summary, codec: number, start: number) {
  const { dictionary, pages } = chunk;
  const dataStart = start + (dictionary?.bytes.length ?? 0);
  let [end, size, entryCount] = [dataStart, dictionary?.uncompressedSize ?? 0, 0];
  const locations = pages.map((page) => {
    const location = new Struct().setInt64(1, end).setInt32(2, page.bytes.length).setInt64(3, page.firstRow);
    end += page.bytes.length;
    size += page.uncompressedSize;
    entryCount += page.entryCount;
    return location;
  });
  const pageCounts = dictionary
    ? [pageCount('dictionary', ENCODING.plain, 1), pageCount('data', ENCODING.dictionary, pages.length)]
    : [pageCount('data', ENCODING.plain, pages.length)];
  const encodings = [ENCODING.plain, ENCODING.runs, ...(dictionary ? [ENCODING.dictionary] : [])];
  const metadata = new Struct()
    .setInt32(CHUNK_METADATA.physical, leaf.physical)
    .setList(CHUNK_METADATA.encodings, 'int32', encodings)
    .setList(CHUNK_METADATA.path, 'bytes', leaf.path.map(encodeUtf8))
    .setInt32(CHUNK_METADATA.codec, codec)
    .setInt64(CHUNK_METADATA.valueCount, entryCount)
    .setInt64(CHUNK_METADATA.uncompressedSize, size)
    .setInt64(CHUNK_METADATA.compressedSize, end - start)
    .setInt64(CHUNK_METADATA.dataOffset, dataStart);
  if (dictionary) metadata.setInt64(CHUNK_METADATA.dictionaryOffset, start);
  metadata.setStruct(CHUNK_METADATA.statistics, statistics(leaf, summary));
  metadata.setStructs(CHUNK_METADATA.pageCounts, pageCounts);
  const struct = new Struct().setInt64(CHUNK.fileOffset, 0).setStruct(CHUNK.metadata, metadata);
  const indexed: IndexedChunk = {
    struct,
    offsetIndex: new Struct().setStructs(1, locations),
    columnIndex: columnIndex(leaf, chunk),
  };
  return { indexed, size, end };
}

const pageCount = (type: keyof typeof PAGE_TYPE, encoding: number, count: number) =>
  new Struct().setInt32(1, PAGE_TYPE[type]).setInt32(2, encoding).setInt32(3, count);

function statistics(leaf: OutputLeaf, summary: Summary): Struct {
  const struct = new Struct().setInt64(3, summary.nullCount);
  const bounds = encodeBounds(summary.bounds, leaf);
  if (!bounds) return struct;
  return struct
    .setBytes(5, bounds.max)
    .setBytes(6, bounds.min)
    .setBoolean(7, bounds.isExact)
    .setBoolean(8, bounds.isExact);
}

/** It needs the bounds of every page that has values. */
function columnIndex(leaf: OutputLeaf, { pages }: Chunk): Uint8Array | undefined {
  const bounds = pages.map((page) => encodeBounds(page.bounds, leaf));
  if (pages.some((page, index) => page.bounds !== 'none' && !bounds[index])) return undefined;
  const [areNull, nullCounts] = [bounds.map((each) => !each), pages.map((page) => page.nullCount)];
  const [mins, maxes] = [bounds.map((each) => each?.min ?? NO_BYTES), bounds.map((each) => each?.max ?? NO_BYTES)];
  return encodeThrift(
    new Struct()
      .setList(1, 'boolean', areNull)
      .setList(2, 'bytes', mins)
      .setList(3, 'bytes', maxes)
      .setInt32(4, UNORDERED)
      .setList(5, 'int64', nullCounts),
  );
}
