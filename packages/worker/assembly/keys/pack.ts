// Each function writes one column's part of `count` packed keys, which lie `stride` bytes apart from `out` on.
import { loadPadded } from './bytes';
import { hashString } from './hash';

const LONG: i32 = 16;

/**
 * Sixteen bytes: a short string with its length in the last of them, or else a long string's hash and `LONG`. Returns
 * whether any was long.
 */
export function packStrings(offsets: usize, bytes: usize, count: i32, out: usize, stride: usize): bool {
  let anyLong = false;
  for (let at = offsets; at < offsets + ((<usize>count) << 2); at += 4, out += stride) {
    const start = load<i32>(at);
    const length = load<i32>(at, 4) - start;
    if (length < LONG) {
      v128.store(out, i8x16.replace_lane(inline.always(loadPadded(bytes + start, length)), 15, <i8>length));
    } else {
      store<u64>(out, inline.always(hashString(bytes + start, length)));
      store<u64>(out, (<u64>LONG) << 56, 8);
      anyLong = true;
    }
  }
  return anyLong;
}

export function packWords(values: usize, width: i32, count: i32, out: usize, stride: usize): void {
  const end = values + ((<usize>(count * width)) << 2);
  if (width === 1) for (let at = values; at < end; at += 4, out += stride) store<i32>(out, load<i32>(at));
  else if (width === 2) for (let at = values; at < end; at += 8, out += stride) store<i64>(out, load<i64>(at));
  else for (let at = values; at < end; at += 16, out += stride) v128.store(out, v128.load(at));
}

/** Both zeros get the same bits, and so does every NaN. */
export function packDoubles(values: usize, count: i32, out: usize, stride: usize): void {
  for (let at = values; at < values + ((<usize>count) << 3); at += 8, out += stride) {
    const value = load<f64>(at);
    store<i64>(out, Math.abs(value) > 0 ? reinterpret<i64>(value) : value === 0 ? 0 : -1);
  }
}

/** Multiplies each place by `radix` and adds a key's low word less `least`, four at a time. */
export function appendDigits(keys: usize, width: i32, count: i32, least: i32, radix: i32, places: usize): void {
  for (const end = places + ((<usize>count) << 2); places < end; places += 16, keys += width << 4) {
    const lows = width === 1 ? v128.load(keys) : v128.shuffle<i32>(v128.load(keys), v128.load(keys, 16), 0, 2, 4, 6);
    const shifted = i32x4.mul(v128.load(places), i32x4.splat(radix));
    v128.store(places, i32x4.add(shifted, i32x4.sub(lows, i32x4.splat(least))));
  }
}
