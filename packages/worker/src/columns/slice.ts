import { type Batch, type Column, widthOf } from './column.js';
import { encodedColumn, flat } from './encoding.js';

/** Bits `start .. end` as a bitmap of their own: a view when `start` is a multiple of 8, else a copy. */
export function sliceBitmap(bitmap: Uint8Array, start: number, end: number): Uint8Array {
  const first = start >> 3;
  const shift = start & 7;
  const size = (end - start + 7) >> 3;
  if (shift === 0) return bitmap.subarray(first, first + size);
  const shifted = new Uint8Array(size);
  for (let i = 0; i < size; i++) shifted[i] = (bitmap[first + i] >> shift) | (bitmap[first + i + 1] << (8 - shift));
  return shifted;
}

const sliceValidity = ({ validity }: Column, start: number, end: number) =>
  validity && sliceBitmap(validity, start, end);

/** A view of rows `start .. end`. */
export function sliceColumn(column: Column, start: number, end: number): Column {
  if (start === 0 && end === column.length) return column;
  const length = end - start;
  const { encoding } = column;
  if (encoding) {
    return encodedColumn(
      { ...encoding, codes: encoding.codes.subarray(start, end) },
      { flat: () => sliceColumn(flat(column), start, end), validity: () => sliceValidity(column, start, end) },
    );
  }
  const validity = sliceValidity(column, start, end);
  switch (column.layout) {
    case 'fixed': {
      const width = widthOf(column.type);
      return { ...column, length, validity, values: column.values.subarray(start * width, end * width) };
    }
    case 'bytes':
    case 'list':
      return { ...column, length, validity, offsets: column.offsets.subarray(start, end + 1) };
    case 'struct':
      return { ...column, length, validity, children: column.children.map((child) => sliceColumn(child, start, end)) };
  }
}

export const sliceBatch = (batch: Batch, start: number, end: number): Batch => ({
  length: end - start,
  columns: batch.columns.map((column) => sliceColumn(column, start, end)),
});
