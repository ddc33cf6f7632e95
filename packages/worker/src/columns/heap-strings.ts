// The way of a string column into the arena, a window at a time, for loops in WebAssembly to read.
import { HeapBuffer } from '../memory/heap-buffer.js';
import { WINDOW_BYTES } from '../wasm/key-loops.js';
import type { BytesColumn } from './column.js';

const offsetSpace = new HeapBuffer();
const byteSpace = new HeapBuffer();

/** The addresses of some rows' offsets, and of the byte from which those count. */
export interface HeapStrings {
  readonly offsets: number;
  readonly bytes: number;
}

export const fitsWindow = ({ offsets }: Pick<BytesColumn, 'offsets'>, start: number, end: number) =>
  offsets[end] - offsets[start] <= WINDOW_BYTES && 4 * (end - start) <= WINDOW_BYTES;

/** Good until the next call. The rows must fit a window, unless they are in the heap already. */
export function heapStrings(
  { offsets, bytes }: Pick<BytesColumn, 'offsets' | 'bytes'>,
  start: number,
  end: number,
): HeapStrings {
  return {
    offsets: offsetSpace.addressOf(offsets.subarray(start, end + 1)),
    bytes: byteSpace.addressOf(bytes.subarray(offsets[start], offsets[end])) - offsets[start],
  };
}

/** Visits the rows `start .. end` a window at a time. Of a value that is larger than a window, it shows the start. */
export function forEachWindow(
  column: BytesColumn,
  start: number,
  end: number,
  visit: (strings: HeapStrings, start: number, count: number) => void,
): void {
  if (fitsWindow(column, start, end)) visit(heapStrings(column, start, end), start, end - start);
  else if (end - start === 1) {
    const bytes = column.bytes.subarray(column.offsets[start]);
    visit(heapStrings({ offsets: Int32Array.of(0, WINDOW_BYTES), bytes }, 0, 1), start, 1);
  } else {
    const middle = (start + end) >>> 1;
    forEachWindow(column, start, middle, visit);
    forEachWindow(column, middle, end, visit);
  }
}
