// How values are spelt in normalised keys, and the slow way of writing them, which takes any type.
import { type BytesColumn, byteSize, type Column, type FixedColumn, isValid, widthOf } from '../columns/column.js';
import type { BytesBuilder } from '../columns/flat-builders.js';

/** Writes a row that is not NULL at `at`, and returns where it ends. */
type WriteValue = (row: number, out: Uint8Array, at: number) => number;

/** What comes before each value. `END` closes a string or an array, which so sorts before any that continues it. */
export const END = 0;
export const NULL_FIRST = 1;
export const PRESENT = 2;
export const NULL_LAST = 3;

/** Each value as it stands in a key, but for the mark before it and the `END` after it. */
export function writeValues(column: Column, count: number, target: BytesBuilder): BytesColumn {
  const write = writerOf(column);
  const closing = column.layout === 'struct' ? 0 : 1;
  target.reset();
  target.reserve(count);
  target.reserveBytes(maxKeyBytes(column, 0, count));
  const { bytes, offsets } = target;
  for (let row = 0; row < count; row++)
    offsets[row + 1] = isValid(column, row) ? write(row, bytes, offsets[row]) - closing : offsets[row];
  target.length = count;
  return { ...target.view(), validity: column.validity };
}

function maxKeyBytes(column: Column, start: number, end: number): number {
  const rows = end - start;
  switch (column.layout) {
    case 'fixed':
      return rows + Math.max(4 * rows, byteSize(column, start, end));
    case 'bytes':
      return 2 * (rows + column.offsets[end] - column.offsets[start]);
    case 'list':
      return 2 * rows + maxKeyBytes(column.child, column.offsets[start], column.offsets[end]);
    case 'struct':
      return column.children.reduce((sum, child) => sum + maxKeyBytes(child, start, end), rows);
  }
}

function writerOf(column: Column): WriteValue {
  switch (column.layout) {
    case 'fixed':
      return fixedWriter(column);
    case 'bytes':
      return (row, out, at) => writeEscaped(column.bytes, column.offsets[row], column.offsets[row + 1], out, at);
    case 'list': {
      const write = nestedWriter(column.child);
      return (row, out, at) => {
        for (let i = column.offsets[row]; i < column.offsets[row + 1]; i++) at = write(i, out, at);
        out[at] = END;
        return at + 1;
      };
    }
    case 'struct': {
      const writers = column.children.map(nestedWriter);
      return (row, out, at) => writers.reduce((end, write) => write(row, out, end), at);
    }
  }
}

/** Inside an array or a struct NULL is the smallest value, whatever the key says about NULLs. */
function nestedWriter(column: Column): WriteValue {
  const write = writerOf(column);
  return (row, out, at) => {
    out[at] = isValid(column, row) ? PRESENT : NULL_FIRST;
    return out[at] === PRESENT ? write(row, out, at + 1) : at + 1;
  };
}

export const SIGN = 1 << 31;

function fixedWriter({ type, values }: FixedColumn): WriteValue {
  if (values instanceof Float64Array) {
    const words = new Int32Array(values.buffer, values.byteOffset, 2 * values.length);
    return (row, out, at) => writeFloat(values[row], words[2 * row + 1], words[2 * row], out, at);
  }
  if (values instanceof Float32Array) {
    const words = new Int32Array(values.buffer, values.byteOffset, values.length);
    return (row, out, at) => writeWord(orderedHighWord(values[row], words[row]), out, at);
  }
  const width = widthOf(type);
  if (width === 1) return (row, out, at) => writeWord(values[row] ^ SIGN, out, at);
  return (row, out, at) => {
    let word = (row + 1) * width - 1;
    at = writeWord(values[word] ^ SIGN, out, at);
    while (word > row * width) at = writeWord(values[--word], out, at);
    return at;
  };
}

/** Every NaN is one value above infinity, and -0.0 is 0.0. */
export const orderedHighWord = (value: number, bits: number) =>
  value > 0 ? bits ^ SIGN : value < 0 ? ~bits : value === 0 ? SIGN : -1;

export const orderedLowWord = (value: number, bits: number) => (value > 0 ? bits : value < 0 ? ~bits : 0);

const writeFloat = (value: number, high: number, low: number, out: Uint8Array, at: number) =>
  writeWord(orderedLowWord(value, low), out, writeWord(orderedHighWord(value, high), out, at));

function writeWord(word: number, out: Uint8Array, at: number): number {
  out[at] = word >>> 24;
  out[at + 1] = word >>> 16;
  out[at + 2] = word >>> 8;
  out[at + 3] = word;
  return at + 4;
}

/** The bytes 0 and 1 become 1 1 and 1 2, which leaves 0 free to be the end. */
function writeEscaped(bytes: Uint8Array, start: number, end: number, out: Uint8Array, at: number): number {
  for (let i = start; i < end; i++) {
    const byte = bytes[i];
    if (byte > 1) out[at++] = byte;
    else {
      out[at++] = 1;
      out[at++] = byte + 1;
    }
  }
  out[at] = END;
  return at + 1;
}
