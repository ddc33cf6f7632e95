// Zstandard reads its bit streams from the end. A position is the number of bits between an address and the next one.

/** Where the stream `start .. end` begins to be read, below its highest set bit, or -1 if it lacks that mark. */
@inline
export function lastPosition(base: usize, start: usize, end: usize): i32 {
  const last = <i32>load<u8>(end - 1);
  return end <= start || last == 0 ? -1 : 8 * <i32>(end - 1 - base) + 31 - clz(last);
}

/** At least 57 bits, the next one on top. Those that lie before the stream are arbitrary. */
@inline
export function bitsAt(base: usize, position: i32): u64 {
  return load<u64>(base + ((position - 57) >> 3)) << (-position & 7);
}

/** The top `count` bits, which may be none. */
@inline
export function top(bits: u64, count: i32): u32 {
  return <u32>((bits >> 1) >> ~count);
}
