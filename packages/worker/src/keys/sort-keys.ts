// Normalised keys: bytes whose plain order is the order of the rows. No key is the start of another.
import type { BytesColumn } from '../columns/column.js';

/** Compares key `i` of one column with key `j` of another. */
export function compareKeys(a: BytesColumn, i: number, b: BytesColumn, j: number): number {
  const left = a.bytes;
  const right = b.bytes;
  const leftEnd = a.offsets[i + 1];
  const rightEnd = b.offsets[j + 1];
  let x = a.offsets[i];
  let y = b.offsets[j];
  for (; x < leftEnd && y < rightEnd; x++, y++) if (left[x] !== right[y]) return left[x] - right[y];
  return leftEnd - x - (rightEnd - y);
}

/** The first of the sorted keys from `start` on that is after key `j` of `bound` or, unless `inclusive`, equal to it. */
export function searchKeys(
  keys: BytesColumn,
  start: number,
  bound: BytesColumn,
  j: number,
  inclusive: boolean,
): number {
  let low = start;
  let high = keys.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    const order = compareKeys(keys, middle, bound, j);
    if (order < 0 || (inclusive && order === 0)) low = middle + 1;
    else high = middle;
  }
  return low;
}
