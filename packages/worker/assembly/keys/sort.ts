// A stable radix sort of normalised keys, most significant digit first. It sorts by the first eight bytes that tell keys
// apart, held in an array of their own so that the passes do not touch the keys, and then each stretch of ties by the
// next eight. Its memory holds the counts, then the arrays whose addresses `sort` is given.

const COUNTS: usize = 1024;
export const SORT_START: usize = COUNTS + 4 * 256;

/** Up to this many rows, clearing and summing the counts would cost more than comparing. */
const INSERTION_ROWS: u32 = 24;

let keyOffsets: usize = 0;
let keyBytes: usize = 0;
let rowsAt: usize = 0;
let wordsAt: usize = 0;
let spareRowsAt: usize = 0;
let spareWordsAt: usize = 0;
/** The end of the stretches that wait: a start, an end, and the place in their keys that their words come from. */
let stackTop: usize = 0;

/** Leaves the rows in order at the start of `scratch`, which must have 32 bytes for each. */
export function sort(offsets: usize, bytes: usize, count: u32, scratch: usize): void {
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
 * Takes the next eight bytes in which the stretch's keys differ, if there are any. No key is the start of another, so
 * those that agree up to the end of one are equal, and what lies after a key's end must merely read the same.
 */
function loadStretch(start: u32, end: u32, known: u32): void {
  const rows = rowsAt;
  const words = wordsAt;
  const offsets = keyOffsets;
  const first = offsets + (load<u32>(rows + (start << 2)) << 2);
  const length = load<u32>(first, 4) - load<u32>(first);
  for (let depth = known; depth < length; depth += 8) {
    const bytes = keyBytes + depth;
    let varying: u64 = 0;
    for (let i = start; i < end; i++) {
      const at = offsets + (load<u32>(rows + (i << 2)) << 2);
      const left = load<u32>(at, 4) - load<u32>(at) - depth;
      const word = load<u64>(bytes + load<u32>(at)) & (~(<u64>0) >> (<u64>(64 - 8 * min<u32>(left, 8))));
      store<u64>(words + (i << 3), word);
      varying |= word ^ load<u64>(words + (start << 3));
    }
    if (varying === 0) continue;
    for (let i = start; i < end; i++) store<u64>(words + (i << 3), bswap<u64>(load<u64>(words + (i << 3))));
    push(start, end, depth);
    return;
  }
}

function sortStretch(start: u32, end: u32, depth: u32): void {
  const words = wordsAt;
  if (end - start <= INSERTION_ROWS) {
    insertionSort(start, end);
    loadTies(start, end, depth);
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
  // A short stretch gets a narrower digit, with a few rows to each value.
  const bits = min<i32>(8, 31 - <i32>clz(end - start));
  distribute(start, end, <u64>max<i32>(0, 64 - bits - <i32>clz(varying)), (1 << bits) - 1, depth);
}

/** For a stretch whose words are in order. */
function loadTies(start: u32, end: u32, depth: u32): void {
  const words = wordsAt;
  for (let first = start, next = start + 1; next < end; first = next++) {
    const word = load<u64>(words + (first << 3));
    while (next < end && load<u64>(words + (next << 3)) === word) next++;
    if (next - first > 1) loadStretch(first, next, depth + 8);
  }
}

/** Orders a stretch by one digit, and leaves the rows of each value as a stretch that waits. */
function distribute(start: u32, end: u32, shift: u64, mask: u32, depth: u32): void {
  const rows = rowsAt;
  const words = wordsAt;
  const spareRows = spareRowsAt;
  const spareWords = spareWordsAt;
  for (let digit: u32 = 0; digit <= mask; digit += 4) v128.store(digit << 2, i32x4.splat(0), COUNTS);
  for (let i = start; i < end; i++) {
    const counter = ((<u32>(load<u64>(words + (i << 3)) >> shift)) & mask) << 2;
    store<u32>(counter, load<u32>(counter, COUNTS) + 1, COUNTS);
  }
  for (let digit: u32 = 0, at = start; digit <= mask; digit++) {
    const count = load<u32>(digit << 2, COUNTS);
    store<u32>(digit << 2, at, COUNTS);
    if (count > 1) inline.always(push(at, at + count, depth));
    at += count;
  }
  for (let i = start; i < end; i++) {
    const word = load<u64>(words + (i << 3));
    const counter = ((<u32>(word >> shift)) & mask) << 2;
    const at = load<u32>(counter, COUNTS);
    store<u32>(counter, at + 1, COUNTS);
    store<u64>(spareWords + (at << 3), word);
    store<u32>(spareRows + (at << 2), load<u32>(rows + (i << 2)));
  }
  memory.copy(words + (start << 3), spareWords + (start << 3), (end - start) << 3);
  memory.copy(rows + (start << 2), spareRows + (start << 2), (end - start) << 2);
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
