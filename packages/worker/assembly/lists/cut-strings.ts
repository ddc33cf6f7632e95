// Functions from strings to strings. Each writes its results' bytes end to end at `out`, and their offsets at `ends`.
import { laneAt } from './offsets';

/** Adds `from .. to` as the result after `ends`, whose own offset is `size`, and returns the new size. */
@inline
function append(from: usize, to: usize, out: usize, size: i32, ends: usize): i32 {
  const length = <i32>(to - from);
  let copied = 0;
  do {
    v128.store(out + size + copied, v128.load(from + copied));
    copied += 16;
  } while (copied < length);
  store<i32>(ends, size + length, 4);
  return size + length;
}

/** Where the pattern, which is not empty, first lies within `from .. to`, or else `to`. */
@inline
function find(from: usize, to: usize, pattern: usize, size: i32): usize {
  const first = v128.load_splat<u8>(pattern);
  while (from + size <= to) {
    const skipped = ctz(i8x16.bitmask(i8x16.eq(v128.load(from), first)) | 0x10000);
    from += skipped;
    if (skipped === 16) continue;
    if (from + size > to) break;
    let matched = 1;
    while (matched < size && load<u8>(from + matched) === load<u8>(pattern + matched)) matched++;
    if (matched === size) return from;
    from++;
  }
  return to;
}

/** `substring`, for text whose every byte is a character. */
export function substrings(offsets: usize, count: i32, bytes: usize, out: usize, ends: usize, position: i32, length: i32): i32 {
  let size = 0;
  for (let i = 0; i < count; i++, ends += 4) {
    const start = laneAt(offsets, i, 0);
    const own = <i64>laneAt(offsets, i + 1, start);
    const first: i64 = position > 0 ? position - 1 : position < 0 ? own + position : 0;
    const from = min<i64>(max<i64>(first, 0), own);
    const to = min<i64>(max<i64>(first + length, from), own);
    size = append(bytes + start + <usize>from, bytes + start + <usize>to, out, size, ends);
  }
  return size;
}

/** `split_part`, for a position that is not 0. */
export function splitParts(offsets: usize, count: i32, bytes: usize, out: usize, ends: usize, pattern: usize, width: i32, position: i32): i32 {
  let size = 0;
  for (let i = 0; i < count; i++, ends += 4) {
    let from = bytes + laneAt(offsets, i, 0);
    const end = bytes + laneAt(offsets, i + 1, 0);
    let toSkip = position > 0 ? position - 1 : position + 1;
    if (position < 0) for (let at = find(from, end, pattern, width); at < end; at = find(at + width, end, pattern, width)) toSkip++;
    let to = find(from, end, pattern, width);
    for (; toSkip > 0 && to < end; toSkip--) {
      from = to + width;
      to = find(from, end, pattern, width);
    }
    size = append(from, toSkip === 0 ? to : from, out, size, ends);
  }
  return size;
}

/** Cuts each string at every delimiter, and writes at `rowEnds` the offsets of each one's parts. */
export function splitStrings(offsets: usize, count: i32, bytes: usize, out: usize, ends: usize, pattern: usize, width: i32, rowEnds: usize): i32 {
  let size = 0;
  let parts = 0;
  for (let i = 0; i < count; i++, rowEnds += 4) {
    const end = bytes + laneAt(offsets, i + 1, 0);
    for (let from = bytes + laneAt(offsets, i, 0); from <= end; parts++, ends += 4) {
      const to = find(from, end, pattern, width);
      size = append(from, to, out, size, ends);
      from = to + width;
    }
    store<i32>(rowEnds, parts, 4);
  }
  return size;
}

/** Copies text, with the other case for each of the 26 letters from `firstLetter` on. */
export function changeCase(bytes: usize, size: i32, out: usize, firstLetter: i32): void {
  const shift = i8x16.splat(<i8>(-128 - firstLetter));
  const limit = i8x16.splat(-128 + 26);
  const flip = i8x16.splat(0x20);
  let at = 0;
  do {
    const text = v128.load(bytes + at);
    v128.store(out + at, v128.xor(text, v128.and(i8x16.lt_s(i8x16.add(text, shift), limit), flip)));
    at += 16;
  } while (at < size);
}
