import {
  type BytesColumn,
  type Column,
  type FixedColumn,
  isValid,
  type ListColumn,
  type StructColumn,
  widthOf,
} from '../columns/column.js';
import { compareBytes } from '../columns/utf8.js';
import { compareDoubles } from './compare-values.js';

/** Spark's ascending order of `a[i]` and `b[j]`, which have one type, with NULL first. Nothing is boxed. */
export function compareRows(a: Column, i: number, b: Column, j: number): number {
  const aValid = isValid(a, i);
  const bValid = isValid(b, j);
  if (!aValid || !bValid) return Number(aValid) - Number(bValid);
  switch (a.layout) {
    case 'fixed':
      return compareFixed(a, i, b as FixedColumn, j);
    case 'bytes': {
      const { bytes, offsets } = b as BytesColumn;
      return compareBytes(a.bytes, a.offsets[i], a.offsets[i + 1], bytes, offsets[j], offsets[j + 1]);
    }
    case 'list':
      return (a.type.kind === 'map' ? compareMaps : compareArrays)(a, i, b as ListColumn, j);
    case 'struct':
      for (let field = 0; field < a.children.length; field++) {
        const order = compareRows(a.children[field], i, (b as StructColumn).children[field], j);
        if (order !== 0) return order;
      }
      return 0;
  }
}

function compareFixed(a: FixedColumn, i: number, b: FixedColumn, j: number): number {
  const width = widthOf(a.type);
  if (width === 1) return compareDoubles(a.values[i], b.values[j]);
  return compareWords(a.values as Int32Array, i, b.values as Int32Array, j, width);
}

/** The order of two signed integers of `width` words. */
export function compareWords(a: Int32Array, i: number, b: Int32Array, j: number, width: number): number {
  let word = width - 1;
  let order = a[i * width + word] - b[j * width + word];
  while (order === 0 && word-- > 0) order = (a[i * width + word] >>> 0) - (b[j * width + word] >>> 0);
  return order;
}

function compareArrays(a: ListColumn, i: number, b: ListColumn, j: number): number {
  const [aLength, bLength] = [a.offsets[i + 1] - a.offsets[i], b.offsets[j + 1] - b.offsets[j]];
  for (let k = 0; k < aLength && k < bLength; k++) {
    const order = compareRows(a.child, a.offsets[i] + k, b.child, b.offsets[j] + k);
    if (order !== 0) return order;
  }
  return aLength - bLength;
}

/** Maps have no order in SQL, but GROUP BY takes two with the same entries as equal. */
function compareMaps(a: ListColumn, i: number, b: ListColumn, j: number): number {
  const [left, right] = [sortedEntries(a, i), sortedEntries(b, j)];
  let order = left.length - right.length;
  for (let k = 0; order === 0 && k < left.length; k++) order = compareRows(a.child, left[k], b.child, right[k]);
  return order;
}

function sortedEntries({ offsets, child }: ListColumn, row: number): number[] {
  const entries = Array.from({ length: offsets[row + 1] - offsets[row] }, (_, k) => offsets[row] + k);
  return entries.sort((x, y) => compareRows(child, x, child, y));
}
