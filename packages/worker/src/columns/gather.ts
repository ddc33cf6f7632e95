// The loops that copy chosen rows of a column. A negative row stands for NULL, under which any value may lie.
// They run in WebAssembly when the column is in the heap or small. Here each sees one kind of typed array.
// Those for numbers do not branch, so that their cache misses overlap.

import { inHeap } from '../memory/arena.js';
import { HeapBuffer } from '../memory/heap-buffer.js';
import { keyLoops, suitsLoops, suitsTable, WINDOW_BYTES } from '../wasm/key-loops.js';
import type { BytesColumn, FixedValues } from './column.js';
import { fitsWindow, heapStrings } from './heap-strings.js';
import { copyBytes } from './utf8.js';

/** Fewer rows do not repay a call into WebAssembly, or making views. */
const MANY_ROWS = 32;
/** A column is copied into the heap to gather no less than this share of its rows. */
const MIN_SHARE = 1 / 16;
/** From this length on, the runtime's own copy is faster than a loop. */
const LONG_BYTES = 160;
/** A larger column is not expected to be in the cache. */
const CACHED_BYTES = 2 ** 21;
/** The rows whose strings are fetched into the cache together. */
const STRETCH_ROWS = 256;

const rowSpace = new HeapBuffer();
const sourceSpace = new HeapBuffer();
const outSpace = new HeapBuffer();

const orFirst = (row: number) => row & ~(row >> 31);

export function anyNegative(rows: Int32Array, count: number): boolean {
  if (suitsLoops(count)) return keyLoops().anyNegative(rowSpace.addressOf(rows.subarray(0, count)), count) !== 0;
  let union = 0;
  for (let i = 0; i < count; i++) union |= rows[i];
  return union < 0;
}

/** The validity of the named rows, borrowed until the next call of a loop here. The bits after the last row are set. */
export function gatherValidity(validity: Uint8Array | null, rows: Int32Array, count: number): Uint8Array {
  const inLoop = validity !== null && suitsLoops(count) && suitsTable(validity, count);
  const size = (count + 7) >> 3;
  const bits = (inLoop ? outSpace.reserve(size) : outSpace.take(size)).fill(0xff);
  const done = inLoop ? count & ~7 : 0;
  if (inLoop)
    keyLoops().gatherBits(
      sourceSpace.addressOf(validity),
      rowSpace.addressOf(rows.subarray(0, done)),
      done,
      bits.byteOffset,
    );
  for (let i = done; i < count; i++) {
    const row = rows[i];
    const isNull = row < 0 || validity === null ? row >>> 31 : ~(validity[row >> 3] >> (row & 7)) & 1;
    bits[i >> 3] ^= isNull << (i & 7);
  }
  return bits;
}

/** Writes from row `at` of the target on. */
export function gatherValues(
  source: FixedValues,
  width: number,
  rows: Int32Array,
  count: number,
  target: FixedValues,
  at: number,
): void {
  const size = width * source.BYTES_PER_ELEMENT;
  if (source.length === 0) target.fill(0, at * width, (at + count) * width);
  else if (size !== 2 && suitsLoops(count) && suitsTable(source, count)) {
    const place = new Uint8Array(target.buffer, target.byteOffset + size * at, size * count);
    const out = inHeap(place) ? place : outSpace.reserve(place.length);
    const rowsAt = rowSpace.addressOf(rows.subarray(0, count));
    keyLoops().gatherValues(sourceSpace.addressOf(source), size, rowsAt, count, out.byteOffset);
    if (out !== place) place.set(out);
  } else if (width > 1) gatherWide(source as Int32Array, width, rows, count, target as Int32Array, at * width);
  else if (source instanceof Int32Array) gatherInts(source, rows, count, target as Int32Array, at);
  else if (source instanceof Float64Array) gatherDoubles(source, rows, count, target as Float64Array, at);
  else if (source instanceof Uint8Array) gatherFlags(source, rows, count, target as Uint8Array, at);
  else for (let i = 0; i < count; i++) target[at + i] = source[orFirst(rows[i])];
}

function gatherInts(source: Int32Array, rows: Int32Array, count: number, target: Int32Array, at: number): void {
  for (let i = 0; i < count; i++) target[at + i] = source[orFirst(rows[i])];
}

function gatherDoubles(source: Float64Array, rows: Int32Array, count: number, target: Float64Array, at: number): void {
  for (let i = 0; i < count; i++) target[at + i] = source[orFirst(rows[i])];
}

function gatherFlags(source: Uint8Array, rows: Int32Array, count: number, target: Uint8Array, at: number): void {
  for (let i = 0; i < count; i++) target[at + i] = source[orFirst(rows[i])];
}

function gatherWide(
  source: Int32Array,
  width: number,
  rows: Int32Array,
  count: number,
  target: Int32Array,
  at: number,
) {
  for (let word = 0; word < width; word += 2) {
    for (let i = 0, to = at + word; i < count; i++, to += width) {
      const from = Math.imul(orFirst(rows[i]), width) + word;
      target[to] = source[from];
      target[to + 1] = source[from + 1];
    }
  }
}

/** Appends, after `target[at]`, the lengths of the named rows, and returns their sum. */
export function gatherOffsets(
  source: Int32Array,
  rows: Int32Array,
  count: number,
  target: Int32Array,
  at: number,
): number {
  let end = target[at];
  for (let i = 0; i < count; i++) {
    const row = rows[i];
    if (row >= 0) end += source[row + 1] - source[row];
    target[at + i + 1] = end;
  }
  return end - target[at];
}

/** Writes the positions of the named lists' elements, end to end. */
export function elementRows(offsets: Int32Array, rows: Int32Array, count: number, target: Int32Array): void {
  for (let i = 0, at = 0; i < count; i++) {
    if (rows[i] < 0) continue;
    for (let element = offsets[rows[i]], end = offsets[rows[i] + 1]; element < end; element++) target[at++] = element;
  }
}

/**
 * The rows' bytes, and where each ends when the first starts at `base`, both borrowed until the next call. It declines
 * where WebAssembly would not be faster, or has no room.
 */
export function gatherInHeap(column: BytesColumn, rows: Int32Array, count: number, base: number) {
  if (count < MANY_ROWS || 4 * count > WINDOW_BYTES) return undefined;
  const isThere = inHeap(column.bytes) && inHeap(column.offsets);
  if (!isThere && (count < MIN_SHARE * column.length || !fitsWindow(column, 0, column.length))) return undefined;
  const { offsets, bytes } = heapStrings(column, 0, column.length);
  const ends = rowSpace.ints(count);
  ends.set(rows.subarray(0, count));
  const out = outSpace.reserve(WINDOW_BYTES);
  const isCached = column.bytes.length <= CACHED_BYTES;
  const size = keyLoops().gatherStrings(
    offsets,
    bytes,
    ends.byteOffset,
    count,
    base,
    out.byteOffset,
    out.length,
    isCached,
  );
  return size < 0 ? undefined : { ends, bytes: out.subarray(0, size) };
}

/** Where the strings of a stretch start, and their first bytes, which are read only to fetch them. */
const starts = new Int32Array(STRETCH_ROWS);
const firstBytes = new Uint8Array(STRETCH_ROWS);

/** Copies the rows' bytes to the places that `gatherOffsets` gave them, after row `at` of the target. */
export function gatherBytes(
  { offsets, bytes }: BytesColumn,
  rows: Int32Array,
  count: number,
  target: Pick<BytesColumn, 'offsets' | 'bytes'>,
  at: number,
): void {
  const { offsets: places, bytes: out } = target;
  if (count < MANY_ROWS) {
    for (let i = 0; i < count; i++)
      if (rows[i] >= 0) copyBytes(bytes, offsets[rows[i]], offsets[rows[i] + 1], out, places[at + i]);
    return;
  }
  const reader = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const writer = new DataView(out.buffer, out.byteOffset, out.length);
  const lastByte = bytes.length - 1;
  for (let first = 0; first < count && lastByte >= 0; first += STRETCH_ROWS) {
    const length = Math.min(STRETCH_ROWS, count - first);
    for (let i = 0; i < length; i++) starts[i] = offsets[orFirst(rows[first + i])];
    for (let i = 0; i < length; i++) firstBytes[i] = bytes[Math.min(starts[i], lastByte)];
    for (let i = 0, row = at + first; i < length; i++, row++) {
      const from = starts[i];
      const to = places[row];
      const size = places[row + 1] - to;
      if (size < 4 || size >= LONG_BYTES) copyBytes(bytes, from, from + size, out, to);
      else {
        // The last word may overlap the one before it, which saves a loop over the odd bytes.
        const last = size - 4;
        for (let k = 0; k < last; k += 4) writer.setInt32(to + k, reader.getInt32(from + k, true), true);
        writer.setInt32(to + last, reader.getInt32(from + last, true), true);
      }
    }
  }
}
