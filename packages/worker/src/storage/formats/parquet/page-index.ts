// The optional index of a column chunk's pages: where each one starts, and its statistics.
import type { ByteSource } from '../../stores/file-bytes.js';
import { corrupt } from '../../stores/file-errors.js';
import type { Summary, Test } from '../may-match.js';
import type { Chunk, Place, Stretch } from './row-groups.js';
import type { ParquetField } from './schema.js';
import { summaryOf } from './statistics.js';
import { Struct, ThriftEnd, ThriftReader } from './thrift.js';

// Field numbers from parquet.thrift.
const OFFSET_INDEX = { locations: 1 } as const;
const LOCATION = { position: 1, firstRow: 3 } as const;
const COLUMN_INDEX = { isNull: 1, min: 2, max: 3, nullCounts: 5 } as const;

export interface PageLocation {
  readonly position: number;
  readonly firstRow: number;
}

const damaged = () => corrupt('the page index of a Parquet column is damaged');

function readIndex(bytes: ByteSource, place: Place | undefined): Struct {
  try {
    return place ? new ThriftReader(bytes.read(place.start, place.size)).struct() : new Struct();
  } catch (error) {
    throw error instanceof ThriftEnd ? damaged() : error;
  }
}

/** None if the file does not list them. */
export function readPageLocations(bytes: ByteSource, chunk: Chunk): PageLocation[] {
  const locations = readIndex(bytes, chunk.offsetIndex)
    .structs(OFFSET_INDEX.locations)
    .map((each) => ({ position: each.count(LOCATION.position), firstRow: each.count(LOCATION.firstRow) }));
  if (locations.some(({ firstRow }, i) => (i === 0 ? firstRow !== 0 : firstRow < locations[i - 1].firstRow)))
    throw damaged();
  return locations;
}

interface PageSummary {
  /** The row after its last. */
  readonly end: number;
  readonly summary: Summary | undefined;
}

/** The last page first. */
function summarizePages(bytes: ByteSource, field: ParquetField, chunk: Chunk, rowCount: number): PageSummary[] {
  const index = readIndex(bytes, chunk.columnIndex);
  const isNull = index.booleans(COLUMN_INDEX.isNull);
  const locations = isNull.length > 1 ? readPageLocations(bytes, chunk) : [];
  if (locations.length < 2 || locations.length !== isNull.length) return [{ end: rowCount, summary: chunk.summary }];
  const [mins, maxes] = [index.binaries(COLUMN_INDEX.min), index.binaries(COLUMN_INDEX.max)];
  const nullCounts = index.numbers(COLUMN_INDEX.nullCounts);
  return locations
    .map(({ firstRow }, page) => {
      const end = locations[page + 1]?.firstRow ?? rowCount;
      // A page without bounds has empty ones.
      const bounds = isNull[page] || !maxes[page]?.length ? {} : { min: mins[page], max: maxes[page] };
      return { end, summary: summaryOf(field, { ...bounds, nullCount: nullCounts[page] }, end - firstRow) };
    })
    .reverse();
}

/** Those parts of a stretch whose pages may pass the test. `chunkOf` gives a leaf's chunk in its row group. */
export function matchingParts(
  bytes: ByteSource,
  stretch: Stretch,
  test: Test<ParquetField>,
  chunkOf: (field: ParquetField) => Chunk,
): Stretch[] {
  const parts: Stretch[] = [];
  const { group } = stretch;
  const pagesByField = new Map<ParquetField, PageSummary[]>();
  for (let start = stretch.start; start < stretch.end; ) {
    let { end } = stretch;
    const mayMatch = test((field) => {
      const pages = pagesByField.get(field) ?? summarizePages(bytes, field, chunkOf(field), group.rowCount);
      pagesByField.set(field, pages);
      while (pages[pages.length - 1].end <= start) pages.pop();
      const page = pages[pages.length - 1];
      end = Math.min(end, page.end);
      return page.summary;
    });
    const last = parts.at(-1);
    if (mayMatch && last?.end === start) parts[parts.length - 1] = { ...last, end };
    else if (mayMatch) parts.push({ group, start, end });
    start = end;
  }
  return parts;
}
