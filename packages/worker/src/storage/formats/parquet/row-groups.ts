import { unsupported } from '#planner/errors';
import { decodeUtf8 } from '../../../columns/utf8.js';
import { corrupt } from '../../stores/file-errors.js';
import type { Summary } from '../may-match.js';
import { CHUNK, CHUNK_METADATA, CODEC, FILE, metadataOf, pageRange, ROW_GROUP } from './footer.js';
import type { Struct } from './thrift.js';

/** Some bytes of the file. */
export interface Place {
  readonly start: number;
  readonly size: number;
}

/** The pages of one column in one row group. */
export interface Chunk extends Place {
  readonly codec: number;
  readonly valueCount: number;
  readonly uncompressedSize: number;
  /** For the filters that only the task will know. */
  readonly summary?: Summary;
  readonly offsetIndex?: Place;
  readonly columnIndex?: Place;
}

/** Plain data, with the chunks of only the columns that are read. */
export interface RowGroup {
  readonly rowsBefore: number;
  readonly rowCount: number;
  readonly chunks: readonly Chunk[];
}

/** Rows `start .. end` of a row group. */
export interface Stretch {
  readonly group: RowGroup;
  readonly start: number;
  readonly end: number;
}

/** A row group as the footer has it, with the metadata of every column. */
export interface StoredRowGroup {
  readonly rowsBefore: number;
  readonly rowCount: number;
  readonly columns: readonly Struct[];
  /** What the footer has around each column's metadata. */
  readonly chunks: readonly Struct[];
  /** fastparquet's dictionaries are pandas' categories, whose bounds are the first and the last in any order. */
  readonly hasCategoryBounds: boolean;
}

/** What a value takes once decoded, at the least, on average over the types. */
const VALUE_BYTES = 4;

export function storedRowGroups(footer: Struct, columnCount: number): StoredRowGroup[] {
  let rowsBefore = 0;
  const hasCategoryBounds = decodeUtf8(footer.bytes(FILE.createdBy) ?? new Uint8Array(0)).startsWith('fastparquet');
  const groups = footer.structs(FILE.rowGroups).map((group) => {
    const chunks = group.structs(ROW_GROUP.columns);
    if (chunks.length !== columnCount) throw corrupt('a Parquet row group does not have the columns of its schema');
    if (chunks.some((chunk) => chunk.bytes(CHUNK.filePath)?.length))
      throw unsupported('Parquet files whose columns are kept in other files');
    const columns = chunks.map(metadataOf);
    const rowCount = group.count(ROW_GROUP.rowCount);
    if (columns.some((column) => column.count(CHUNK_METADATA.valueCount) < rowCount))
      throw corrupt('a Parquet column has fewer values than its row group has rows');
    rowsBefore += rowCount;
    return { rowsBefore: rowsBefore - rowCount, rowCount, columns, chunks, hasCategoryBounds };
  });
  // Some writers leave the file's own count at 0.
  if ((footer.count(FILE.rowCount) || rowsBefore) !== rowsBefore)
    throw corrupt('the row groups of the Parquet file do not add up to its number of rows');
  return groups.filter(({ rowCount }) => rowCount > 0);
}

export function chunkOf(metadata: Struct): Chunk {
  const { start, end } = pageRange(metadata);
  const codec = metadata.count(CHUNK_METADATA.codec);
  if (codec === CODEC.lzo) throw unsupported('Parquet files compressed with LZO');
  return {
    start,
    size: end - start,
    codec,
    valueCount: metadata.count(CHUNK_METADATA.valueCount),
    uncompressedSize: metadata.count(CHUNK_METADATA.uncompressedSize),
  };
}

/** Where a chunk's page index is, if it has one. */
export function indexOf(chunk: Struct): Pick<Chunk, 'offsetIndex' | 'columnIndex'> {
  const place = ({ offset, size }: { offset: number; size: number }) =>
    chunk.number(offset) && chunk.number(size) ? { start: chunk.count(offset), size: chunk.count(size) } : undefined;
  return { offsetIndex: place(CHUNK.offsetIndex), columnIndex: place(CHUNK.columnIndex) };
}

/** About how many bytes the rows take once decoded. */
export const decodedSize = ({ rowCount, chunks }: RowGroup) =>
  chunks.reduce((sum, chunk) => sum + chunk.uncompressedSize + VALUE_BYTES * chunk.valueCount, rowCount);
