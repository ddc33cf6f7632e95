import { type FixedColumn, isValid, widthOf } from '../columns/column.js';
import { anyNegative } from '../columns/gather.js';
import { fillNulls } from '../columns/null-rows.js';
import { lengthen } from '../memory/grow.js';
import { HeapBuffer } from '../memory/heap-buffer.js';
import { keyLoops, suitsLoops, suitsTable } from '../wasm/key-loops.js';
import { boundsOf, keyWords } from './integer-keys.js';

/** Beyond its spare bytes, the index gives up on keys that fill less of their range than one part in this many. */
const MAX_SPARSENESS = 8;

/** Numbers integer keys that lie close together, in an array that the key itself indexes. */
export class DirectIndex {
  size = 0;
  /** The id of the key `base + i`, or -1. One more -1 follows the array, for the keys that are out of range. */
  private ids: Int32Array = Int32Array.of(-1).subarray(0, 0);
  private base = 0;
  private nullId = -1;

  constructor(
    private readonly spareBytes: number,
    private readonly buffer: HeapBuffer,
  ) {}

  /** Writes each row's id, or -1, to an array in the arena, and returns whether all were found. */
  find(column: FixedColumn, count: number, ids: Int32Array): boolean {
    const width = widthOf(column.type);
    const inLoop = suitsLoops(count) && suitsTable(this.ids, count);
    const find = inLoop ? findInHeap : width === 1 ? findInts : findLongs;
    const complete = find(keyWords(column, count).subarray(0, width * count), count, this.ids, this.base, ids);
    if (column.validity === null) return complete;
    fillNulls(column, count, ids, this.nullId);
    return !anyNegative(ids, count);
  }

  /**
   * Follows a `find`: numbers the keys that were missing, writes the first row of each to `added`, and returns how many
   * they are. It returns -1, and changes nothing, when they are too far apart.
   */
  add(column: FixedColumn, count: number, ids: Int32Array, added: Int32Array): number {
    const bounds = boundsOf(column, count);
    if (bounds && !this.cover(Number(bounds.least), Number(bounds.greatest) + 1, count)) return -1;
    const words = keyWords(column, count);
    const width = widthOf(column.type);
    const { ids: index, base, size: known } = this;
    const hasNulls = column.validity !== null;
    let { size } = this;
    for (let row = 0; row < count; row++) {
      if (ids[row] >= 0) continue;
      if (hasNulls && !isValid(column, row)) {
        if (this.nullId < 0) {
          added[size - known] = row;
          this.nullId = size++;
        }
        ids[row] = this.nullId;
        continue;
      }
      const at = words[row * width] - base;
      if (index[at] < 0) {
        added[size - known] = row;
        index[at] = size++;
      }
      ids[row] = index[at];
    }
    this.size = size;
    return size - known;
  }

  /** Forgets the keys, and keeps the memory. */
  reset(): void {
    if (this.size > 0) this.ids.fill(-1);
    this.size = 0;
    this.nullId = -1;
  }

  allocatedBytes(): number {
    return this.ids.byteLength;
  }

  private cover(least: number, wantedEnd: number, newRows: number): boolean {
    if (least < -(2 ** 31) || wantedEnd > 2 ** 31) return false;
    const { ids } = this;
    if (this.size === 0 || ids.length === 0) this.base = Math.min(least, 2 ** 31 - ids.length) | 0;
    const { base } = this;
    const end = base + ids.length;
    if (least >= base && wantedEnd <= end) return true;
    // A side that grows adds at least half the range, so that ascending keys do not copy it for every batch.
    const slack = ids.length >> 1;
    const start = least < base ? Math.max(Math.min(least, base - slack), -(2 ** 31)) : base;
    const range = (wantedEnd > end ? Math.min(Math.max(wantedEnd, end + slack), 2 ** 31) : end) - start;
    if (4 * range > this.spareBytes && range > MAX_SPARSENESS * (this.size + newRows)) return false;
    const shift = base - start;
    const longer = lengthen(ids, range + 1, this.buffer).copyWithin(shift, 0, ids.length);
    this.buffer.recycle();
    this.ids = longer
      .fill(-1, 0, shift)
      .fill(-1, shift + ids.length)
      .subarray(0, range);
    this.base = start | 0;
    return true;
  }
}

const keySpace = new HeapBuffer();
const indexSpace = new HeapBuffer();

function findInHeap(words: Int32Array, count: number, index: Int32Array, base: number, ids: Int32Array): boolean {
  const indexAt = indexSpace.addressOf(new Int32Array(index.buffer, index.byteOffset, index.length + 1));
  const width = words.length / count;
  keyLoops().lookUp(keySpace.addressOf(words), width, count, indexAt, base, index.length, ids.byteOffset);
  return !anyNegative(ids, count);
}

function findInts(keys: Int32Array, count: number, index: Int32Array, base: number, ids: Int32Array): boolean {
  const range = index.length;
  let union = 0;
  for (let row = 0; row < count; row++) {
    const at = (keys[row] - base) | 0;
    const id = at >>> 0 < range ? index[at] : -1;
    ids[row] = id;
    union |= id;
  }
  return union >= 0;
}

function findLongs(words: Int32Array, count: number, index: Int32Array, base: number, ids: Int32Array): boolean {
  const range = index.length;
  let union = 0;
  for (let row = 0; row < count; row++) {
    const low = words[2 * row];
    const at = (low - base) | 0;
    const id = at >>> 0 < range && words[2 * row + 1] === low >> 31 ? index[at] : -1;
    ids[row] = id;
    union |= id;
  }
  return union >= 0;
}
