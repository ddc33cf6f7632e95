import base64 from 'assembly:parquet';
import { instantiateOverHeap } from '../../../../memory/arena.js';

type Convert = (values: number, width: number, count: number, out: number) => void;

/** See assembly/parquet. A function that checks its input returns 0 for a fault. */
interface PageLoops {
  expandLevels(input: number, end: number, most: number, count: number, out: number): number;
  expandIndices(input: number, end: number, limit: number, count: number, out: number): number;
  unpackFlags(bits: number, count: number, out: number): void;
  countAtLeast(levels: number, count: number, least: number): number;
  findRowStart(repetitions: number, count: number, rows: number): number;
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
  gather(dictionary: number, width: number, indices: number, count: number, out: number): void;
  spread(values: number, width: number, present: number, validity: number, slots: number): void;
  packFlags: Convert;
  narrowIntegers: Convert;
  widenDecimals: Convert;
}

let loops: PageLoops | undefined;

export function pageLoops(): PageLoops {
  loops ??= instantiateOverHeap<PageLoops>(Buffer.from(base64, 'base64'));
  return loops;
}
