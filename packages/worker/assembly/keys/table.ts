// A hash table of packed keys, with linear probing. The keys lie in order of id plus 1. A slot is 0, or a key's id plus 1
// in the bits of a slot number, under the rest of its hash. At most half are used, and four zeros follow the last.
import { hashPacked } from './hash';

/** With more keys than this, a search is likely to miss the cache. */
const CACHED_KEYS: u32 = 1 << 14;
/** So many rows' cache lines, and the addresses of their pages, stay at hand from one pass to the next. */
const STRETCH_ROWS: usize = 256;

// The table that the functions below work on.
let slotsAt: usize = 0;
let slotMask: u32 = 0;
let keysAt: usize = 0;
let keyBytes: u32 = 0;
/** What `approach` read, kept so that the compiler cannot drop the reads. */
export let touched: u32 = 0;

export function useTable(slots: usize, slotCount: u32, keys: usize, size: u32): void {
  slotsAt = slots;
  slotMask = slotCount - 1;
  keysAt = keys;
  keyBytes = size;
}

/** Enters the first `count` keys into slots that are all empty. */
export function enter(count: u32): void {
  const slots = slotsAt;
  const mask = slotMask;
  for (let entry: u32 = 1; entry <= count; entry++) {
    const hash = hashPacked(keysAt + entry * keyBytes, keyBytes);
    let at = hash & mask;
    while (load<u32>(slots + (at << 2)) !== 0) at = (at + 1) & mask;
    store<u32>(slots + (at << 2), (hash & ~mask) | entry);
  }
}

/**
 * Writes the id of each of `count` keys. One that is missing gets -1, or else the next id after the `known` ones, and its
 * row is then written to `added`. Returns the number of keys.
 */
export function search(rows: usize, count: usize, ids: usize, added: usize, known: u32, insert: bool): u32 {
  return keyBytes === 16
    ? searchAs(16, rows, count, ids, added, known, insert)
    : searchAs(keyBytes, rows, count, ids, added, known, insert);
}

/** As `search` for one key, which passes over its equals up to the one with the id `last`. Returns the id. */
export function searchOn(key: usize, last: u32, known: u32, insert: bool): i32 {
  const hash = hashPacked(key, keyBytes);
  let at = hash & slotMask;
  while ((load<u32>(slotsAt + (at << 2)) & slotMask) !== last + 1) at = (at + 1) & slotMask;
  at = probe(slotsAt, slotMask, keysAt, keyBytes, at + 1, key, hash);
  if (insert && load<u32>(slotsAt + (at << 2)) === 0) add(slotsAt, slotMask, keysAt, keyBytes, at, key, hash, known + 1);
  return (load<u32>(slotsAt + (at << 2)) & slotMask) - 1;
}

@inline
function searchAs(size: u32, rows: usize, count: usize, ids: usize, added: usize, known: u32, insert: bool): u32 {
  const slots = slotsAt;
  const mask = slotMask;
  const keys = keysAt;
  let keyCount = known;
  for (let start: usize = 0; start < count; start += STRETCH_ROWS) {
    const end = min(count, start + STRETCH_ROWS);
    // Until its turn comes, a row keeps its hash in its place in `added`, and a slot number in its place among the ids.
    for (let row = start; row < end; row++) store<u32>(added + (row << 2), hashPacked(rows + row * size, size));
    findCandidates(added + (start << 2), ids + (start << 2), ids + (end << 2));
    if (keyCount > CACHED_KEYS) approach(ids + (start << 2), ids + (end << 2));
    for (let row = start; row < end; row++) {
      const key = rows + row * size;
      const hash = load<u32>(added + (row << 2));
      const at = probe(slots, mask, keys, size, load<u32>(ids + (row << 2)), key, hash);
      if (load<u32>(slots + (at << 2)) === 0 && insert) {
        store<u32>(added + ((keyCount - known) << 2), row);
        add(slots, mask, keys, size, at, key, hash, ++keyCount);
      }
      store<u32>(ids + (row << 2), (load<u32>(slots + (at << 2)) & mask) - 1);
    }
  }
  return keyCount;
}

// The next two loops have no branch that depends on what they read, so the processor waits for many misses at once.

/** For each hash, passes over up to four slots that have another. */
function findCandidates(hashes: usize, out: usize, end: usize): void {
  const slots = slotsAt;
  const mask = slotMask;
  const high = i32x4.splat(~mask);
  const zeros = i32x4.splat(0);
  for (; out < end; hashes += 4, out += 4) {
    const at = load<u32>(hashes) & mask;
    const four = v128.load(slots + (at << 2));
    const differences = v128.and(v128.xor(four, v128.load32_splat(hashes)), high);
    store<u32>(out, at + ctz(i32x4.bitmask(i32x4.eq(i32x4.min_u(four, differences), zeros)) | 16));
  }
}

/** Brings the keys of some slots into the cache. */
function approach(positions: usize, end: usize): void {
  const slots = slotsAt;
  const mask = slotMask;
  const keys = keysAt;
  const size = keyBytes;
  let read: u32 = 0;
  for (; positions < end; positions += 4)
    read ^= load<u32>(keys + (load<u32>(slots + (load<u32>(positions) << 2)) & mask) * size);
  touched = read;
}

/** The first slot from `at` on that has the key or is empty. */
@inline
function probe(slots: usize, mask: u32, keys: usize, size: u32, at: u32, key: usize, hash: u32): u32 {
  for (; ; at++) {
    at &= mask;
    const slot = load<u32>(slots + (at << 2));
    if (slot === 0 || ((slot ^ hash) <= mask && isEqual(key, keys + (slot & mask) * size, size))) break;
  }
  return at;
}

@inline
function add(slots: usize, mask: u32, keys: usize, size: u32, at: u32, key: usize, hash: u32, entry: u32): void {
  store<u32>(slots + (at << 2), (hash & ~mask) | entry);
  v128.store(keys + entry * size, v128.load(key));
  for (let i: u32 = 16; i < size; i += 16) v128.store(keys + entry * size + i, v128.load(key + i));
}

@inline
function isEqual(a: usize, b: usize, size: u32): bool {
  let difference = v128.xor(v128.load(a), v128.load(b));
  for (let i: u32 = 16; i < size; i += 16) difference = v128.or(difference, v128.xor(v128.load(a + i), v128.load(b + i)));
  return !v128.any_true(difference);
}
