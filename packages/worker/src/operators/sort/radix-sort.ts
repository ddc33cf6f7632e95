import type { BytesColumn } from '../../columns/column.js';
import { compareKeys } from './sort-keys.js';

/** Up to this many rows, clearing and summing the counts would cost more than comparing. */
const INSERTION_ROWS = 40;

/** Keys, to be read four bytes at a time. */
interface Keys {
  readonly offsets: Int32Array;
  readonly view: DataView;
}

/** The scratch space that sorting takes for each row. */
export const SORT_BYTES_PER_ROW = 16;

/**
 * A stable sort of normalised keys. It sorts by the first four bytes that tell keys apart, held in an array of their
 * own so that the passes do not touch the keys, and then sorts each stretch of ties by the next four.
 */
export class RadixSorter {
  private rows = new Int32Array(0);
  private words = new Int32Array(0);
  private spareRows = new Int32Array(0);
  private spareWords = new Int32Array(0);
  private readonly counts = new Int32Array(256);

  /** The keys' rows in order, borrowed until the next call. */
  sort(keys: BytesColumn): Int32Array {
    const { length, offsets, bytes } = keys;
    const readable = { offsets, view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length) };
    if (length > this.rows.length) this.allocate(length + (length >> 3));
    for (let row = 0; row < length; row++) this.rows[row] = row;
    // Triples of a stretch's start, its end, and how many bytes all its keys are known to share.
    const pending = isSorted(keys) ? [] : [0, length, 0];
    while (pending.length > 0) {
      const top = pending.length - 3;
      const start = pending[top];
      const end = pending[top + 1];
      const depth = pending[top + 2];
      pending.length = top;
      this.sortStretch(readable, start, end, depth, pending);
    }
    return this.rows.subarray(0, length);
  }

  private allocate(capacity: number): void {
    this.rows = new Int32Array(capacity);
    this.words = new Int32Array(capacity);
    this.spareRows = new Int32Array(capacity);
    this.spareWords = new Int32Array(capacity);
  }

  private sortStretch(keys: Keys, start: number, end: number, known: number, pending: number[]): void {
    const { rows, words } = this;
    const { offsets } = keys;
    const depth = sharedPrefix(keys, rows, start, end, known);
    if (depth === offsets[rows[start] + 1] - offsets[rows[start]]) return;
    const varying = loadWords(keys, rows, start, end, depth, words);
    if (end - start <= INSERTION_ROWS) insertionSort(words, rows, start, end);
    else this.sortWords(start, end, varying);
    for (let first = start, next = start + 1; first < end; first = next++) {
      while (next < end && words[next] === words[first]) next++;
      if (next - first > 1 && offsets[rows[first]] + depth + 4 < offsets[rows[first] + 1])
        pending.push(first, next, depth + 4);
    }
  }

  /** One counting pass for each byte in which the words differ, the lowest first. */
  private sortWords(start: number, end: number, varying: number): void {
    const { counts } = this;
    let { rows, words, spareRows, spareWords } = this;
    for (let shift = 0; shift < 32; shift += 8) {
      if (((varying >>> shift) & 0xff) === 0) continue;
      counts.fill(0);
      for (let i = start; i < end; i++) counts[(words[i] >>> shift) & 0xff]++;
      for (let digit = 0, at = start; digit < 256; digit++) {
        const count = counts[digit];
        counts[digit] = at;
        at += count;
      }
      for (let i = start; i < end; i++) {
        const at = counts[(words[i] >>> shift) & 0xff]++;
        spareWords[at] = words[i];
        spareRows[at] = rows[i];
      }
      [rows, spareRows, words, spareWords] = [spareRows, rows, spareWords, words];
    }
    if (rows === this.rows) return;
    this.rows.set(rows.subarray(start, end), start);
    this.words.set(words.subarray(start, end), start);
  }
}

function isSorted(keys: BytesColumn): boolean {
  for (let row = 1; row < keys.length; row++) if (compareKeys(keys, row - 1, keys, row) > 0) return false;
  return true;
}

function sharedPrefix({ offsets, view }: Keys, rows: Int32Array, start: number, end: number, known: number): number {
  const first = offsets[rows[start]];
  let shared = offsets[rows[start] + 1] - first;
  for (let i = end - 1; i > start && shared > known; i--) {
    const other = offsets[rows[i]];
    let at = known;
    const limit = Math.min(shared, offsets[rows[i] + 1] - other);
    while (at + 4 <= limit && view.getInt32(first + at, true) === view.getInt32(other + at, true)) at += 4;
    while (at < limit && view.getUint8(first + at) === view.getUint8(other + at)) at++;
    shared = at;
  }
  return shared;
}

/** Reads four bytes of each key, with zeros past its end, and returns the bits in which any two differ. */
function loadWords(
  { offsets, view }: Keys,
  rows: Int32Array,
  start: number,
  end: number,
  depth: number,
  words: Int32Array,
): number {
  // Fetching the offsets in a loop of their own lets their cache misses overlap.
  for (let i = start; i < end; i++) words[i] = offsets[rows[i]];
  let varying = 0;
  for (let i = start; i < end; i++) {
    const at = words[i] + depth;
    const left = offsets[rows[i] + 1] - at;
    let word = 0;
    if (left >= 4) word = view.getInt32(at);
    else for (let byte = 0; byte < left; byte++) word |= view.getUint8(at + byte) << (24 - 8 * byte);
    words[i] = word;
    varying |= word ^ words[start];
  }
  return varying;
}

function insertionSort(words: Int32Array, rows: Int32Array, start: number, end: number): void {
  for (let i = start + 1; i < end; i++) {
    const word = words[i];
    const row = rows[i];
    let at = i;
    for (; at > start && words[at - 1] >>> 0 > word >>> 0; at--) {
      words[at] = words[at - 1];
      rows[at] = rows[at - 1];
    }
    words[at] = word;
    rows[at] = row;
  }
}
