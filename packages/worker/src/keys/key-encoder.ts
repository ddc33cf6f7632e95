import type { SortKey } from '#planner/plan/expression';
import { BINARY } from '#planner/types/data-type';
import { type BytesColumn, type Column, type FixedColumn, isValid, widthOf } from '../columns/column.js';
import { BytesBuilder } from '../columns/flat-builders.js';
import { asBuffer } from '../columns/utf8.js';
import { atLeast } from '../memory/grow.js';
import {
  END,
  NULL_FIRST,
  NULL_LAST,
  orderedHighWord,
  orderedLowWord,
  PRESENT,
  SIGN,
  writeValues,
} from './key-bytes.js';

/** Writes the normalised keys of a batch a column at a time, so that each loop knows its type. */
export class KeyEncoder {
  private readonly keys = new BytesBuilder(BINARY);
  /** For each sort key whose values have to be written out one by one first. */
  private readonly written: BytesBuilder[] = [];
  /** Where each row's key goes on. */
  private cursors = new Int32Array(0);

  constructor(private readonly order: readonly Omit<SortKey, 'expression'>[]) {}

  /** From the values of the sort keys' expressions. Borrowed until the next call. */
  encode(values: readonly Column[], count: number): BytesColumn {
    const { keys } = this;
    const columns = values.map((column, key) => this.flatten(column, key, count));
    this.layOut(columns, count);
    const { cursors } = this;
    const out = new DataView(keys.bytes.buffer, keys.bytes.byteOffset, keys.bytes.length);
    for (const [key, column] of columns.entries()) {
      const { descending, nullsFirst } = this.order[key];
      const target = { out, cursors, count, flip: descending ? -1 : 0, nullMark: nullsFirst ? NULL_FIRST : NULL_LAST };
      if (column.layout === 'bytes') writeBytes(column, target);
      else if (column.values instanceof Int32Array) writeIntegers(column, target);
      else writeDoubles(column, target);
    }
    keys.length = count;
    return keys.view();
  }

  /** As words, doubles, or bytes that need only `END` after them. */
  private flatten(column: Column, key: number, count: number): FixedColumn | BytesColumn {
    if (column.layout === 'fixed') {
      const { values } = column;
      if (values instanceof Int32Array || values instanceof Float64Array) return column;
      const wide = values instanceof Float32Array ? new Float64Array(count) : new Int32Array(count);
      wide.set(values.subarray(0, count));
      return { ...column, values: wide };
    }
    if (column.layout === 'bytes' && !needsEscapes(column, count)) return column;
    this.written[key] ??= new BytesBuilder(BINARY);
    return writeValues(column, count, this.written[key]);
  }

  /** Makes room for the keys, and sets their offsets and the cursors. */
  private layOut(columns: readonly (FixedColumn | BytesColumn)[], count: number): void {
    const { keys } = this;
    this.cursors = atLeast(this.cursors, count);
    const isEven = (column: FixedColumn | BytesColumn) => column.layout === 'fixed' && column.validity === null;
    const least = columns.reduce((sum, column) => sum + 1 + (isEven(column) ? sizeOf(column as FixedColumn) : 0), 0);
    const sizes = this.cursors.fill(least, 0, count);
    for (const column of columns) if (!isEven(column)) addSizes(column, count, sizes);
    keys.reset();
    keys.reserve(count);
    const { offsets } = keys;
    let end = 0;
    for (let row = 0; row < count; row++) {
      end += sizes[row];
      offsets[row + 1] = end;
    }
    keys.reserveBytes(end);
    this.cursors.set(offsets.subarray(0, count));
  }
}

function needsEscapes({ offsets, bytes }: BytesColumn, count: number): boolean {
  const used = asBuffer(bytes.subarray(offsets[0], offsets[count]));
  return used.includes(0) || used.includes(1);
}

const sizeOf = ({ type, values }: FixedColumn) => widthOf(type) * values.BYTES_PER_ELEMENT;

function addSizes(column: FixedColumn | BytesColumn, count: number, sizes: Int32Array): void {
  const { validity } = column;
  if (column.layout === 'bytes') {
    const { offsets } = column;
    for (let row = 0; row < count; row++)
      if (validity === null || isValid(column, row)) sizes[row] += offsets[row + 1] - offsets[row] + 1;
  } else {
    const size = sizeOf(column);
    for (let row = 0; row < count; row++) if (isValid(column, row)) sizes[row] += size;
  }
}

interface Target {
  readonly out: DataView;
  readonly cursors: Int32Array;
  readonly count: number;
  /** All ones for a descending key. */
  readonly flip: number;
  readonly nullMark: number;
}

function writeIntegers(column: FixedColumn, { out, cursors, count, flip, nullMark }: Target): void {
  const { validity } = column;
  const words = column.values as Int32Array;
  const width = widthOf(column.type);
  for (let row = 0; row < count; row++) {
    let at = cursors[row];
    if (validity === null || isValid(column, row)) {
      const first = row * width;
      let word = first + width - 1;
      out.setUint8(at, PRESENT);
      out.setInt32(at + 1, words[word] ^ SIGN ^ flip);
      for (at += 5; word > first; at += 4) out.setInt32(at, words[--word] ^ flip);
    } else out.setUint8(at++, nullMark);
    cursors[row] = at;
  }
}

function writeDoubles(column: FixedColumn, { out, cursors, count, flip, nullMark }: Target): void {
  const { validity } = column;
  const values = column.values as Float64Array;
  const words = new Int32Array(values.buffer, values.byteOffset, 2 * count);
  for (let row = 0; row < count; row++) {
    let at = cursors[row];
    if (validity === null || isValid(column, row)) {
      out.setUint8(at, PRESENT);
      out.setInt32(at + 1, orderedHighWord(values[row], words[2 * row + 1]) ^ flip);
      out.setInt32(at + 5, orderedLowWord(values[row], words[2 * row]) ^ flip);
      at += 9;
    } else out.setUint8(at++, nullMark);
    cursors[row] = at;
  }
}

function writeBytes(column: BytesColumn, { out, cursors, count, flip, nullMark }: Target): void {
  const { validity, offsets, bytes } = column;
  const source = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let row = 0; row < count; row++) {
    let at = cursors[row];
    if (validity === null || isValid(column, row)) {
      const end = offsets[row + 1];
      let from = offsets[row];
      out.setUint8(at++, PRESENT);
      for (; from + 4 <= end; from += 4, at += 4) out.setInt32(at, source.getInt32(from, true) ^ flip, true);
      for (; from < end; from++) out.setUint8(at++, bytes[from] ^ flip);
      out.setUint8(at++, END ^ flip);
    } else out.setUint8(at++, nullMark);
    cursors[row] = at;
  }
}
