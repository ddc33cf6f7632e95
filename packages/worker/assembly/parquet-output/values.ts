// Values as Parquet stores them. Each conversion takes `count` values and the width of whichever side varies.

export function copyValues(values: usize, count: i32, width: usize, out: usize): void {
  memory.copy(out, values, width * count);
}

/** Integers of one or two bytes become words. */
export function widenIntegers(values: usize, count: i32, width: usize, out: usize): void {
  for (const end = out + 4 * <usize>count; out < end; out += 16, values += 4 * width) {
    const shorts = width == 1 ? v128.load8x8_s(values) : v128.load64_zero(values);
    v128.store(out, i32x4.extend_low_i16x8_s(shorts));
  }
}

export function narrowLongs(values: usize, count: i32, _width: usize, out: usize): void {
  for (const end = out + 4 * <usize>count; out < end; out += 16, values += 32)
    v128.store(out, v128.shuffle<i32>(v128.load(values), v128.load(values, 16), 0, 2, 4, 6));
}

/** Words of 0 or 1 become bits. */
export function packBooleans(values: usize, count: i32, _width: usize, out: usize): void {
  for (; count > 0; count -= 8, values += 32) {
    const flags = i16x8.shl(i16x8.narrow_i32x4_s(v128.load(values), v128.load(values, 16)), 15);
    store<u8>(out++, i16x8.bitmask(flags) & ((1 << min(count, 8)) - 1));
  }
}

/** Little-endian integers of 16 bytes become big-endian ones. */
export function reverseDecimals(values: usize, count: i32, width: usize, out: usize): void {
  const places = i8x16.sub(i8x16.splat(<i8>width - 1), i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15));
  for (const end = values + 16 * <usize>count; values < end; values += 16, out += width)
    v128.store(out, v128.swizzle(v128.load(values), places));
}

/** Months become Parquet's INTERVAL, with no days and no milliseconds. */
export function widenMonths(values: usize, count: i32, width: usize, out: usize): void {
  for (const end = values + 4 * <usize>count; values < end; values += 4, out += width)
    v128.store(out, v128.load32_zero(values));
}

/** A string after its length. Returns the end. */
@inline
export function writeString(out: usize, start: usize, length: usize): usize {
  store<u32>(out, length);
  let done: usize = 0;
  do v128.store(out + done, v128.load(start + done), 4);
  while ((done += 16) < length);
  return out + 4 + length;
}

export function writeStrings(rows: usize, count: i32, offsets: usize, bytes: usize, out: usize): usize {
  for (const end = rows + 4 * <usize>count; rows < end; rows += 4) {
    const at = offsets + 4 * load<u32>(rows);
    out = writeString(out, bytes + load<u32>(at), load<u32>(at + 4) - load<u32>(at));
  }
  return out;
}
