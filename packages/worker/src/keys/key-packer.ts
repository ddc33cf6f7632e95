import { type DataType, isFloating } from '#planner/types/data-type';
import { type BytesColumn, type Column, type FixedColumn, storageOf } from '../columns/column.js';
import { forEachWindow } from '../columns/heap-strings.js';
import { nullRowsOf } from '../columns/null-rows.js';
import { HeapBuffer } from '../memory/heap-buffer.js';
import { keyLoops } from '../wasm/key-loops.js';
import { hashRows } from './hash-rows.js';

/** The columns of a key take at most this many words, which leaves one for their NULLs and one for the rest's hash. */
const MAX_COLUMN_WORDS = 14;
const MAX_STRING_BYTES = 15;
/** As the last word of a string, whose top byte is otherwise its length. */
const NULL_STRING = -1;

/** A column's place in a packed key. */
interface Part {
  readonly column: number;
  readonly start: number;
  readonly width: number;
}

/** Borrowed until the next keys are packed on this thread. */
export interface PackedKeys {
  readonly words: Int32Array;
  /** The columns in which rows with the same words may yet differ. */
  readonly unsure: readonly number[];
}

const wordSpace = new HeapBuffer();
const valueSpace = new HeapBuffer();

/**
 * Turns keys of any types into a fixed number of words, so that one loop hashes and compares them all. Equal keys get
 * equal words. Numbers and strings of up to 15 bytes are in them whole; anything else only by its hash.
 */
export class KeyPacker {
  /** The words to a key, a multiple of 4. */
  readonly width: number;
  private readonly parts: Part[] = [];
  private readonly hashedColumns: number[] = [];
  /** The word with a bit for each number that is NULL. The hashed columns' word follows it. */
  private readonly nullWord: number;
  /** Whether every word of a key is some column's. */
  private readonly isFull: boolean;
  /** Without, a NULL is packed as whatever lies under it. */
  readonly takesNulls: boolean;

  /** Unless NULLs are `expected`, numbers that fill their vectors do without another for the NULLs' sake. */
  constructor(types: readonly DataType[], expected: boolean) {
    let start = 0;
    for (const [column, type] of types.entries()) {
      const width = packedWidthOf(type);
      if (start + width > MAX_COLUMN_WORDS) this.hashedColumns.push(column);
      else {
        this.parts.push({ column, start, width });
        start += width;
      }
    }
    this.nullWord = start;
    const fills = start > 0 && start % 4 === 0 && this.hashedColumns.length === 0;
    this.takesNulls = expected || !fills || types.some(isBytes);
    this.isFull = fills && (!this.takesNulls || types.every(isBytes));
    const extra = this.isFull ? 0 : this.hashedColumns.length > 0 ? 2 : 1;
    this.width = 4 * Math.ceil((start + extra) / 4);
  }

  /** Whether every one of these keys is in its words whole. */
  packsWhole(keys: readonly Column[]): boolean {
    return this.hashedColumns.length === 0 && !keys.some((key) => key.layout === 'bytes' && hasLongString(key));
  }

  pack(keys: readonly Column[], count: number): PackedKeys {
    const { width, hashedColumns, nullWord } = this;
    const words = wordSpace.ints(count * width);
    const unsure = [...hashedColumns];
    if (!this.isFull) words.fill(0);
    for (const [i, part] of this.parts.entries()) {
      const column = keys[part.column];
      const out = words.byteOffset + 4 * part.start;
      if (column.layout !== 'bytes') packNumbers(column as FixedColumn, part.width, count, out, 4 * width);
      else if (packStrings(column, count, out, 4 * width)) unsure.push(part.column);
      if (this.takesNulls && column.validity !== null) this.packNulls(column, i, count, words);
    }
    if (hashedColumns.length > 0) {
      const columns = hashedColumns.map((column) => keys[column]);
      const hashes = valueSpace.ints(count);
      hashRows(columns, count, hashes);
      for (let row = 0; row < count; row++) words[row * width + nullWord + 1] = hashes[row];
    }
    return { words, unsure };
  }

  private packNulls(column: Column, index: number, count: number, words: Int32Array): void {
    const { width, nullWord } = this;
    const part = this.parts[index];
    for (const row of nullRowsOf(column, count)) {
      const at = row * width + part.start;
      for (let word = 0; word < part.width; word++) words[at + word] = 0;
      if (column.layout === 'bytes') words[at + 3] = NULL_STRING;
      else words[row * width + nullWord] |= 1 << index;
    }
  }
}

const isBytes = (type: DataType) => storageOf(type).layout === 'bytes';

function packedWidthOf(type: DataType): number {
  const storage = storageOf(type);
  if (storage.layout === 'fixed') return isFloating(type) ? 2 : storage.width;
  return storage.layout === 'bytes' ? 4 : Infinity;
}

function hasLongString({ offsets, length }: BytesColumn): boolean {
  for (let row = 0; row < length; row++) if (offsets[row + 1] - offsets[row] > MAX_STRING_BYTES) return true;
  return false;
}

/** Returns whether any was too long to be packed whole. */
function packStrings(column: BytesColumn, count: number, out: number, stride: number): boolean {
  let anyLong = false;
  forEachWindow(column, 0, count, ({ offsets, bytes }, start, length) => {
    if (keyLoops().packStrings(offsets, bytes, length, out + start * stride, stride)) anyLong = true;
  });
  return anyLong;
}

function packNumbers({ type, values }: FixedColumn, width: number, count: number, out: number, stride: number): void {
  const floating = isFloating(type);
  let wide = values.subarray(0, floating ? count : count * width);
  if (!(values instanceof Int32Array || values instanceof Float64Array)) {
    const narrow = wide;
    wide = floating ? valueSpace.doubles(count) : valueSpace.ints(count);
    wide.set(narrow);
  }
  if (floating) keyLoops().packDoubles(valueSpace.addressOf(wide), count, out, stride);
  else keyLoops().packWords(valueSpace.addressOf(wide), width, count, out, stride);
}
