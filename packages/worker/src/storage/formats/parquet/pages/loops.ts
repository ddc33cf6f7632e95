import base64 from 'assembly:parquet';
import { instantiateOverHeap } from '../../../../memory/arena.js';
import type { HeapBuffer } from '../../../../memory/heap-buffer.js';
import { corrupt } from '../../../stores/file-errors.js';

/** See assembly/parquet. A function that checks its input returns 0 for a fault. */
interface PageLoops {
  readPageHeader(input: number, size: number, out: number): number;
  expandLevels(input: number, end: number, most: number, count: number, out: number): number;
  expandIndices(cursor: number, end: number, width: number, count: number, out: number): number;
  allBelow(words: number, count: number, limit: number): number;
  unpackFlags(bits: number, count: number, out: number): void;
  expandDeltas(input: number, end: number, width: number, count: number, out: number): number;
  measureJoined(prefixes: number, suffixes: number, count: number, available: number, width: number): number;
  joinStrings(prefixes: number, suffixes: number, count: number, bytes: number, width: number, out: number): void;
  joinStreams(streams: number, width: number, count: number, out: number): void;
  countAtLeast(levels: number, count: number, least: number): number;
  findRowStart(repetitions: number, count: number, rows: number): number;
  flagRows(rows: number, count: number, flags: number, length: number): void;
  pickLevels(repetitions: number, levels: number, count: number, defined: number, flag: number, picks: number): number;
  markSlots(
    repetitions: number,
    definitions: number,
    count: number,
    depth: number,
    reached: number,
    defined: number,
    validity: number,
    offsets: number,
  ): number;
  locateStrings(input: number, end: number, count: number, addresses: number): number;
  measureStrings(addresses: number, count: number): number;
  copyStrings(addresses: number, count: number, out: number, size: number): void;
  gather(source: number, width: number, indices: number, count: number, out: number): void;
  spread(values: number, width: number, present: number, validity: number, slots: number): void;
  fillNulls(words: number, validity: number, slots: number, value: number): void;
  narrowIntegers(words: number, width: number, count: number, out: number): void;
  widenIntegers(words: number, count: number, out: number): void;
  readDecimals(values: number, width: number, offsets: number, count: number, out: number, outWidth: number): number;
}

let loops: PageLoops | undefined;

export function pageLoops(): PageLoops {
  loops ??= instantiateOverHeap<PageLoops>(Buffer.from(base64, 'base64'));
  return loops;
}

/** Makes room for `size` bytes, keeping the first `keep`, and gives their address. */
export function room(buffer: HeapBuffer, size: number, keep = 0): number {
  if (size > buffer.capacity || buffer.address === 0) buffer.reserve(size, keep);
  return buffer.address;
}

/** Makes room for `size` bytes after the first `kept`, and gives their address. */
export const roomAfter = (buffer: HeapBuffer, kept: number, size: number) => room(buffer, kept + size, kept) + kept;

export function check(isSound: boolean | number, fault: string): asserts isSound {
  if (!isSound) throw corrupt(`a Parquet ${fault}`);
}
