// From a bit for each lane to a value for each row.
import { laneAt } from './offsets';

/** The bits that one unaligned 64-bit load gives, wherever in a byte they start. */
const WORD_BITS = 56;
/** The rows whose work is lost when one of them turns out to be long. */
const SHORT_RUN = 128;
/** A search for one bit's row costs about as much as looking at this many rows. */
const SPARSE_ROWS = 48;
/** The search passes over this many rows at a time, and then halves them. */
const STRIDE = 256;

@inline
function bitsFrom(bitmap: usize, lane: i32): u64 {
  return load<u64>(bitmap + (lane >>> 3)) >> (lane & 7);
}

/** As `anyInRows`, by searching the offsets for each bit that is set. It returns false if they turn out too many for that. */
function anyInFewRows(offsets: usize, rows: i32, base: i32, bitmap: usize, out: usize): bool {
  memory.fill(out, 0, rows);
  const first = laneAt(offsets, 0, base);
  const end = laneAt(offsets, rows, base);
  for (let start = 0, row = 0, found = 0; start < end; start += 64) {
    for (let bits = load<u64>(bitmap + (start >>> 3)); bits !== 0; bits &= bits - 1) {
      const lane = start + <i32>ctz(bits);
      if (lane >= end) return true;
      if (lane < first) continue;
      while (row + STRIDE < rows && laneAt(offsets, row + STRIDE, base) <= lane) row += STRIDE;
      for (let step = STRIDE >> 1; step > 0; step >>= 1)
        row += step & -i32(laneAt(offsets, min(row + step, rows), base) <= lane);
      store<u8>(out + row, 1);
      if (++found > 16 + row / SPARSE_ROWS) return false;
    }
  }
  return true;
}

function anyInEachRow(offsets: usize, row: i32, rows: i32, base: i32, bitmap: usize, out: usize): void {
  for (let lane = laneAt(offsets, row, base); row < rows; row++) {
    const end = laneAt(offsets, row + 1, base);
    while (end - lane > WORD_BITS && <i32>ctz(bitsFrom(bitmap, lane)) >= WORD_BITS) lane += WORD_BITS;
    store<u8>(out + row, <i32>ctz(bitsFrom(bitmap, lane)) < end - lane);
    lane = end;
  }
}

/** In each byte, a mask of as many low bits as the byte says, up to 8. Vectors have no shift by lane, so it is looked up. */
@inline
function lowBits(counts: v128): v128 {
  return i8x16.swizzle(i8x16(0, 1, 3, 7, 15, 31, 63, 127, -1, 0, 0, 0, 0, 0, 0, 0), counts);
}

/**
 * Takes `rows`, a multiple of 4, four at a time. It returns false, having written nonsense, unless each row's bits lie
 * within 32 of a byte's start. V8 keeps vector constants out of a loop only if the loop has one exit, at its end.
 */
function anyInShortRows(offsets: usize, rows: i32, base: i32, bitmap: usize, out: usize): bool {
  // `base` is a multiple of 8.
  const bytes = bitmap - (base >>> 3);
  const end = out + rows;
  let furthest = i32x4.splat(0);
  do {
    const starts = v128.load(offsets);
    const skipped = v128.and(starts, i32x4.splat(7));
    const reach = i32x4.add(i32x4.sub(v128.load(offsets, 4), starts), skipped);
    furthest = i32x4.max_s(furthest, reach);
    let words = v128.load32_zero(bytes + (load<u32>(offsets) >> 3));
    words = v128.load32_lane(bytes + (load<u32>(offsets, 4) >> 3), words, 1);
    words = v128.load32_lane(bytes + (load<u32>(offsets, 8) >> 3), words, 2);
    words = v128.load32_lane(bytes + (load<u32>(offsets, 12) >> 3), words, 3);
    const reachInByte = i8x16.sub_sat_u(i32x4.mul(reach, i32x4.splat(0x01010101)), i32x4.splat(0x18100800));
    const own = v128.xor(lowBits(i8x16.min_u(reachInByte, i8x16.splat(8))), lowBits(skipped));
    const found = i32x4.min_u(v128.and(words, own), i32x4.splat(1));
    const shorts = i16x8.narrow_i32x4_s(found, found);
    v128.store32_lane(out, i8x16.narrow_i16x8_s(shorts, shorts), 0);
    offsets += 16;
    out += 4;
  } while (out < end);
  return !v128.any_true(i32x4.gt_s(furthest, i32x4.splat(32)));
}

/** Writes a byte for each row: whether the bit of any of its lanes is set. */
export function anyInRows(offsets: usize, rows: i32, base: i32, bitmap: usize, out: usize): void {
  if (anyInFewRows(offsets, rows, base, bitmap, out)) return;
  let row = 0;
  while (row + SHORT_RUN <= rows && anyInShortRows(offsets + (row << 2), SHORT_RUN, base, bitmap, out + row)) row += SHORT_RUN;
  anyInEachRow(offsets, row, rows, base, bitmap, out);
}

/** Writes an i32 for each row: how many of its lanes' bits are set. */
export function countInRows(offsets: usize, rows: i32, base: i32, bitmap: usize, out: usize): void {
  let lane = laneAt(offsets, 0, base);
  for (let row = 0; row < rows; row++) {
    const end = laneAt(offsets, row + 1, base);
    let count: u64 = 0;
    for (; end - lane > WORD_BITS; lane += WORD_BITS) count += popcnt(bitsFrom(bitmap, lane) << (64 - WORD_BITS));
    store<i32>(out + ((<usize>row) << 2), <i32>(count + popcnt(bitsFrom(bitmap, lane) & (((<u64>1) << (end - lane)) - 1))));
    lane = end;
  }
}

/** Writes an i32 for each row: the first of its lanes whose bit is set, or -1. */
export function firstInRows(offsets: usize, rows: i32, base: i32, bitmap: usize, out: usize): void {
  let lane = laneAt(offsets, 0, base);
  for (let row = 0; row < rows; row++) {
    const end = laneAt(offsets, row + 1, base);
    while (end - lane > WORD_BITS && <i32>ctz(bitsFrom(bitmap, lane)) >= WORD_BITS) lane += WORD_BITS;
    const found = lane + <i32>ctz(bitsFrom(bitmap, lane));
    store<i32>(out + ((<usize>row) << 2), found | ((end - 1 - found) >> 31));
    lane = end;
  }
}

/** Writes an i32 for each lane from `start` up to `end` whose bit is set, and returns how many there are. */
export function listLanes(bitmap: usize, start: i32, end: i32, out: usize): i32 {
  let at = out;
  for (let lane = start; lane < end; lane += WORD_BITS) {
    let bits = bitsFrom(bitmap, lane) & (((<u64>1) << min(end - lane, WORD_BITS)) - 1);
    for (; bits !== 0; bits &= bits - 1, at += 4) store<i32>(at, lane + <i32>ctz(bits));
  }
  return <i32>(at - out) >>> 2;
}
