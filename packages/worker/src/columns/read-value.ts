import type { Value } from '#planner/types/value';
import { type Column, type FixedColumn, isValid } from './column.js';
import { decodeUtf8 } from './utf8.js';
import { readInt64, readInt128 } from './words.js';

/** One row as a `Value` that shares nothing with the column. This is the slow way: hot loops read the buffers. */
export function readValue(column: Column, row: number): Value {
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
  switch (type.kind) {
    case 'void':
      return null;
    case 'boolean':
      return values[row] !== 0;
    case 'bigint':
    case 'timestamp':
    case 'timestamp_ntz':
    case 'dayTimeInterval':
      return readInt64(values, row);
    case 'decimal':
      return readInt128(values, row);
    default:
      return values[row];
  }
}
