import zlib from 'node:zlib';
import { checkExpandedSize } from '../../codecs/codecs.js';
import { corrupt } from '../../stores/file-errors.js';

// Field numbers from parquet.thrift. The header of each kind of page starts with its number of values.
export const PAGE = { uncompressedSize: 2, compressedSize: 3, checksum: 4, data: 5, dictionary: 7, dataV2: 8 } as const;
const DATA = { encoding: 2, definitionEncoding: 3, repetitionEncoding: 4 } as const;
const DATA_V2 = { encoding: 4, definitionBytes: 5, repetitionBytes: 6, isCompressed: 7 } as const;
export const VALUE_COUNT = 1;
/** See assembly/parquet/page-header.ts. */
const FIELDS = 16;
export const HEADER_FIELDS = FIELDS * FIELDS;

export const ENCODING = {
  plain: 0,
  plainDictionary: 2,
  runs: 3,
  bitPacked: 4,
  deltas: 5,
  deltaLengths: 6,
  deltaStrings: 7,
  runsDictionary: 8,
  splitStreams: 9,
} as const;

/** How a data page stores one kind of level. Without a size, that comes first in the content. */
export interface LevelLayout {
  readonly encoding: number | undefined;
  readonly size?: number;
}

export interface PageHeader {
  /** Of its content in the file. */
  readonly position: number;
  readonly size: number;
  readonly expandedSize: number;
  readonly checksum: number | undefined;
  /** The bytes at its start that are not compressed. */
  readonly storedSize: number;
  readonly encoding: number | undefined;
  /** Of a dictionary page. */
  readonly entryCount: number | undefined;
  /** Of a data page: its values with the NULLs and empty lists among them. */
  readonly valueCount: number;
  readonly repetitions: LevelLayout;
  readonly definitions: LevelLayout;
}

/** `fields` are those that `readPageHeader` found. */
export function pageHeader(fields: Float64Array, position: number): PageHeader {
  const v2 = has(fields, PAGE.dataV2);
  const own = v2 ? PAGE.dataV2 : has(fields, PAGE.data) ? PAGE.data : PAGE.dictionary;
  const size = count(fields, 0, PAGE.compressedSize);
  const expandedSize = count(fields, 0, PAGE.uncompressedSize);
  checkExpandedSize(expandedSize);
  const entryCount = has(fields, PAGE.dictionary) ? count(fields, PAGE.dictionary, VALUE_COUNT) : undefined;
  if (entryCount && entryCount > 8 * expandedSize) throw corrupt('a Parquet dictionary is too small for its values');
  const levels = (encodingId: number, sizeId: number): LevelLayout =>
    v2
      ? { encoding: ENCODING.runs, size: count(fields, own, sizeId) }
      : { encoding: number(fields, PAGE.data, encodingId), size: undefined };
  const repetitions = levels(DATA.repetitionEncoding, DATA_V2.repetitionBytes);
  const definitions = levels(DATA.definitionEncoding, DATA_V2.definitionBytes);
  const isStored = number(fields, PAGE.dataV2, DATA_V2.isCompressed) === 0;
  return {
    position,
    size,
    expandedSize,
    checksum: number(fields, 0, PAGE.checksum),
    storedSize: isStored ? size : (repetitions.size ?? 0) + (definitions.size ?? 0),
    encoding: number(fields, own, v2 ? DATA_V2.encoding : DATA.encoding),
    entryCount,
    valueCount: own === PAGE.dictionary ? 0 : count(fields, own, VALUE_COUNT),
    repetitions,
    definitions,
  };
}

const has = (fields: Float64Array, struct: number) => fields[FIELDS * struct] === 1;

function number(fields: Float64Array, struct: number, id: number): number | undefined {
  const value = fields[FIELDS * struct + id];
  return Number.isNaN(value) ? undefined : value | 0;
}

function count(fields: Float64Array, struct: number, id: number): number {
  const value = fields[FIELDS * struct + id];
  if (value >= 0 && value < 2 ** 31) return value | 0;
  throw corrupt('the Parquet metadata lacks a size or a position');
}

export function testChecksum(content: Uint8Array, { checksum }: PageHeader): void {
  // Node has `crc32` since 20.15.
  if (checksum !== undefined && zlib.crc32 && zlib.crc32(content) !== checksum >>> 0)
    throw corrupt('a Parquet page does not match its checksum');
}
