// Loads read up to 16 bytes past a string's end, for which every buffer in the heap leaves room.

/** The first `length` bytes at `at`, at most 16, and zeros after them. */
export function loadPadded(at: usize, length: i32): v128 {
  const lanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  return v128.and(v128.load(at), i8x16.lt_s(lanes, i8x16.splat(<i8>length)));
}
