// The hybrid of run lengths and bit packing, in which levels and dictionary codes are stored.

/** Shorter runs are packed with their neighbours, which is faster to write and to read. */
const MIN_RUN_BYTES: usize = 64;
/** So many groups of eight have a header of one byte. */
const MAX_GROUPS: u32 = 63;

/** Four values of 16 bits, as four of `width` bits. */
@inline
function squeeze(word: u64, width: u64): u64 {
  const evens: u64 = ((<u64>0xffff) << 32) | 0xffff;
  const pairs = (word & evens) | (((word >> 16) & evens) << width);
  return <u64>(<u32>pairs) | ((pairs >> 32) << (2 * width));
}

@inline
function allEqual(at: usize, value: v128): bool {
  return !v128.any_true(v128.xor(v128.load(at), value));
}

/** Encodes 16-bit values that fit `width` bits, and returns the end. It zeroes the 16 bytes after them. */
export function writeRuns(values: usize, count: i32, width: u32, out: usize): usize {
  const end = values + 2 * <usize>count;
  v128.store(end, i16x8.splat(0));
  let header: usize = 0;
  let groups = MAX_GROUPS;
  while (values < end) {
    const first = v128.load16_splat(values);
    let runEnd = values;
    while (runEnd + 16 <= end && allEqual(runEnd, first)) runEnd += 16;
    if (runEnd - values >= MIN_RUN_BYTES) {
      while (runEnd < end && load<u16>(runEnd) == load<u16>(values)) runEnd += 2;
      // The header is twice the count, as the size in bytes is.
      let rest = runEnd - values;
      for (; rest >= 128; rest >>= 7) store<u8>(out++, rest | 128);
      store<u8>(out++, rest);
      store<u16>(out, load<u16>(values));
      out += (width + 7) >> 3;
      values = runEnd;
      groups = MAX_GROUPS;
      continue;
    }
    if (groups == MAX_GROUPS) {
      header = out++;
      groups = 0;
    }
    store<u8>(header, 2 * ++groups + 1);
    const low = squeeze(load<u64>(values), width);
    const high = squeeze(load<u64>(values, 8), width);
    // With an odd width, the second half starts in the middle of a byte.
    store<u64>(out, low);
    store<u64>(out + (width >> 1), width & 1 ? (high << 4) | (low >> (4 * width - 4)) : high);
    out += width;
    values += 16;
  }
  return out;
}
