// The copies of the Lempel-Ziv codecs, which write up to 16 bytes too many.

@inline
export function copyBy16(to: usize, from: usize, size: usize): void {
  v128.store(to, v128.load(from));
  for (let done: usize = 16; done < size; done += 16) v128.store(to + done, v128.load(from + done));
}

/** Takes `step` off those of `places` that are no less: the others wrap around to more than they were. */
@inline
function reduce(places: v128, step: usize): v128 {
  return i8x16.min_u(places, i8x16.sub(places, i8x16.splat(<i8>step)));
}

/** Repeats what was written `distance` bytes ago, which may be less than `size`. */
@inline
export function copyMatch(to: usize, distance: usize, size: usize): void {
  if (distance >= min<usize>(size, 16)) copyBy16(to, to - distance, size);
  else {
    const lanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    const places = reduce(reduce(reduce(reduce(lanes, 8 * distance), 4 * distance), 2 * distance), distance);
    const pattern = v128.swizzle(v128.load(to - distance), places);
    const step: usize = 15 - <usize>i8x16.extract_lane_u(places, 15);
    for (let done: usize = 0; done < size; done += step) v128.store(to + done, pattern);
  }
}
