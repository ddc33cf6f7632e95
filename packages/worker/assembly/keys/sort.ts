// A stable radix sort of normalised keys, most significant digit first. It sorts by the first eight bytes that tell keys
// apart, held in an array of their own so that the passes do not touch the keys, and then each stretch of ties by the
// next eight.
import { loadPadded } from './bytes';

/** A stretch of up to 2 to this power rows stays in the cache, however widely a digit scatters it. */
const MAX_BITS = 13;
export const COUNTS_BYTES: usize = 4 << MAX_BITS;

/** Up to this many rows, clearing and summing the counts would cost more than comparing. */
const INSERTION_ROWS: u32 = 24;

let keyOffsets: usize = 0;
let keyBytes: usize = 0;
let countsAt: usize = 0;
let rowsAt: usize = 0;
let wordsAt: usize = 0;
let spareRowsAt: usize = 0;
let spareWordsAt: usize = 0;
/** The end of the stretches that wait: a start, an end, and the place in their keys up to which their words speak. */
let stackTop: usize = 0;

/** Leaves the rows in order at the start of `scratch`, which must have 32 bytes for each. */
export function sort(offsets: usize, bytes: usize, count: u32, scratch: usize, counts: usize): void {
  countsAt = counts;
  keyOffsets = offsets;
  keyBytes = bytes;
  rowsAt = scratch;
  spareRowsAt = rowsAt + (count << 2);
  wordsAt = spareRowsAt + (count << 2);
  spareWordsAt = wordsAt + (count << 3);
  const stack = spareWordsAt + (count << 3);
  stackTop = stack;
  for (let row: u32 = 0; row < count; row++) store<u32>(scratch + (row << 2), row);
  if (count > 1) loadStretch(0, count, 0);
  while (stackTop > stack) {
    stackTop -= 12;
    sortStretch(load<u32>(stackTop), load<u32>(stackTop, 4), load<u32>(stackTop, 8));
  }
}

function push(start: u32, end: u32, depth: u32): void {
  store<u32>(stackTop, start);
  store<u32>(stackTop, end, 4);
  store<u32>(stackTop, depth, 8);
  stackTop += 12;
}

/**
 * Takes the next eight bytes in which the stretch's keys differ, if there are any, and passes over those between them
 * that all keys share, such as the high bytes of small numbers. No key is the start of another, so those that agree up
 * to the end of one are equal, and what lies after a key's end must merely read the same.
 */
function loadStretch(start: u32, end: u32, known: u32): void {
  const first = keyOffsets + (load<u32>(rowsAt + (start << 2)) << 2);
  const length = load<u32>(first, 4) - load<u32>(first);
  for (let depth = known; depth < length; depth += 32) {
    let varying = varyingBytes(start, end, depth);
    if (varying === 0) continue;
    // The first place ends up in the top byte. One that is out of range picks a zero.
    let places: u64 = 0;
    for (let i = 0; i < 8; i++, varying &= varying - 1) places = (places << 8) | ctz(varying);
    loadWords(start, end, depth, i64x2.splat(places));
    push(start, end, depth + ctz(varying));
    return;
  }
}

/** Sixteen bytes of a key, from `depth` on. `at` is the address of its offset. */
function bytesOf(at: usize, depth: u32): v128 {
  const from = load<i32>(at) + depth;
  return inline.always(loadPadded(keyBytes + from, max(0, min(load<i32>(at, 4) - from, 16))));
}

/** A bit for each of the 32 bytes from `depth` on in which the keys differ. */
function varyingBytes(start: u32, end: u32, depth: u32): u32 {
  const first = keyOffsets + (load<u32>(rowsAt + (start << 2)) << 2);
  const firstLow = inline.always(bytesOf(first, depth));
  const firstHigh = inline.always(bytesOf(first, depth + 16));
  const none = i8x16.splat(0);
  let low = none;
  let high = none;
  for (let i = start + 1; i < end; i++) {
    const at = keyOffsets + (load<u32>(rowsAt + (i << 2)) << 2);
    low = v128.or(low, v128.xor(firstLow, inline.always(bytesOf(at, depth))));
    high = v128.or(high, v128.xor(firstHigh, inline.always(bytesOf(at, depth + 16))));
  }
  return i8x16.bitmask(i8x16.ne(low, none)) | (i8x16.bitmask(i8x16.ne(high, none)) << 16);
}

/** Makes each row's word of the bytes at `places`, among the 32 from `depth` on. */
function loadWords(start: u32, end: u32, depth: u32, places: v128): void {
  const highPlaces = i8x16.sub(places, i8x16.splat(16));
  for (let i = start; i < end; i++) {
    const at = keyOffsets + (load<u32>(rowsAt + (i << 2)) << 2);
    const low = i8x16.swizzle(inline.always(bytesOf(at, depth)), places);
    const high = i8x16.swizzle(inline.always(bytesOf(at, depth + 16)), highPlaces);
    store<u64>(wordsAt + (i << 3), i64x2.extract_lane(v128.or(low, high), 0));
  }
}

function sortStretch(start: u32, end: u32, depth: u32): void {
  const words = wordsAt;
  if (end - start <= INSERTION_ROWS) {
    finish(start, end, depth);
    return;
  }
  const first = load<u64>(words + (start << 3));
  let previous = first;
  let varying: u64 = 0;
  let falls = false;
  for (let i = start + 1; i < end; i++) {
    const word = load<u64>(words + (i << 3));
    varying |= word ^ first;
    falls |= word < previous;
    previous = word;
  }
  if (!falls) {
    loadTies(start, end, depth);
    return;
  }
  // A digit with a value for each row leaves next to nothing to compare.
  const bits = end - start <= <u32>(1 << MAX_BITS) ? 32 - <i32>clz(end - start - 1) : 8;
  distribute(start, end, <u64>max<i32>(0, 64 - bits - <i32>clz(varying)), (1 << bits) - 1, depth);
}

/** For a stretch in which no row is far from its place. */
function finish(start: u32, end: u32, depth: u32): void {
  insertionSort(start, end);
  loadTies(start, end, depth);
}

/** For a stretch whose words are in order. */
function loadTies(start: u32, end: u32, depth: u32): void {
  const words = wordsAt;
  for (let first = start, next = start + 1; next < end; first = next++) {
    const word = load<u64>(words + (first << 3));
    while (next < end && load<u64>(words + (next << 3)) === word) next++;
    if (next - first > 1) loadStretch(first, next, depth);
  }
}

/** Orders a stretch by one digit, and leaves each value with many rows as a stretch that waits. */
function distribute(start: u32, end: u32, shift: u64, mask: u32, depth: u32): void {
  const rows = rowsAt;
  const words = wordsAt;
  const spareRows = spareRowsAt;
  const spareWords = spareWordsAt;
  const counts = countsAt;
  for (let digit: u32 = 0; digit <= mask; digit += 4) v128.store(counts + (digit << 2), i32x4.splat(0));
  for (let i = start; i < end; i++) {
    const counter = counts + (((<u32>(load<u64>(words + (i << 3)) >> shift)) & mask) << 2);
    store<u32>(counter, load<u32>(counter) + 1);
  }
  let most: u32 = 0;
  for (let digit: u32 = 0, at = start; digit <= mask; digit++) {
    const count = load<u32>(counts + (digit << 2));
    store<u32>(counts + (digit << 2), at);
    most = max(most, count);
    at += count;
  }
  for (let i = start; i < end; i++) {
    const word = load<u64>(words + (i << 3));
    const counter = counts + (((<u32>(word >> shift)) & mask) << 2);
    const at = load<u32>(counter);
    store<u32>(counter, at + 1);
    store<u64>(spareWords + (at << 3), word);
    store<u32>(spareRows + (at << 2), load<u32>(rows + (i << 2)));
  }
  memory.copy(words + (start << 3), spareWords + (start << 3), (end - start) << 3);
  memory.copy(rows + (start << 2), spareRows + (start << 2), (end - start) << 2);
  let unfinished = start;
  for (let digit: u32 = 0, at = start; most > INSERTION_ROWS && digit <= mask; digit++) {
    const next = load<u32>(counts + (digit << 2));
    if (next - at > INSERTION_ROWS) {
      finish(unfinished, at, depth);
      push(at, next, depth);
      unfinished = next;
    }
    at = next;
  }
  finish(unfinished, end, depth);
}

function insertionSort(start: u32, end: u32): void {
  const rows = rowsAt;
  const words = wordsAt;
  for (let i = start + 1; i < end; i++) {
    const word = load<u64>(words + (i << 3));
    const row = load<u32>(rows + (i << 2));
    let at = i;
    for (; at > start && load<u64>(words + ((at - 1) << 3)) > word; at--) {
      store<u64>(words + (at << 3), load<u64>(words + ((at - 1) << 3)));
      store<u32>(rows + (at << 2), load<u32>(rows + ((at - 1) << 2)));
    }
    store<u64>(words + (at << 3), word);
    store<u32>(rows + (at << 2), row);
  }
}
