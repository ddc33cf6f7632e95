// Parquet's hybrid of repeated and bit-packed runs, in which levels and dictionary indices are stored.

/** For SIMD, a value and the bits before it in its first byte must fit a 32-bit lane. */
const MAX_LANE_WIDTH = 25;

/** The places of the four bytes that hold each of four values, which start at these bits. */
@inline
function bytesOf(bits: v128): v128 {
  return i32x4.add(i32x4.mul(i32x4.shr_u(bits, 3), i32x4.splat(0x01010101)), i32x4.splat(0x03020100));
}

/** WebAssembly cannot shift each lane by its own amount, but these factors move each value to the top of its lane. */
@inline
function liftsOf(first: i32, width: i32): v128 {
  let lifts = i32x4.splat(1 << (32 - width - (first & 7)));
  lifts = i32x4.replace_lane(lifts, 1, 1 << (32 - width - ((first + width) & 7)));
  lifts = i32x4.replace_lane(lifts, 2, 1 << (32 - width - ((first + 2 * width) & 7)));
  return i32x4.replace_lane(lifts, 3, 1 << (32 - width - ((first + 3 * width) & 7)));
}

/**
 * Writes `count` values as `T`: bytes, or words after passing over `skipped`. Returns where the run of the last one
 * starts, and in the upper word how many of that run's values have been used, or 0 if the runs are malformed or too few.
 */
@inline
function expand<T>(input: usize, end: usize, width: i32, skipped: u32, count: u32, out: usize): u64 {
  // Eight values take `width` bytes, and are unpacked as two halves.
  const halfBytes = <usize>(width >> 1);
  const halfBits = (4 * width) & 7;
  const starts = i32x4.mul(i32x4(0, 1, 2, 3), i32x4.splat(width));
  let lowBytes = bytesOf(starts);
  let highBytes = bytesOf(i32x4.add(starts, i32x4.splat(halfBits)));
  let lowLifts = width == 0 ? i32x4.splat(0) : liftsOf(0, width);
  const highLifts = width == 0 ? i32x4.splat(0) : liftsOf(halfBits, width);
  if (sizeof<T>() == 1) {
    // Levels are narrow enough for two whole groups in lanes of 16 bits.
    const bits = i16x8.mul(i16x8(0, 1, 2, 3, 4, 5, 6, 7), i16x8.splat(<i16>width));
    lowBytes = i16x8.add(i16x8.mul(i16x8.shr_u(bits, 3), i16x8.splat(0x0101)), i16x8.splat(0x0100));
    highBytes = i8x16.add(lowBytes, i8x16.splat(<i8>width));
    lowLifts = i16x8.narrow_i32x4_u(i32x4.shr_u(lowLifts, 16), i32x4.shr_u(highLifts, 16));
  }

  while (true) {
    const run = input;
    let header = <u32>load<u8>(input++);
    if (header >= 128) {
      header &= 127;
      for (let shift: u32 = 7, byte: u32 = 128; byte >= 128; shift += 7) {
        if (shift > 28) return 0;
        byte = load<u8>(input++);
        header |= (byte & 127) << shift;
      }
    }
    if (input > end) return 0;
    const isPacked = header & 1;
    // No page has as many values as a run may claim.
    const length = isPacked ? min<u32>(header >> 1, 1 << 28) << 3 : header >> 1;
    const first = min(skipped, length);
    const used = first + min(count, length - first);
    const runEnd = out + (used - first) * sizeof<T>();
    if (isPacked) {
      // Some writers leave out the padding of the last group.
      if ((<u64>used * width + 7) >> 3 > <u64>(end - input)) return 0;
      let group = input + (first >> 3) * width;
      if (sizeof<T>() == 1) {
        for (; out < runEnd; out += 16, group += 2 * width) {
          const bytes = v128.load(group);
          const low = i16x8.shr_u(i16x8.mul(v128.swizzle(bytes, lowBytes), lowLifts), 16 - width);
          const high = i16x8.shr_u(i16x8.mul(v128.swizzle(bytes, highBytes), lowLifts), 16 - width);
          v128.store(out, i8x16.narrow_i16x8_u(low, high));
        }
      } else if (width > MAX_LANE_WIDTH) unpackSlowly(group, first & 7, width, out, runEnd);
      else {
        for (out -= 4 * (first & 7); out < runEnd; out += 32, group += width) {
          const low = i32x4.mul(v128.swizzle(v128.load(group), lowBytes), lowLifts);
          const high = i32x4.mul(v128.swizzle(v128.load(group + halfBytes), highBytes), highLifts);
          v128.store(out, i32x4.shr_u(low, 32 - width));
          v128.store(out, i32x4.shr_u(high, 32 - width), 16);
        }
      }
      input += (length >> 3) * width;
    } else {
      const size = (width + 7) >> 3;
      const value = <u32>(load<u64>(input) & ((<u64>1 << (8 * size)) - 1));
      input += size;
      if (input > end) return 0;
      const lanes = sizeof<T>() == 1 ? i8x16.splat(<i8>value) : i32x4.splat(value);
      do {
        v128.store(out, lanes);
        v128.store(out, lanes, 16);
        v128.store(out, lanes, 32);
        v128.store(out, lanes, 48);
      } while ((out += 64) < runEnd);
    }
    out = runEnd;
    skipped -= first;
    count -= used - first;
    if ((skipped | count) == 0) return (<u64>used << 32) | run;
  }
}

@inline
function unpackSlowly(group: usize, first: u32, width: i32, out: usize, end: usize): void {
  for (let bit = <u64>first * width; out < end; out += 4, bit += width)
    store<u32>(out, <u32>((load<u64>(group + <usize>(bit >> 3)) >> (bit & 7)) & ((<u64>1 << width) - 1)));
}

/** Writes `count` bytes, and says whether they were all there and none is above `most`. */
export function expandLevels(input: usize, end: usize, most: i32, count: i32, out: usize): bool {
  if (expand<u8>(input, end, 32 - clz(most), 0, count, out) == 0) return false;
  if (popcnt(most + 1) == 1) return true;
  v128.store(out + count, i8x16.splat(0));
  let greatest = i8x16.splat(0);
  for (let at = out; at < out + count; at += 16) greatest = i8x16.max_u(greatest, v128.load(at));
  return i8x16.all_true(i8x16.le_u(greatest, i8x16.splat(<i8>most)));
}

/**
 * Writes `count` words of up to 32 bits, and says whether they were all there. `cursor` has the address of a run and how
 * many values to pass over from there, and is moved on.
 */
export function expandIndices(cursor: usize, end: usize, width: i32, count: i32, out: usize): bool {
  // The first group is unpacked whole, over what lies before the output.
  const before = v128.load(out - 32);
  const justBefore = v128.load(out - 16);
  const next = expand<u32>(load<u32>(cursor), end, width, load<u32>(cursor, 4), count, out);
  v128.store(out - 32, before);
  v128.store(out - 16, justBefore);
  store<u64>(cursor, next);
  return next != 0;
}

export function allBelow(words: usize, count: i32, limit: i32): bool {
  const end = words + 4 * <usize>count;
  v128.store(end, i32x4.splat(0));
  let greatest = i32x4.splat(0);
  for (; words < end; words += 16) greatest = i32x4.max_u(greatest, v128.load(words));
  return i32x4.all_true(i32x4.lt_u(greatest, i32x4.splat(limit)));
}

/** Writes a byte for each of `count` bits. */
export function unpackFlags(bits: usize, count: i32, out: usize): void {
  const places = i8x16(0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1);
  const masks = i8x16(1, 2, 4, 8, 16, 32, 64, -128, 1, 2, 4, 8, 16, 32, 64, -128);
  for (const end = out + count; out < end; out += 16, bits += 2)
    v128.store(out, i8x16.min_u(v128.and(v128.swizzle(v128.load(bits), places), masks), i8x16.splat(1)));
}
