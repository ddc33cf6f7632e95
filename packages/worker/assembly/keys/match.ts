import { loadPadded } from './bytes';

/** Replaces each of `rows` by whether its string differs from the stored one that `ids` has for it, if that is any. */
export function differStrings(
  offsets: usize,
  bytes: usize,
  storedOffsets: usize,
  storedBytes: usize,
  ids: usize,
  rows: usize,
  count: i32,
): void {
  for (let at = rows; at < rows + ((<usize>count) << 2); at += 4) {
    const row = load<i32>(at) << 2;
    const id = load<i32>(ids + row) << 2;
    if (id < 0) continue;
    let left = load<i32>(offsets + row, 4) - load<i32>(offsets + row);
    let differs = left !== load<i32>(storedOffsets + id, 4) - load<i32>(storedOffsets + id);
    if (!differs) {
      let a = bytes + load<i32>(offsets + row);
      let b = storedBytes + load<i32>(storedOffsets + id);
      let difference = i8x16.splat(0);
      for (; left > 16; left -= 16, a += 16, b += 16)
        difference = v128.or(difference, v128.xor(v128.load(a), v128.load(b)));
      const last = v128.xor(inline.always(loadPadded(a, left)), inline.always(loadPadded(b, left)));
      differs = v128.any_true(v128.or(difference, last));
    }
    store<i32>(at, <i32>differs);
  }
}
