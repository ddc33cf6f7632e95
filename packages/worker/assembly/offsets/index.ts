// Checks Arrow's offsets as they come from a file, and makes them count from `base`, in place. Each function says
// whether the offsets never fall, given that the first is not below `base`.

export function rebase(offsets: usize, count: i32, base: i32): bool {
  const bases = i32x4.splat(base);
  const last = offsets + ((<usize>(count - 1)) << 2);
  let falls = i32x4.splat(0);
  let at = offsets;
  for (; at + 16 <= last; at += 16) {
    const four = v128.load(at);
    falls = v128.or(falls, i32x4.gt_s(four, v128.load(at, 4)));
    v128.store(at, i32x4.sub(four, bases));
  }
  for (; at <= last; at += 4) {
    if (at < last && load<i32>(at) > load<i32>(at, 4)) return false;
    store<i32>(at, load<i32>(at) - base);
  }
  return !v128.any_true(falls);
}

/** For 64-bit offsets, which it packs into the first half of their bytes. */
export function narrow(offsets: usize, count: i32, base: f64): bool {
  const start = <i64>base;
  let previous = start;
  let falls = false;
  for (let index: usize = 0; index < <usize>count; index++) {
    const offset = load<i64>(offsets + (index << 3));
    falls |= offset < previous;
    previous = offset;
    store<i32>(offsets + (index << 2), <i32>(offset - start));
  }
  return !falls;
}
