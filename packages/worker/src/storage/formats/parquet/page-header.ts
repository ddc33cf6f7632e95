import zlib from 'node:zlib';
import { checkExpandedSize } from '../../codecs/codecs.js';
import { corrupt } from '../../stores/file-errors.js';
import type { Struct } from './thrift.js';

// Field numbers from parquet.thrift. The header of each kind of page starts with its number of values.
const PAGE = { uncompressedSize: 2, compressedSize: 3, checksum: 4, data: 5, dictionary: 7, dataV2: 8 } as const;
const DATA = { encoding: 2, definitionEncoding: 3, repetitionEncoding: 4 } as const;
const DATA_V2 = { encoding: 4, definitionBytes: 5, repetitionBytes: 6, isCompressed: 7 } as const;
const VALUE_COUNT = 1;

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

export function pageHeader(header: Struct): PageHeader {
  const [v1, v2, dictionary] = [PAGE.data, PAGE.dataV2, PAGE.dictionary].map((id) => header.struct(id));
  const [size, expandedSize] = [header.count(PAGE.compressedSize), header.count(PAGE.uncompressedSize)];
  checkExpandedSize(expandedSize);
  const entryCount = dictionary?.count(VALUE_COUNT);
  if (entryCount && entryCount > 8 * expandedSize) throw corrupt('a Parquet dictionary is too small for its values');
  const levels = (encodingId: number, sizeId: number): LevelLayout =>
    v2 ? { encoding: ENCODING.runs, size: v2.count(sizeId) } : { encoding: v1?.number(encodingId) };
  const repetitions = levels(DATA.repetitionEncoding, DATA_V2.repetitionBytes);
  const definitions = levels(DATA.definitionEncoding, DATA_V2.definitionBytes);
  return {
    size,
    expandedSize,
    checksum: header.number(PAGE.checksum),
    storedSize: v2?.boolean(DATA_V2.isCompressed) === false ? size : (repetitions.size ?? 0) + (definitions.size ?? 0),
    encoding: v2 ? v2.number(DATA_V2.encoding) : (v1 ?? dictionary)?.number(DATA.encoding),
    entryCount,
    valueCount: (v2 ?? v1)?.count(VALUE_COUNT) ?? 0,
    repetitions,
    definitions,
  };
}

export function testChecksum(content: Uint8Array, { checksum }: PageHeader): void {
  // Node has `crc32` since 20.15.
  if (checksum !== undefined && zlib.crc32 && zlib.crc32(content) !== checksum >>> 0)
    throw corrupt('a Parquet page does not match its checksum');
}
