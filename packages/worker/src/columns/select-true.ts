import { HeapBuffer } from '../memory/heap-buffer.js';
import { keyLoops, suitsLoops } from '../wasm/key-loops.js';
import { type FixedColumn, isValid } from './column.js';

const flagSpace = new HeapBuffer();
const validitySpace = new HeapBuffer();
const rowSpace = new HeapBuffer();

/** Writes the rows that are true, and returns their number. */
export function selectTrue(column: FixedColumn, rows: Int32Array): number {
  const { values, validity, length } = column;
  let count = 0;
  if (suitsLoops(length)) {
    const found = rowSpace.ints(length);
    const bits = validity ? validitySpace.addressOf(validity) : 0;
    count = keyLoops().selectRows(flagSpace.addressOf(values), bits, length, found.byteOffset);
    rows.set(found.subarray(0, count));
  } else for (let row = 0; row < length; row++) if (values[row] === 1 && isValid(column, row)) rows[count++] = row;
  return count;
}

export function countTrue({ values, validity }: FixedColumn, count: number): number {
  const bits = validity ? validitySpace.addressOf(validity) : 0;
  return keyLoops().countSelected(flagSpace.addressOf(values), bits, count);
}
