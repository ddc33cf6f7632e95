// Values of `width` bytes each.

export function gather(dictionary: usize, width: usize, indices: usize, count: i32, out: usize): void {
  const end = indices + 4 * <usize>count;
  if (width == 4) {
    // Four at a time, of which the excess is given the first entry.
    for (; indices < end; indices += 16, out += 16) {
      const isWanted = i32x4.lt_u(i32x4(0, 4, 8, 12), i32x4.splat(<i32>(end - indices)));
      const places = i32x4.shl(v128.and(v128.load(indices), isWanted), 2);
      let lanes = v128.load32_zero(dictionary + i32x4.extract_lane(places, 0));
      lanes = v128.load32_lane(dictionary + i32x4.extract_lane(places, 1), lanes, 1);
      lanes = v128.load32_lane(dictionary + i32x4.extract_lane(places, 2), lanes, 2);
      v128.store(out, v128.load32_lane(dictionary + i32x4.extract_lane(places, 3), lanes, 3));
    }
  } else if (width == 8) {
    for (; indices < end; indices += 4, out += 8) store<u64>(out, load<u64>(dictionary + 8 * load<u32>(indices)));
  } else {
    for (; indices < end; indices += 4, out += width) {
      const from = dictionary + width * load<u32>(indices);
      for (let done: usize = 0; done < width; done += 16) v128.store(out + done, v128.load(from + done));
    }
  }
}

/**
 * Moves `present` values, in place, to the slots that `validity` has set. A NULL repeats the value before it, or is
 * zero if there is none, which is also right for the ends of strings.
 */
export function spread(values: usize, width: usize, present: usize, validity: usize, slots: usize): void {
  while (present > 0 && present < slots) {
    if ((slots & 7) == 0 && load<u8>(validity + (slots >> 3) - 1) == 255 && (width == 4 || width == 8)) {
      slots -= 8;
      present -= 8;
      for (let at = <isize>(8 * width) - 16; at >= 0; at -= 16)
        v128.store(values + slots * width + at, v128.load(values + present * width + at));
      continue;
    }
    slots--;
    const to = values + slots * width;
    const from = values + (present - 1) * width;
    if (width == 4) store<u32>(to, load<u32>(from));
    else if (width == 8) store<u64>(to, load<u64>(from));
    else for (let at: usize = 0; at < width; at++) store<u8>(to + at, load<u8>(from + at));
    present -= (<usize>load<u8>(validity + (slots >> 3)) >> (slots & 7)) & 1;
  }
  if (present == 0) memory.fill(values, 0, slots * width);
}

/** Turns bytes into bits. */
export function packFlags(flags: usize, _width: usize, count: i32, out: usize): void {
  for (const end = flags + count; flags < end; flags += 16, out += 2)
    store<u16>(out, i8x16.bitmask(i8x16.shl(v128.load(flags), 7)));
}

/** Turns words into integers of `width` bytes. */
export function narrowIntegers(words: usize, width: usize, count: i32, out: usize): void {
  for (const end = words + 4 * <usize>count; words < end; words += 4, out += width) store<u16>(out, load<u16>(words));
}

/** Turns big-endian integers of `width` bytes, at most 16, into little-endian ones of 16. */
export function widenDecimals(values: usize, width: usize, count: i32, out: usize): void {
  const lanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  // Negative places give zeros, which the sign then fills.
  const places = i8x16.sub(i8x16.splat(<i8>width - 1), lanes);
  const isAbove = i8x16.lt_s(places, i8x16.splat(0));
  for (const end = out + 16 * <usize>count; out < end; out += 16, values += width) {
    const sign = i8x16.splat(load<i8>(values) >> 7);
    v128.store(out, v128.or(v128.swizzle(v128.load(values), places), v128.and(sign, isAbove)));
  }
}
