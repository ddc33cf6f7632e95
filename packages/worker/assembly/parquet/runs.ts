// Parquet's hybrid of repeated and bit-packed runs, in which levels and dictionary indices are stored.

/** A value and the bits before it in its first byte must fit a 32-bit lane. */
const MAX_WIDTH = 25;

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

/** Writes `count` values as `T`, a byte or a word. False if the runs are malformed or too few. */
@inline
function expand<T>(input: usize, end: usize, width: i32, count: i32, out: usize): bool {
  if (width > MAX_WIDTH) return false;
  // Eight values take `width` bytes, and are unpacked as two halves.
  const halfBytes = <usize>(width >> 1);
  const halfBits = (4 * width) & 7;
  const starts = i32x4.mul(i32x4(0, 1, 2, 3), i32x4.splat(width));
  const lowBytes = bytesOf(starts);
  const highBytes = bytesOf(i32x4.add(starts, i32x4.splat(halfBits)));
  const lowLifts = width == 0 ? i32x4.splat(0) : liftsOf(0, width);
  const highLifts = width == 0 ? i32x4.splat(0) : liftsOf(halfBits, width);

  for (let left = <u32>count; left > 0; ) {
    let header: u32 = 0;
    for (let shift: u32 = 0, byte: u32 = 128; byte >= 128; shift += 7) {
      if (input >= end || shift > 21) return false;
      byte = load<u8>(input++);
      header |= (byte & 127) << shift;
    }
    const length = min<u32>(left, header & 1 ? (header >> 1) << 3 : header >> 1);
    const runEnd = out + length * sizeof<T>();
    if (header & 1) {
      // Some writers leave out the padding of the last group.
      if ((<u64>length * width + 7) >> 3 > <u64>(end - input)) return false;
      for (; out < runEnd; out += 8 * sizeof<T>(), input += width) {
        const low = i32x4.shr_u(i32x4.mul(v128.swizzle(v128.load(input), lowBytes), lowLifts), 32 - width);
        const high = i32x4.shr_u(i32x4.mul(v128.swizzle(v128.load(input + halfBytes), highBytes), highLifts), 32 - width);
        if (sizeof<T>() == 1) {
          const halves = i16x8.narrow_i32x4_u(low, high);
          v128.store64_lane(out, i8x16.narrow_i16x8_u(halves, halves), 0);
        } else {
          v128.store(out, low);
          v128.store(out, high, 16);
        }
      }
    } else {
      const size = (width + 7) >> 3;
      const value = <u32>(load<u64>(input) & ((<u64>1 << (8 * size)) - 1));
      input += size;
      if (input > end) return false;
      const lanes = sizeof<T>() == 1 ? i8x16.splat(<i8>value) : i32x4.splat(value);
      do v128.store(out, lanes);
      while ((out += 16) < runEnd);
    }
    out = runEnd;
    left -= length;
  }
  return true;
}

/** Writes `count` bytes, and says whether they were all there and none is above `most`. */
export function expandLevels(input: usize, end: usize, most: i32, count: i32, out: usize): bool {
  if (!expand<u8>(input, end, 32 - clz(most), count, out)) return false;
  v128.store(out + count, i8x16.splat(0));
  let greatest = i8x16.splat(0);
  for (let at = out; at < out + count; at += 16) greatest = i8x16.max_u(greatest, v128.load(at));
  return i8x16.all_true(i8x16.le_u(greatest, i8x16.splat(<i8>most)));
}

/** Writes `count` words, and says whether they were all there and each is below `limit`. Their width comes first. */
export function expandIndices(input: usize, end: usize, limit: i32, count: i32, out: usize): bool {
  if (input >= end || !expand<u32>(input + 1, end, load<u8>(input), count, out)) return false;
  const outEnd = out + 4 * <usize>count;
  v128.store(outEnd, i32x4.splat(0));
  let greatest = i32x4.splat(0);
  for (; out < outEnd; out += 16) greatest = i32x4.max_u(greatest, v128.load(out));
  return i32x4.all_true(i32x4.lt_u(greatest, i32x4.splat(limit)));
}

/** Writes a byte for each of `count` bits. */
export function unpackFlags(bits: usize, count: i32, out: usize): void {
  const places = i8x16(0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1);
  const masks = i8x16(1, 2, 4, 8, 16, 32, 64, -128, 1, 2, 4, 8, 16, 32, 64, -128);
  for (const end = out + count; out < end; out += 16, bits += 2)
    v128.store(out, i8x16.min_u(v128.and(v128.swizzle(v128.load(bits), places), masks), i8x16.splat(1)));
}
