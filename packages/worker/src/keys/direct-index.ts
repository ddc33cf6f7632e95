import { type DataType, isFloating } from '#planner/types/data-type';
import { type FixedColumn, isValid, widthOf } from '../columns/column.js';
import { anyNegative } from '../columns/gather.js';
import { atLeast } from '../memory/grow.js';
import { HeapBuffer } from '../memory/heap-buffer.js';
import { keyLoops, suitsLoops, suitsTable } from '../wasm/key-loops.js';

/** The index gives up on keys that span more than this, unless they fill a good part of their range. */
const SMALL_RANGE = 2 ** 17;
const MAX_SPARSENESS = 8;

/** The ids of integer keys that lie close together, in an array that the key itself indexes. */
export class DirectIndex {
  /** The id of the key `base + i`, or -1. */
  private ids = new Int32Array(0);
  private base = 0;
  private nullId = -1;
  private widened = new Int32Array(0);

  static supports(type: DataType): boolean {
    return (widthOf(type) === 1 && !isFloating(type)) || widthOf(type) === 2;
  }

  /** Writes each row's id, or -1, and returns whether all were found. */
  find(column: FixedColumn, count: number, ids: Int32Array): boolean {
    const width = widthOf(column.type);
    const inLoop = suitsLoops(count) && suitsTable(this.ids, count);
    const find = inLoop ? findInHeap : width === 1 ? findInts : findLongs;
    const complete = find(this.wordsOf(column, count).subarray(0, width * count), count, this.ids, this.base, ids);
    if (column.validity === null) return complete;
    let union = 0;
    for (let row = 0; row < count; row++) {
      if (!isValid(column, row)) ids[row] = this.nullId;
      union |= ids[row];
    }
    return union >= 0;
  }

  /** Records the rows' ids. False means that the keys are too far apart, and that the index is of no further use. */
  learn(column: FixedColumn, count: number, ids: Int32Array, keyCount: number): boolean {
    const words = this.wordsOf(column, count);
    const width = widthOf(column.type);
    let least = Infinity;
    let greatest = -Infinity;
    for (let row = 0; row < count; row++) {
      if (!isValid(column, row)) continue;
      const key = words[row * width];
      if (width === 2 && words[2 * row + 1] !== key >> 31) return false;
      least = Math.min(least, key);
      greatest = Math.max(greatest, key);
    }
    if (least <= greatest && !this.cover(least, greatest + 1, keyCount)) return false;
    for (let row = 0; row < count; row++) {
      if (isValid(column, row)) this.ids[words[row * width] - this.base] = ids[row];
      else this.nullId = ids[row];
    }
    return true;
  }

  allocatedBytes(): number {
    return this.ids.byteLength;
  }

  private cover(wantedStart: number, wantedEnd: number, keyCount: number): boolean {
    const { ids, base } = this;
    const end = base + ids.length;
    if (ids.length > 0 && wantedStart >= base && wantedEnd <= end) return true;
    // A side that grows at least doubles the range, so that ascending keys do not copy it for every batch.
    const keptStart = wantedStart < base ? Math.max(base - ids.length, -(2 ** 31)) : base;
    const keptEnd = wantedEnd > end ? Math.min(end + ids.length, 2 ** 31) : end;
    const start = ids.length > 0 ? Math.min(wantedStart, keptStart) : wantedStart;
    const range = (ids.length > 0 ? Math.max(wantedEnd, keptEnd) : wantedEnd) - start;
    if (range > SMALL_RANGE && range > MAX_SPARSENESS * keyCount) return false;
    this.ids = new Int32Array(range).fill(-1);
    if (ids.length > 0) this.ids.set(ids, base - start);
    this.base = start | 0;
    return true;
  }

  private wordsOf({ values }: FixedColumn, count: number): Int32Array {
    if (values instanceof Int32Array) return values;
    this.widened = atLeast(this.widened, count);
    this.widened.set(values.subarray(0, count));
    return this.widened;
  }
}

const keySpace = new HeapBuffer();
const indexSpace = new HeapBuffer();
const idSpace = new HeapBuffer();

function findInHeap(words: Int32Array, count: number, index: Int32Array, base: number, ids: Int32Array): boolean {
  const copy = indexSpace.ints(index.length + 1);
  copy.set(index);
  copy[index.length] = -1;
  const found = idSpace.ints(count);
  const width = words.length / count;
  keyLoops().lookUp(keySpace.addressOf(words), width, count, copy.byteOffset, base, index.length, found.byteOffset);
  ids.set(found);
  return !anyNegative(found, count);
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
