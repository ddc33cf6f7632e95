import base64 from 'assembly:offsets';
import { inHeap, instantiateOverHeap } from '../../../memory/arena.js';
import { asWords } from '../../../memory/heap-buffer.js';
import type { TaskScope } from '../../../memory/task-scope.js';
import { corrupt } from '../../stores/file-errors.js';
import type { Body } from './body.js';
import { MAX_WINDOW_ELEMENTS, rangeReader, WindowTooLarge } from './decoder.js';

/** A window's offsets, made to count from `base`: its rows cover the content `base .. end`. */
export interface Offsets {
  readonly offsets: Int32Array;
  readonly base: number;
  readonly end: number;
}

export type OffsetReader = (body: Body, start: number, end: number) => Offsets;

/** Reads the 32- or 64-bit offsets of a node. `base` is the first one, rounded down to a multiple of `alignment`. */
export function offsetReader(scope: TaskScope, node: number, bytes: 4 | 8, alignment: number): OffsetReader {
  const read = rangeReader(scope, node, 1);
  const empty = scope.heapBuffer();
  return (body, start, end) => {
    // A column of no rows need not have its one offset.
    if (start === end) return { offsets: empty.array(Int32Array, 1).fill(0), base: 0, end: 0 };
    const count = end - start + 1;
    const words = asWords(read(body, start * bytes, (end + 1) * bytes));
    const first = bytes === 4 ? words[0] : wideOffset(words, 0);
    const last = bytes === 4 ? words[count - 1] : wideOffset(words, count - 1);
    if (first < 0 || last < first) throw disordered();
    const base = first - (first % alignment);
    if (last - base > MAX_WINDOW_ELEMENTS) throw new WindowTooLarge();
    if (!rebase(words, count, base)) throw disordered();
    return { offsets: bytes === 4 ? words : words.subarray(0, count), base, end: last };
  };
}

/** The offsets of rows that all have one size. */
export function evenOffsets(scope: TaskScope, size: number): (length: number) => Int32Array {
  const scratch = scope.heapBuffer();
  let offsets: Int32Array = new Int32Array(0);
  return (length) => {
    if (offsets.length <= length) {
      offsets = scratch.array(Int32Array, length + 1);
      for (let row = 0; row <= length; row++) offsets[row] = row * size;
    }
    return offsets.subarray(0, length + 1);
  };
}

export function evenOffsetReader(scope: TaskScope, size: number): OffsetReader {
  const offsetsOf = evenOffsets(scope, size);
  return (_body, start, end) => {
    if ((end - start) * size > MAX_WINDOW_ELEMENTS) throw new WindowTooLarge();
    return { offsets: offsetsOf(end - start), base: start * size, end: end * size };
  };
}

export const wideOffset = (words: Int32Array, index: number) =>
  words[2 * index + 1] * 2 ** 32 + (words[2 * index] >>> 0);

const disordered = () => corrupt('the offsets of an Arrow column are out of order');

type Rebase = (address: number, count: number, base: number) => number;

let loops: Readonly<Record<'rebase' | 'narrow', Rebase>> | undefined;

/** Subtracts `base`, packing the offsets into the first `count` words, and says whether they never fall. */
function rebase(words: Int32Array, count: number, base: number): boolean {
  const isWide = words.length > count;
  if (inHeap(words)) {
    loops ??= instantiateOverHeap<NonNullable<typeof loops>>(Buffer.from(base64, 'base64'));
    return (isWide ? loops.narrow : loops.rebase)(words.byteOffset, count, base) !== 0;
  }
  let previous = base;
  for (let i = 0; i < count; i++) {
    const offset = isWide ? wideOffset(words, i) : words[i];
    if (offset < previous) return false;
    previous = offset;
    words[i] = offset - base;
  }
  return true;
}
