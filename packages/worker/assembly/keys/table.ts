// A hash table of packed keys, with linear probing. Each table is an instance with a memory of its own, which holds
// the arrays of one batch, then the keys by id plus 1, then the slots. A slot is 0, or a key's id plus 1 in the bits of a
// slot number, under the rest of its hash. At most half are used.
import { hashPacked } from './hash';

const BATCH_ROWS: usize = 8192;
const MAX_KEY_BYTES: usize = 64;

const HASHES: usize = 1024;
/** For each row, the slot at which its search stands. Only the bits of a slot number count. */
const POSITIONS: usize = HASHES + 4 * BATCH_ROWS;
export const IDS: usize = POSITIONS + 4 * BATCH_ROWS;
/** The rows that became new keys, in order of id. */
export const ADDED: usize = IDS + 4 * BATCH_ROWS;
export const ROWS: usize = ADDED + 4 * BATCH_ROWS;
export const KEYS: usize = ROWS + MAX_KEY_BYTES * BATCH_ROWS;

/** With more keys than this, a search is likely to miss the cache. */
const CACHED_KEYS: u32 = 1 << 13;
/** So many rows' cache lines, and the addresses of their pages, stay at hand from one pass to the next. */
const STRETCH_ROWS: usize = 256;

let keyBytes: usize = 0;
let slotsAt: usize = 0;
let slotMask: u32 = 0;
let keyCount: u32 = 0;
/** The keys that there were when the batch came. */
let knownCount: u32 = 0;
/** What `approach` read, kept so that the compiler cannot drop the reads. */
export let touched: u32 = 0;

/** Enters the first `count` keys into slots that are all empty. */
export function open(size: usize, slots: usize, slotCount: u32, count: u32): void {
  const mask = slotCount - 1;
  keyBytes = size;
  slotsAt = slots;
  slotMask = mask;
  keyCount = count;
  for (let entry: u32 = 1; entry <= count; entry++) {
    const hash = inline.always(hashPacked(KEYS + entry * size, size));
    let at = hash & mask;
    while (load<u32>(slots + (at << 2)) !== 0) at = (at + 1) & mask;
    store<u32>(slots + (at << 2), (hash & ~mask) | entry);
  }
}

/** Finds the first `count` of `ROWS`. One that is missing is added, or gets the id -1. Returns the number of keys. */
export function search(count: usize, insert: bool): u32 {
  const size = keyBytes;
  knownCount = keyCount;
  for (let start: usize = 0; start < count; start += STRETCH_ROWS) {
    const end = min(count, start + STRETCH_ROWS);
    for (let row = start; row < end; row++) {
      const hash = inline.always(hashPacked(ROWS + row * size, size));
      store<u32>(row << 2, hash, HASHES);
      store<u32>(row << 2, hash, POSITIONS);
    }
    if (keyCount > CACHED_KEYS) approach(start << 2, end << 2);
    probe(start, end, insert);
  }
  return keyCount;
}

/** As `search`, for one row of the last batch, which passes over the key that it had found. */
export function searchOn(row: usize, insert: bool): u32 {
  store<u32>(row << 2, load<u32>(row << 2, POSITIONS) + 1, POSITIONS);
  knownCount = keyCount;
  probe(row, row + 1, insert);
  return keyCount;
}

/**
 * Brings into the cache the slots and the keys that `probe` will read. The first and the last loop have no branch
 * that depends on what they read, so the processor waits for many of their misses at once.
 */
function approach(start: usize, end: usize): void {
  const slots = slotsAt;
  const mask = slotMask;
  const size = keyBytes;
  let read: u32 = 0;
  for (let i = start; i < end; i += 4) read ^= load<u32>(slots + ((load<u32>(i, HASHES) & mask) << 2));
  for (let i = start; i < end; i += 4) {
    const hash = load<u32>(i, HASHES);
    let at = hash & mask;
    let slot = load<u32>(slots + (at << 2));
    while ((slot ^ hash) > mask && slot !== 0) {
      at = (at + 1) & mask;
      slot = load<u32>(slots + (at << 2));
    }
    store<u32>(i, at, POSITIONS);
    store<u32>(i, (slot & mask) * size, IDS);
  }
  for (let i = start; i < end; i += 4) read ^= load<u32>(load<u32>(i, IDS), KEYS);
  touched = read;
}

function probe(start: usize, end: usize, insert: bool): void {
  const slots = slotsAt;
  const mask = slotMask;
  const size = keyBytes;
  for (let row = start; row < end; row++) {
    const hash = load<u32>(row << 2, HASHES);
    let at = load<u32>(row << 2, POSITIONS) & mask;
    let slot = load<u32>(slots + (at << 2));
    while (slot !== 0) {
      if ((slot ^ hash) <= mask && inline.always(isKey(row * size, (slot & mask) * size, size))) break;
      at = (at + 1) & mask;
      slot = load<u32>(slots + (at << 2));
    }
    if (slot === 0 && insert) {
      store<u32>((keyCount - knownCount) << 2, row, ADDED);
      slot = (hash & ~mask) | ++keyCount;
      store<u32>(slots + (at << 2), slot);
      for (let i: usize = 0; i < size; i += 16) v128.store(keyCount * size + i, v128.load(row * size + i, ROWS), KEYS);
    }
    store<u32>(row << 2, at, POSITIONS);
    store<u32>(row << 2, (slot & mask) - 1, IDS);
  }
}

function isKey(row: usize, key: usize, size: usize): bool {
  let difference = v128.xor(v128.load(row, ROWS), v128.load(key, KEYS));
  for (let i: usize = 16; i < size; i += 16)
    difference = v128.or(difference, v128.xor(v128.load(row + i, ROWS), v128.load(key + i, KEYS)));
  return !v128.any_true(difference);
}
