// Loops between a list column's rows and its elements. Row i owns the lanes from `offsets[i] - base` up to
// `offsets[i + 1] - base`. Every buffer may be read and written a little past its end, so that lists of up to
// SHORT_LIST elements take no branch that depends on their length.

const SHORT_LIST = 16;
/** The bits that one unaligned 64-bit load gives, wherever in a byte they start. */
const WORD_BITS = 56;

@inline
function laneAt(offsets: usize, row: i32, base: i32): i32 {
  return load<i32>(offsets + ((<usize>row) << 2)) - base;
}

@inline
function bitsFrom(bitmap: usize, lane: i32): u64 {
  return load<u64>(bitmap + (lane >>> 3)) >> (lane & 7);
}

function isClear(bitmap: usize, size: i32): bool {
  let at = 0;
  while (at < size && !v128.any_true(v128.load(bitmap + at))) at += 16;
  return at >= size || at + ctz(~i8x16.bitmask(i8x16.eq(v128.load(bitmap + at), i8x16.splat(0)))) >= size;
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

/** Writes a byte for each row: whether the bit of any of its lanes is set. */
export function anyInRows(offsets: usize, rows: i32, base: i32, bitmap: usize, out: usize): void {
  if (isClear(bitmap, (laneAt(offsets, rows, base) + 7) >>> 3)) {
    memory.fill(out, 0, rows);
    return;
  }
  // Four rows at a time, while each one's bits lie within 32 of a byte's start. `base` is a multiple of 8.
  const bytes = bitmap - (base >>> 3);
  let row = 0;
  for (; row + 4 <= rows; row += 4) {
    const at = offsets + ((<usize>row) << 2);
    const starts = v128.load(at);
    const skipped = v128.and(starts, i32x4.splat(7));
    const reach = i32x4.add(i32x4.sub(v128.load(at, 4), starts), skipped);
    if (v128.any_true(i32x4.gt_s(reach, i32x4.splat(32)))) break;
    let words = v128.load32_zero(bytes + (load<u32>(at) >> 3));
    words = v128.load32_lane(bytes + (load<u32>(at, 4) >> 3), words, 1);
    words = v128.load32_lane(bytes + (load<u32>(at, 8) >> 3), words, 2);
    words = v128.load32_lane(bytes + (load<u32>(at, 12) >> 3), words, 3);
    const reachInByte = i8x16.sub_sat_u(i32x4.mul(reach, i32x4.splat(0x01010101)), i32x4.splat(0x18100800));
    const own = v128.xor(lowBits(i8x16.min_u(reachInByte, i8x16.splat(8))), lowBits(skipped));
    const found = i32x4.min_u(v128.and(words, own), i32x4.splat(1));
    const shorts = i16x8.narrow_i32x4_s(found, found);
    v128.store32_lane(out + row, i8x16.narrow_i16x8_s(shorts, shorts), 0);
  }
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

@inline
function spreadAs<T>(offsets: usize, rows: i32, base: i32, values: usize, out: usize): void {
  for (let row = 0; row < rows; row++) {
    const copies = v128.load_splat<T>(values + row * sizeof<T>());
    const end = out + laneAt(offsets, row + 1, base) * sizeof<T>();
    let at = out + laneAt(offsets, row, base) * sizeof<T>();
    do {
      v128.store(at, copies);
      if (sizeof<T>() >= 2) v128.store(at, copies, 16);
      if (sizeof<T>() >= 4) {
        v128.store(at, copies, 32);
        v128.store(at, copies, 48);
      }
      if (sizeof<T>() === 8) {
        v128.store(at, copies, 64);
        v128.store(at, copies, 80);
        v128.store(at, copies, 96);
        v128.store(at, copies, 112);
      }
      at += SHORT_LIST * sizeof<T>();
    } while (at < end);
  }
}

/** Copies each row's value, of `width` bytes, to all its lanes. */
export function spread(offsets: usize, rows: i32, base: i32, values: usize, width: i32, out: usize): void {
  if (width === 4) spreadAs<u32>(offsets, rows, base, values, out);
  else if (width === 8) spreadAs<u64>(offsets, rows, base, values, out);
  else if (width === 2) spreadAs<u16>(offsets, rows, base, values, out);
  else if (width === 1) spreadAs<u8>(offsets, rows, base, values, out);
  else {
    for (let row = 0; row < rows; row++) {
      const value = v128.load(values + (row << 4));
      for (let lane = laneAt(offsets, row, base); lane < laneAt(offsets, row + 1, base); lane++) v128.store(out + (lane << 4), value);
    }
  }
}

/** Writes an i32 for each lane: its index in its row. */
export function indexLanes(offsets: usize, rows: i32, base: i32, out: usize): void {
  const first = i32x4(0, 1, 2, 3);
  const four = i32x4.splat(4);
  for (let row = 0; row < rows; row++) {
    const end = out + ((<usize>laneAt(offsets, row + 1, base)) << 2);
    let at = out + ((<usize>laneAt(offsets, row, base)) << 2);
    let indices = first;
    do {
      v128.store(at, indices);
      indices = i32x4.add(indices, four);
      v128.store(at, indices, 16);
      indices = i32x4.add(indices, four);
      v128.store(at, indices, 32);
      indices = i32x4.add(indices, four);
      v128.store(at, indices, 48);
      indices = i32x4.add(indices, four);
      at += SHORT_LIST * 4;
    } while (at < end);
  }
}

/** `matchStrings` for a start that fits one word. It takes two strings to a vector, and eight to a round. */
function matchShortStart(offsets: usize, count: i32, bytes: usize, pattern: usize, size: i32, out: usize, maxSize: i32): void {
  const mask = i64x2.splat(size === 8 ? -1 : ((<i64>1) << (8 * size)) - 1);
  const head = v128.and(v128.load64_splat(pattern), mask);
  const least = i32x4.splat(size);
  const slack = i32x4.splat(maxSize - size);
  // The offsets past the last string are arbitrary, and must not be followed.
  const whole = count & ~7;
  for (let i = 0; i < whole; i += 8) {
    const at = offsets + ((<usize>i) << 2);
    const low = fourStarts(at, bytes, mask, head, least, slack);
    store<u8>(out + (i >>> 3), i16x8.bitmask(i16x8.narrow_i32x4_s(low, fourStarts(at + 16, bytes, mask, head, least, slack))));
  }
  let bits = 0;
  for (let i = whole; i < count; i++) {
    const start = laneAt(offsets, i, 0);
    const same = i64x2.all_true(i64x2.eq(v128.and(v128.load64_splat(bytes + start), mask), head));
    if (same && <u32>(laneAt(offsets, i + 1, start) - size) <= <u32>(maxSize - size)) bits |= 1 << (i - whole);
  }
  store<u8>(out + (whole >>> 3), bits);
}

@inline
function twoStarts(at: usize, bytes: usize, mask: v128, head: v128): v128 {
  const words = v128.load64_lane(bytes + load<u32>(at, 4), v128.load64_zero(bytes + load<u32>(at)), 1);
  return i64x2.eq(v128.and(words, mask), head);
}

@inline
function fourStarts(at: usize, bytes: usize, mask: v128, head: v128, least: v128, slack: v128): v128 {
  const same = v128.shuffle<i32>(twoStarts(at, bytes, mask, head), twoStarts(at + 8, bytes, mask, head), 0, 2, 4, 6);
  return v128.and(same, i32x4.le_u(i32x4.sub(i32x4.sub(v128.load(at, 4), v128.load(at)), least), slack));
}

/**
 * Writes a bit for each string: whether it has from `size` to `maxSize` bytes and starts (or, with `atEnd`, ends) with
 * the pattern's `size` bytes.
 */
export function matchStrings(offsets: usize, count: i32, bytes: usize, pattern: usize, size: i32, out: usize, maxSize: i32, atEnd: bool): void {
  if (size <= 8 && !atEnd) {
    matchShortStart(offsets, count, bytes, pattern, size, out, maxSize);
    return;
  }
  const head = v128.load(pattern);
  const headBits = size >= 16 ? 0xffff : (1 << size) - 1;
  const slack = <u32>(maxSize - size);
  let bits = 0;
  for (let i = 0; i < count; i++) {
    const start = laneAt(offsets, i, 0);
    const extra = laneAt(offsets, i + 1, 0) - start - size;
    const text = bytes + start + (atEnd ? max(extra, 0) : 0);
    let matches = i32((i8x16.bitmask(i8x16.ne(v128.load(text), head)) & headBits) === 0) & i32(<u32>extra <= slack);
    if (size > 16 && matches !== 0) matches = i32(memory.compare(text, pattern, size) === 0);
    bits = (bits >>> 1) | (matches << 7);
    store<u8>(out + (i >>> 3), bits >>> (~i & 7));
  }
}

/** Writes a bit for each string: whether it holds the pattern, which is not empty. It searches all their bytes as one text. */
export function searchStrings(offsets: usize, count: i32, bytes: usize, pattern: usize, size: i32, out: usize): void {
  memory.fill(out, 0, (count >>> 3) + 1);
  const first = v128.load_splat<u8>(pattern);
  const last = v128.load_splat<u8>(pattern + size - 1);
  const lastStart = laneAt(offsets, count, 0) - size;
  let row = 0;
  for (let at = laneAt(offsets, 0, 0); at <= lastStart; at += 16) {
    let candidates = i8x16.bitmask(v128.and(i8x16.eq(v128.load(bytes + at), first), i8x16.eq(v128.load(bytes + at + size - 1), last)));
    for (; candidates !== 0; candidates &= candidates - 1) {
      const start = at + ctz(candidates);
      if (start > lastStart) break;
      let matched = 1;
      while (matched < size - 1 && load<u8>(bytes + start + matched) === load<u8>(pattern + matched)) matched++;
      if (matched < size - 1) continue;
      while (laneAt(offsets, row + 1, 0) <= start) row++;
      const fits = i32(start + size <= laneAt(offsets, row + 1, 0));
      store<u8>(out + (row >>> 3), load<u8>(out + (row >>> 3)) | (fits << (row & 7)));
    }
  }
}

export function isAscii(bytes: usize, size: i32): bool {
  let seen = i32x4.splat(0);
  let at = 0;
  for (; at + 16 <= size; at += 16) seen = v128.or(seen, v128.load(bytes + at));
  return (i8x16.bitmask(seen) | (i8x16.bitmask(v128.load(bytes + at)) & ((1 << (size - at)) - 1))) === 0;
}
