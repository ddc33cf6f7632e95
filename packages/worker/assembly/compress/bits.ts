// Zstandard's streams of bits, which are written from the low bit up and read from the end.

/** Adds `count` bits, at most 56, to the `position` that there are. The stream's first byte must start as zero. */
@inline
export function putBits(stream: usize, position: u32, bits: u64, count: u32): u32 {
  const at = stream + (position >> 3);
  store<u64>(at, <u64>load<u8>(at) | (bits << (position & 7)));
  return position + count;
}

/** Adds the bit that a reader starts from, and returns the stream's end. */
export function closeStream(stream: usize, position: u32): usize {
  return stream + ((putBits(stream, position, 1, 1) + 7) >> 3);
}

@inline
export function lowBits(value: u32, count: u32): u64 {
  return value & ((1 << count) - 1);
}

@inline
export function highestBit(value: u32): u32 {
  return 31 - clz(value);
}
