// The WebAssembly loops that hash, pack and gather keys, and the way of their arguments into the heap.
import base64 from 'assembly:keys';
import { heapMemory, inHeap } from '../memory/arena.js';

interface KeyLoops {
  anyNegative(values: number, count: number): number;
  widenBounds(keys: number, width: number, validity: number, count: number, bounds: number): void;
  setBits(keys: number, width: number, validity: number, count: number, least: bigint, blocks: number): void;
  countBits(blocks: number, blockCount: number): number;
  rankKeys(
    keys: number,
    width: number,
    count: number,
    least: bigint,
    blocks: number,
    blockCount: number,
    out: number,
  ): void;
  selectFound(ids: number, first: number, end: number, rows: number, found: number): number;
  gatherBits(validity: number, rows: number, count: number, out: number): void;
  gatherValues(values: number, size: number, rows: number, count: number, out: number): void;
  lookUp(keys: number, width: number, count: number, index: number, base: number, range: number, out: number): void;
  selectRows(flags: number, validity: number, count: number, rows: number): number;
  countSelected(flags: number, validity: number, count: number): number;
  sortRows(targets: number, count: number, starts: number, targetCount: number, rows: number): void;
  gatherStrings(
    offsets: number,
    bytes: number,
    rows: number,
    count: number,
    base: number,
    out: number,
    room: number,
    isCached: boolean,
  ): number;
  shiftOffsets(offsets: number, count: number, shift: number, out: number): void;
  hashStrings(offsets: number, bytes: number, count: number, hashes: number): void;
  differStrings(
    offsets: number,
    bytes: number,
    storedOffsets: number,
    storedBytes: number,
    ids: number,
    rows: number,
    count: number,
  ): void;
  appendDigits(keys: number, width: number, count: number, least: number, radix: number, places: number): void;
  packDoubles(values: number, count: number, out: number, stride: number): void;
  packStrings(offsets: number, bytes: number, count: number, out: number, stride: number): number;
  packWords(values: number, width: number, count: number, out: number, stride: number): void;
}

let compiled: WebAssembly.Module | undefined;
let overHeap: unknown;

/** The module's exports over a memory of the caller's, or else over the heap. */
export function instantiateKeys<Exports>(memory?: WebAssembly.Memory): Exports {
  compiled ??= new WebAssembly.Module(Buffer.from(base64, 'base64'));
  if (memory) return new WebAssembly.Instance(compiled, { env: { memory } }).exports as Exports;
  overHeap ??= instantiateKeys(heapMemory());
  return overHeap as Exports;
}

export const keyLoops = () => instantiateKeys<KeyLoops>();

/** The most bytes of a column that are copied into the heap at a time. */
export const WINDOW_BYTES = 2 ** 20;

/** Whether a loop over so many rows repays a call into WebAssembly, and its arrays fit a window. */
export const suitsLoops = (count: number) => count >= 64 && 16 * count <= WINDOW_BYTES;

/** Whether it pays to have a loop over `count` rows read this at random, which may take copying it into the heap. */
export const suitsTable = (table: ArrayBufferView, count: number) =>
  inHeap(table) || table.byteLength <= Math.min(WINDOW_BYTES, 32 * count);
