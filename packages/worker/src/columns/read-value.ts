import type { Value } from '#planner/types/value';
import { type Column, type FixedColumn, isValid, widthOf } from './column.js';
import { decodeUtf8 } from './utf8.js';
import { readWords } from './words.js';

/** One row as a `Value` that shares nothing with the column. This is the slow way: hot loops read the buffers. */
export function readValue(column: Column, row: number): Value {
  if (column.encoding) return readValue(column.encoding.entries, column.encoding.codes[row]);
  if (!isValid(column, row)) return null;
  switch (column.layout) {
    case 'fixed':
      return readFixed(column, row);
    case 'bytes': {
      const { bytes, offsets } = column;
      if (column.type.kind === 'string') return decodeUtf8(bytes, offsets[row], offsets[row + 1]);
      return new Uint8Array(bytes.subarray(offsets[row], offsets[row + 1]));
    }
    case 'list': {
      const elements: Value[] = [];
      for (let i = column.offsets[row]; i < column.offsets[row + 1]; i++) elements.push(readValue(column.child, i));
      return elements;
    }
    case 'struct':
      return column.children.map((child) => readValue(child, row));
  }
}

function readFixed({ type, values }: FixedColumn, row: number): Value {
  if (type.kind === 'void') return null;
  if (type.kind === 'boolean') return values[row] !== 0;
  const width = widthOf(type);
  return width === 1 ? values[row] : readWords(values, width, row);
}
