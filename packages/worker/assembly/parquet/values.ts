// Values of `width` bytes each.

@inline
function gatherAs<T>(source: usize, indices: usize, end: usize, out: usize): void {
  for (; indices + 16 <= end; indices += 16, out += 4 * sizeof<T>()) {
    const a = load<T>(source + sizeof<T>() * load<u32>(indices));
    const b = load<T>(source + sizeof<T>() * load<u32>(indices, 4));
    const c = load<T>(source + sizeof<T>() * load<u32>(indices, 8));
    const d = load<T>(source + sizeof<T>() * load<u32>(indices, 12));
    store<T>(out, a);
    store<T>(out, b, sizeof<T>());
    store<T>(out, c, 2 * sizeof<T>());
    store<T>(out, d, 3 * sizeof<T>());
  }
  for (; indices < end; indices += 4, out += sizeof<T>()) store<T>(out, load<T>(source + sizeof<T>() * load<u32>(indices)));
}

/** Words may be gathered in place, by indices that rise. */
export function gather(source: usize, width: usize, indices: usize, count: i32, out: usize): void {
  const end = indices + 4 * <usize>count;
  if (width == 4) gatherAs<u32>(source, indices, end, out);
  else if (width == 8) gatherAs<u64>(source, indices, end, out);
  else if (width == 1) gatherAs<u8>(source, indices, end, out);
  else {
    for (; indices < end; indices += 4, out += width) {
      const from = source + width * load<u32>(indices);
      for (let done: usize = 0; done < width; done += 16) v128.store(out + done, v128.load(from + done));
    }
  }
}

@inline
function bitAt(bitmap: usize, slot: usize): usize {
  return (<usize>load<u8>(bitmap + (slot >> 3)) >> (slot & 7)) & 1;
}

/** Fills the eight slots at `to`, of whose values `from` has the last. */
@inline
function spreadEight<T>(from: usize, to: usize, bits: usize): void {
  for (let slot: i32 = 7; slot >= 0; slot--) {
    store<T>(to + slot * sizeof<T>(), load<T>(from));
    from -= sizeof<T>() * ((bits >> slot) & 1);
  }
}

/**
 * Moves `present` values, in place, to the slots that `validity` has set. A NULL repeats the value before it, or is
 * zero if there is none, which is also right for the ends of strings.
 */
export function spread(values: usize, width: usize, present: usize, validity: usize, slots: usize): void {
  while (present > 0 && present < slots) {
    if ((slots & 7) == 0 && present > 8 && (width == 4 || width == 8)) {
      slots -= 8;
      const bits = <usize>load<u8>(validity + (slots >> 3));
      if (width == 4) spreadEight<u32>(values + 4 * present - 4, values + 4 * slots, bits);
      else spreadEight<u64>(values + 8 * present - 8, values + 8 * slots, bits);
      present -= popcnt(bits);
    } else {
      const to = values + --slots * width;
      const from = values + (present - 1) * width;
      if (width == 1) store<u8>(to, load<u8>(from));
      else if (width == 4) store<u32>(to, load<u32>(from));
      else if (width == 8) store<u64>(to, load<u64>(from));
      else if (width == 16) v128.store(to, v128.load(from));
      else for (let at: usize = 0; at < width; at++) store<u8>(to + at, load<u8>(from + at));
      present -= bitAt(validity, slots);
    }
  }
  if (present == 0) memory.fill(values, 0, slots * width);
}

/** Sets the words of the slots that are NULL. */
export function fillNulls(words: usize, validity: usize, slots: usize, value: i32): void {
  const masks = i32x4(1, 2, 4, 8);
  for (let slot: usize = 0; slot < slots; slot += 4, words += 16) {
    const bits = i32x4.splat(<i32>load<u8>(validity + (slot >> 3)) >> (<i32>slot & 4));
    v128.store(words, v128.bitselect(v128.load(words), i32x4.splat(value), i32x4.eq(v128.and(bits, masks), masks)));
  }
}

/** Turns words into integers of `width` bytes. */
export function narrowIntegers(words: usize, width: usize, count: i32, out: usize): void {
  for (const end = words + 4 * <usize>count; words < end; words += 4, out += width) store<u16>(out, load<u16>(words));
}

/** Turns signed words into integers of 8 bytes. */
export function widenIntegers(words: usize, count: i32, out: usize): void {
  for (const end = words + 4 * <usize>count; words < end; words += 8, out += 16) v128.store(out, v128.load32x2_s(words));
}

/**
 * Turns big-endian integers into little-endian ones of `outWidth` bytes, and says whether they all fit. Each has `width`
 * bytes, unless there are `offsets`.
 */
export function readDecimals(values: usize, width: usize, offsets: usize, count: i32, out: usize, outWidth: usize): bool {
  const lanes = i8x16(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16);
  for (let index = 0; index < count; index++, out += outWidth) {
    let size = offsets ? load<u32>(offsets + 4 * index, 4) - load<u32>(offsets + 4 * index) : <u32>width;
    for (; size > <u32>outWidth; size--, values++) if (load<i8>(values) != load<i8>(values, 1) >> 7) return false;
    // Negative places give zeros, which the sign then fills.
    const places = i8x16.sub(i8x16.splat(<i8>size), lanes);
    const sign = v128.and(i8x16.splat(size ? load<i8>(values) >> 7 : 0), i8x16.lt_s(places, i8x16.splat(0)));
    v128.store(out, v128.or(v128.swizzle(v128.load(values), places), sign));
    values += size;
  }
  return true;
}

@inline
function zipLow<T>(a: v128, b: v128): v128 {
  if (sizeof<T>() == 1) return v128.shuffle<u8>(a, b, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
  return sizeof<T>() == 2 ? v128.shuffle<u16>(a, b, 0, 8, 1, 9, 2, 10, 3, 11) : v128.shuffle<u32>(a, b, 0, 4, 1, 5);
}

/** Four values' bytes from four streams. */
@inline
function joinFour(at: usize, count: usize): v128 {
  const low = zipLow<u8>(v128.load32_zero(at), v128.load32_zero(at + count));
  return zipLow<u16>(low, zipLow<u8>(v128.load32_zero(at + 2 * count), v128.load32_zero(at + 3 * count)));
}

/** BYTE_STREAM_SPLIT stores the first byte of every value, then the second, and so on. */
export function joinStreams(streams: usize, width: usize, count: usize, out: usize): void {
  const end = streams + count;
  if (width == 4) for (; streams < end; streams += 4, out += 16) v128.store(out, joinFour(streams, count));
  else if (width == 8) {
    for (; streams < end; streams += 4, out += 32) {
      const low = joinFour(streams, count);
      const high = joinFour(streams + 4 * count, count);
      v128.store(out, zipLow<u32>(low, high));
      v128.store(out, v128.shuffle<u32>(low, high, 2, 6, 3, 7), 16);
    }
  } else {
    for (; streams < end; streams++)
      for (let stream: usize = 0; stream < width; stream++) store<u8>(out++, load<u8>(streams + stream * count));
  }
}
