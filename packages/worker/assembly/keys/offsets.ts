/** Writes `count` offsets, at least four, each greater by `shift`. Nothing after them is written. */
export function shiftOffsets(offsets: usize, count: usize, shift: i32, out: usize): void {
  const shifts = i32x4.splat(shift);
  const last = (count - 4) << 2;
  for (let at: usize = 0; at < last; at += 16) v128.store(out + at, i32x4.add(v128.load(offsets + at), shifts));
  v128.store(out + last, i32x4.add(v128.load(offsets + last), shifts));
}
