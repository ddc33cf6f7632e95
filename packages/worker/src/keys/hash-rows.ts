// 32-bit hashes of keys, a column at a time. Values that group together hash alike, in every thread.

import type { BytesColumn, Column, FixedColumn, ListColumn } from '../columns/column.js';
import { widthOf } from '../columns/column.js';
import { gatherValues } from '../columns/gather.js';
import { forEachWindow } from '../columns/heap-strings.js';
import { nullRowsOf } from '../columns/null-rows.js';
import { atLeast } from '../memory/grow.js';
import { HeapBuffer } from '../memory/heap-buffer.js';
import { keyLoops } from '../wasm/key-loops.js';

const NULL_HASH = 0x5bd1e995;

/** Adds a word to a hash. */
function absorb(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x9e3779b1);
  return product ^ (product >>> 15);
}

/** Spreads every bit over the whole hash: partitions take its high bits, and tables its low ones. */
function finish(hash: number): number {
  const product = Math.imul(hash, 0x85ebca6b);
  return product ^ (product >>> 16);
}

/** For each depth of nesting, room for the hashes of one column. Nothing stays in them between calls. */
const scratch: Int32Array[] = [];

function scratchAt(depth: number, length: number): Int32Array {
  scratch[depth] = atLeast(scratch[depth] ?? new Int32Array(0), length);
  return scratch[depth];
}

/** Writes the hashes of the first `count` rows. */
export function hashRows(columns: readonly Column[], count: number, hashes: Int32Array): void {
  hashColumns(columns, 0, count, hashes, 0);
}

/**
 * Replaces each hash by one of `parts` parts. Each `level` cuts independently of the others, so that the rows of one
 * part can be cut again. Exchanges use level 0.
 */
export function hashesToParts(hashes: Int32Array, count: number, parts: number, level = 0): void {
  if (level > 0) for (let i = 0; i < count; i++) hashes[i] = finish(absorb(hashes[i], Math.imul(level, NULL_HASH)));
  if (parts <= 0x8000) for (let i = 0; i < count; i++) hashes[i] = Math.imul(hashes[i] >>> 16, parts) >> 16;
  else for (let i = 0; i < count; i++) hashes[i] = (hashes[i] >>> 1) % parts;
}

/** Here and below, `hashes[i]` is for the row `start + i`. */
function hashColumns(columns: readonly Column[], start: number, count: number, hashes: Int32Array, depth: number) {
  if (columns.length === 0) hashes.fill(0, 0, count);
  else hashColumn(columns[0], start, count, hashes, depth + 1);
  for (let c = 1; c < columns.length; c++) {
    const next = scratchAt(depth, count);
    hashColumn(columns[c], start, count, next, depth + 1);
    for (let i = 0; i < count; i++) hashes[i] = finish(absorb(Math.imul(hashes[i], 31), next[i]));
  }
}

/** A dictionary that is larger beside a batch may not serve enough rows to repay hashing it all. */
const MAX_ENTRIES_PER_ROW = 32;
const knownHashes = new WeakMap<Column, Int32Array>();

function hashesOfEntries(entries: Column): Int32Array {
  let hashes = knownHashes.get(entries);
  if (!hashes) {
    hashes = new Int32Array(entries.length);
    hashColumn(entries, 0, entries.length, hashes, 0);
    knownHashes.set(entries, hashes);
  }
  return hashes;
}

function hashColumn(column: Column, start: number, count: number, hashes: Int32Array, depth: number): void {
  const { encoding } = column;
  if (
    column.layout === 'bytes' &&
    encoding &&
    encoding.kind !== 'selection' &&
    encoding.entries.length <= MAX_ENTRIES_PER_ROW * count
  ) {
    gatherValues(hashesOfEntries(encoding.entries), 1, encoding.codes.subarray(start), count, hashes, 0);
    return;
  }
  if (column.layout === 'fixed') hashFixed(column, start, count, hashes);
  else if (column.layout === 'bytes') hashBytes(column, start, count, hashes);
  else if (column.layout === 'list') hashLists(column, start, count, hashes, depth);
  else hashColumns(column.children, start, count, hashes, depth);
  for (const row of nullRowsOf(column, start + count, start)) hashes[row - start] = NULL_HASH;
}

function hashFixed({ type, values }: FixedColumn, start: number, count: number, hashes: Int32Array): void {
  if (values instanceof Int32Array) hashWords(values, widthOf(type), start, count, hashes);
  else if (values instanceof Float64Array || values instanceof Float32Array) hashDoubles(values, start, count, hashes);
  else {
    hashes.set(values.subarray(start, start + count));
    hashWords(hashes, 1, 0, count, hashes);
  }
}

function hashWords(words: Int32Array, width: number, start: number, count: number, hashes: Int32Array): void {
  if (width === 1) {
    for (let i = 0; i < count; i++) hashes[i] = finish(absorb(1, words[start + i]));
    return;
  }
  for (let i = 0, at = start * width; i < count; i++, at += width) {
    const low = absorb(absorb(1, words[at]), words[at + 1]);
    hashes[i] = finish(width === 2 ? low : absorb(absorb(low, words[at + 2]), words[at + 3]));
  }
}

const double = new Float64Array(1);
const doubleWords = new Int32Array(double.buffer);

function hashDoubles(values: Float64Array | Float32Array, start: number, count: number, hashes: Int32Array): void {
  for (let i = 0; i < count; i++) {
    const value = values[start + i];
    // Adding 0 turns -0.0 into 0.0. NaN has many bit patterns.
    double[0] = value + 0;
    hashes[i] = Number.isNaN(value) ? 0 : finish(absorb(absorb(1, doubleWords[0]), doubleWords[1]));
  }
}

const hashSpace = new HeapBuffer();

function hashBytes(column: BytesColumn, start: number, count: number, hashes: Int32Array): void {
  forEachWindow(column, start, start + count, ({ offsets, bytes }, first, length) => {
    const out = hashSpace.ints(length);
    keyLoops().hashStrings(offsets, bytes, length, out.byteOffset);
    hashes.set(out, first - start);
  });
}

function hashLists(column: ListColumn, start: number, count: number, hashes: Int32Array, depth: number): void {
  const { offsets, child } = column;
  const first = offsets[start];
  const elements = scratchAt(depth, offsets[start + count] - first);
  hashColumn(child, first, offsets[start + count] - first, elements, depth + 1);
  // The order of a map's entries does not count.
  const ordered = column.type.kind !== 'map';
  for (let i = 0; i < count; i++) {
    let hash = 1;
    for (let at = offsets[start + i] - first, end = offsets[start + i + 1] - first; at < end; at++) {
      hash = ordered ? absorb(hash, elements[at]) : (hash + elements[at]) | 0;
    }
    hashes[i] = finish(hash);
  }
}
