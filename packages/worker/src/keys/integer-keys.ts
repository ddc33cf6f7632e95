// Keys of one or two words, and their way into the arena for loops in WebAssembly to read.
import { type DataType, isFloating } from '#planner/types/data-type';
import { type Column, type FixedColumn, widthOf } from '../columns/column.js';
import { HeapBuffer, viewAs } from '../memory/heap-buffer.js';
import { keyLoops, WINDOW_BYTES } from '../wasm/key-loops.js';

const WINDOW_ROWS = WINDOW_BYTES / 8;

const keySpace = new HeapBuffer();
const validitySpace = new HeapBuffer();
const boundsSpace = new HeapBuffer();

/** Whether the type is stored as integers of up to 64 bits, as dates, times and short decimals are too. */
export const isIntegerKey = (type: DataType) => (widthOf(type) === 1 && !isFloating(type)) || widthOf(type) === 2;

/** The first `count` rows as words, borrowed until the next call. Narrower integers are widened. */
export function keyWords({ values }: FixedColumn, count: number): Int32Array {
  if (values instanceof Int32Array) return values;
  const words = keySpace.ints(count);
  words.set(values.subarray(0, count));
  return words;
}

/** Visits the first `count` rows a window at a time, by address. `validity` is 0 when no row is NULL. */
export function forEachKeyWindow(
  column: Column,
  count: number,
  visit: (keys: number, width: number, validity: number, count: number, first: number) => void,
): void {
  const { type, values, validity } = column as FixedColumn;
  const width = widthOf(type);
  for (let first = 0; first < count; first += WINDOW_ROWS) {
    const end = Math.min(count, first + WINDOW_ROWS);
    const window: FixedColumn = {
      layout: 'fixed',
      type,
      length: end - first,
      validity: null,
      values: values.subarray(first * width, end * width),
    };
    const bits = validity ? validitySpace.addressOf(validity.subarray(first >> 3, (end + 7) >> 3)) : 0;
    visit(keySpace.addressOf(keyWords(window, window.length)), width, bits, window.length, first);
  }
}

export interface Bounds {
  readonly least: bigint;
  readonly greatest: bigint;
}

/** Undefined when all the rows are NULL. */
export function boundsOf(column: Column, count = column.length): Bounds | undefined {
  const bounds = viewAs<BigInt64Array>(BigInt64Array, boundsSpace.reserve(16));
  bounds.set([2n ** 63n - 1n, -(2n ** 63n)]);
  forEachKeyWindow(column, count, (keys, width, validity, rows) =>
    keyLoops().widenBounds(keys, width, validity, rows, bounds.byteOffset),
  );
  const [least, greatest] = bounds;
  return least <= greatest ? { least, greatest } : undefined;
}
