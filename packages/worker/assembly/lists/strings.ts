// Tests of strings, whose lanes are their bytes.
import { laneAt } from './offsets';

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

/** A bit for each of 16 places: whether the text there has three of the pattern's bytes. */
@inline
function candidatesAt(text: usize, middle: usize, last: usize, atFirst: v128, atMiddle: v128, atLast: v128): u64 {
  const ends = v128.and(i8x16.eq(v128.load(text), atFirst), i8x16.eq(v128.load(text + last), atLast));
  return <u64>i8x16.bitmask(v128.and(ends, i8x16.eq(v128.load(text + middle), atMiddle)));
}

/** How many of eight offsets are at most `place`, before the first that is not. */
@inline
function offsetsUpTo(offsets: usize, place: v128): i32 {
  const beyond = i16x8.narrow_i32x4_s(i32x4.gt_s(v128.load(offsets), place), i32x4.gt_s(v128.load(offsets, 16), place));
  return ctz(i16x8.bitmask(beyond) | 256);
}

/**
 * Writes a bit for each string: whether it holds the pattern, which is not empty. It searches all their bytes as one
 * text, and takes as few branches as it can for each candidate, since those cannot be predicted.
 */
export function searchStrings(offsets: usize, count: i32, bytes: usize, pattern: usize, size: i32, out: usize): void {
  memory.fill(out, 0, (count >>> 3) + 1);
  const middle = <usize>(size >> 1);
  const last = <usize>(size - 1);
  const atFirst = v128.load_splat<u8>(pattern);
  const atMiddle = v128.load_splat<u8>(pattern + middle);
  const atLast = v128.load_splat<u8>(pattern + last);
  const headBits = size >= 16 ? 0xffff : (1 << size) - 1;
  const lastStart = laneAt(offsets, count, 0) - size;
  let row = 0;
  for (let at = laneAt(offsets, 0, 0); at <= lastStart; at += 64) {
    const text = bytes + at;
    let candidates =
      candidatesAt(text, middle, last, atFirst, atMiddle, atLast) |
      (candidatesAt(text + 16, middle, last, atFirst, atMiddle, atLast) << 16) |
      (candidatesAt(text + 32, middle, last, atFirst, atMiddle, atLast) << 32) |
      (candidatesAt(text + 48, middle, last, atFirst, atMiddle, atLast) << 48);
    for (; candidates !== 0; candidates &= candidates - 1) {
      const start = at + <i32>ctz(candidates);
      if (start > lastStart) break;
      let passed = 8;
      for (; passed === 8; row += passed) passed = offsetsUpTo(offsets + 4 + ((<usize>row) << 2), i32x4.splat(start));
      let matches = i32((i8x16.bitmask(i8x16.ne(v128.load(bytes + start), v128.load(pattern))) & headBits) === 0);
      if (size > 16 && matches !== 0) matches = i32(memory.compare(bytes + start, pattern, size) === 0);
      matches &= i32(start + size <= laneAt(offsets, row + 1, 0));
      store<u8>(out + (row >>> 3), load<u8>(out + (row >>> 3)) | (matches << (row & 7)));
    }
  }
}

/** The offset of the first byte from `at` on that is not ASCII, or `end`. */
export function skipAscii(bytes: usize, at: i32, end: i32): i32 {
  while (at < end && i8x16.bitmask(v128.load(bytes + at)) === 0) at += 16;
  return at < end ? min(at + ctz(i8x16.bitmask(v128.load(bytes + at))), end) : end;
}
