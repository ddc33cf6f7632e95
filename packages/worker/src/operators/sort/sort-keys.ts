// Normalised keys: bytes whose plain order is the order of the rows. No key is the start of another.
import type { Attribute, SortKey } from '#planner/plan/expression';
import { BINARY } from '#planner/types/data-type';
import {
  type Batch,
  type BytesColumn,
  byteSize,
  type Column,
  type FixedColumn,
  isValid,
  widthOf,
} from '../../columns/column.js';
import { BytesBuilder } from '../../columns/flat-builders.js';
import type { TaskContext } from '../../task/task-context.js';
import { Projection } from '../projection.js';

/** Writes a row that is not NULL at `at`, and returns where it ends. */
type WriteValue = (row: number, out: Uint8Array, at: number) => number;

/** What comes before each value. `END` closes a string or an array, which so sorts before any that continues it. */
const END = 0;
const NULL_FIRST = 1;
const PRESENT = 2;
const NULL_LAST = 3;

export class KeyEncoder {
  private readonly projection: Projection;
  private readonly keys = new BytesBuilder(BINARY);

  constructor(
    private readonly order: readonly SortKey[],
    input: readonly Attribute[],
    task: TaskContext,
  ) {
    this.projection = new Projection(
      order.map(({ expression }) => expression),
      input,
      task,
    );
  }

  /** Borrowed until the next call. */
  encode(batch: Batch): BytesColumn {
    const { keys, order } = this;
    const columns = this.projection.evaluate(batch);
    const writers = columns.map(writerOf);
    keys.reset();
    keys.reserve(batch.length);
    keys.reserveBytes(columns.reduce((sum, column) => sum + maxKeyBytes(column, 0, batch.length), 0));
    const { bytes, offsets } = keys;
    let at = 0;
    for (let row = 0; row < batch.length; row++) {
      for (let key = 0; key < columns.length; key++) {
        if (isValid(columns[key], row)) {
          bytes[at++] = PRESENT;
          const end = writers[key](row, bytes, at);
          if (order[key].descending) for (; at < end; at++) bytes[at] ^= 0xff;
          at = end;
        } else bytes[at++] = order[key].nullsFirst ? NULL_FIRST : NULL_LAST;
      }
      offsets[row + 1] = at;
    }
    keys.length = batch.length;
    return keys.view();
  }
}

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

const SIGN = 1 << 31;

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
const orderedHighWord = (value: number, bits: number) =>
  value > 0 ? bits ^ SIGN : value < 0 ? ~bits : value === 0 ? SIGN : -1;

const writeFloat = (value: number, high: number, low: number, out: Uint8Array, at: number) =>
  writeWord(value > 0 ? low : value < 0 ? ~low : 0, out, writeWord(orderedHighWord(value, high), out, at));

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
