// What the planner may estimate a column by: each row group's bounds, and the size of one group's dictionary.
import type { InputFile } from '#planner/plan/source';
import { withFile } from '../../stores/file-bytes.js';
import type { ColumnPart } from '../format.js';
import { CHUNK_METADATA, pageRange } from './footer.js';
import { PAGE, VALUE_COUNT } from './page-header.js';
import type { StoredRowGroup } from './row-groups.js';
import type { ParquetField } from './schema.js';
import { STATISTICS, summarize } from './statistics.js';
import { type Struct, ThriftEnd, ThriftReader } from './thrift.js';

/** More than the header of a dictionary page takes. */
const HEADER_BYTES = 64;
/** Writers give a dictionary up at a megabyte, so one that is nearly so large may lack most of the values. */
const FULL_DICTIONARY_BYTES = 1_000_000;

export function columnParts(
  file: InputFile,
  field: ParquetField,
  groups: readonly StoredRowGroup[],
  countsDistinct: boolean,
): ColumnPart[] {
  const { leaf } = field;
  if (!leaf) return [];
  const asNumber = (bound: unknown) => (bound === undefined || bound instanceof Uint8Array ? undefined : Number(bound));
  return groups.map((group, index) => {
    const chunk = group.columns[leaf.column];
    const statistics = chunk.struct(CHUNK_METADATA.statistics);
    const { min, max } = summarize(field, group) ?? {};
    const counted = countsDistinct && index === 0;
    return {
      rows: group.rowCount,
      nulls: statistics?.number(STATISTICS.nullCount) ?? 0,
      min: asNumber(min),
      max: asNumber(max),
      distinct: counted ? statistics?.number(STATISTICS.distinctCount) || dictionarySize(file, chunk) : undefined,
    };
  });
}

function dictionarySize(file: InputFile, chunk: Struct): number | undefined {
  const { start, end } = pageRange(chunk);
  const bytes = withFile(file, (source) => source.read(start, Math.min(HEADER_BYTES, end - start)));
  try {
    const header = new ThriftReader(bytes).struct();
    if (header.count(PAGE.uncompressedSize) >= FULL_DICTIONARY_BYTES) return undefined;
    return header.struct(PAGE.dictionary)?.count(VALUE_COUNT);
  } catch (error) {
    // The longer header is that of a data page, with its own statistics.
    if (error instanceof ThriftEnd) return undefined;
    throw error;
  }
}
