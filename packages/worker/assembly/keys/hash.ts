import { loadPadded } from './bytes';

/** The odd number nearest to 2^64 over the golden ratio. */
const MULTIPLIER: u64 = ((<u64>0x9e3779b9) << 32) | 0x7f4a7c15;

function absorbHalf(hash: u64, half: u64): u64 {
  const product = (hash ^ half) * MULTIPLIER;
  return product ^ (product >> 32);
}

function absorb(hash: u64, bytes: v128): u64 {
  const low = inline.always(absorbHalf(hash, i64x2.extract_lane(bytes, 0)));
  return inline.always(absorbHalf(low, i64x2.extract_lane(bytes, 1)));
}

function finish(hash: u64): u32 {
  return <u32>((hash * MULTIPLIER) >> 32);
}

export function hashString(start: usize, length: i32): u64 {
  let hash = <u64>length * MULTIPLIER;
  let at = start;
  let left = length;
  for (; left > 16; left -= 16, at += 16) hash = inline.always(absorb(hash, v128.load(at)));
  return inline.always(absorb(hash, inline.always(loadPadded(at, left))));
}

export function hashStrings(offsets: usize, bytes: usize, count: i32, hashes: usize): void {
  for (let at: usize = 0; at < (<usize>count) << 2; at += 4) {
    const start = load<i32>(offsets + at);
    const hash = inline.always(hashString(bytes + start, load<i32>(offsets + at, 4) - start));
    store<u32>(hashes + at, finish(hash));
  }
}

/** For a key of `size` bytes, a multiple of 16. */
@inline
export function hashPacked(key: usize, size: usize): u32 {
  let hash = inline.always(absorb(1, v128.load(key)));
  for (let at: usize = 16; at < size; at += 16) hash = inline.always(absorb(hash, v128.load(key + at)));
  return finish(hash);
}
