// A set of integers of one or two words, as a bit for each number from `least` on. Each block is 32 bits of it, then
// how many bits are set in the blocks before. An empty block follows the last, for the keys that are out of range.

function keyAt(keys: usize, width: i32, row: i32): i64 {
  return width === 1 ? <i64>load<i32>(keys + (row << 2)) : load<i64>(keys + (row << 3));
}

function isValid(validity: usize, row: i32): bool {
  return validity === 0 || ((load<u8>(validity + (row >> 3)) >> (<u8>(row & 7))) & 1) !== 0;
}

/** Widens the least and the greatest value at `bounds` to take in the keys. */
export function widenBounds(keys: usize, width: i32, validity: usize, count: i32, bounds: usize): void {
  let least = load<i64>(bounds);
  let greatest = load<i64>(bounds, 8);
  for (let row = 0; row < count; row++) {
    if (!inline.always(isValid(validity, row))) continue;
    const key = inline.always(keyAt(keys, width, row));
    least = min(least, key);
    greatest = max(greatest, key);
  }
  store<i64>(bounds, least);
  store<i64>(bounds, greatest, 8);
}

export function setBits(keys: usize, width: i32, validity: usize, count: i32, least: i64, blocks: usize): void {
  for (let row = 0; row < count; row++) {
    if (!inline.always(isValid(validity, row))) continue;
    const bit = <u32>(inline.always(keyAt(keys, width, row)) - least);
    const block = blocks + ((bit >> 5) << 3);
    store<u32>(block, load<u32>(block) | (1 << bit));
  }
}

/** Fills in the counts, and returns the size of the set. */
export function countBits(blocks: usize, blockCount: i32): i32 {
  let total = 0;
  for (const end = blocks + (blockCount << 3); blocks < end; blocks += 8) {
    store<i32>(blocks, total, 4);
    total += popcnt(load<i32>(blocks));
  }
  return total;
}

/** Writes each key's rank in the set, or -1. */
export function rankKeys(keys: usize, width: i32, count: i32, least: i64, blocks: usize, blockCount: u32, out: usize): void {
  const range = (<u64>blockCount) << 5;
  for (let row = 0; row < count; row++) {
    const bit = <u32>min<u64>(inline.always(keyAt(keys, width, row)) - least, range);
    const block = blocks + ((bit >> 5) << 3);
    // The key's own bit ends up as the sign.
    const upTo = load<i32>(block) << ~bit;
    store<i32>(out + (row << 2), (load<i32>(block, 4) + popcnt(upTo) - 1) | ~(upTo >> 31));
  }
}

/** Writes the rows from `first` to `end` whose id is not negative, and those ids. Returns their number. */
export function selectFound(ids: usize, first: i32, end: i32, rows: usize, found: usize): i32 {
  let size: usize = 0;
  for (let row = first; row < end; row++) {
    // Where nearly all rows are missing, it passes over eight at a time.
    const at = ids + (row << 2);
    if ((row & 7) === 0 && i32x4.bitmask(v128.and(v128.load(at), v128.load(at, 16))) === 15) {
      row += 7;
      continue;
    }
    const id = load<i32>(at);
    store<i32>(rows + size, row);
    store<i32>(found + size, id);
    size += (~id >>> 31) << 2;
  }
  return <i32>(size >> 2);
}
