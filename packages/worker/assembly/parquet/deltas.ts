// DELTA_BINARY_PACKED, and the two encodings of strings that keep their lengths in it.

/** The next byte of `expandDeltas`, which moves beyond the page's end when a number is malformed. */
let input: usize = 0;

function varint(end: usize): u64 {
  let value: u64 = 0;
  for (let shift: u64 = 0; shift < 70 && input < end; shift += 7) {
    const byte = <u64>load<u8>(input++);
    value |= (byte & 127) << shift;
    if (byte < 128) return value;
  }
  input = end + 1;
  return 0;
}

function zigzag(end: usize): u64 {
  const value = varint(end);
  return (value >> 1) ^ -(value & 1);
}

/** Writes the running sums of `count` packed deltas, and returns the last. */
@inline
function addUp<T>(packed: usize, bits: u64, least: u64, sum: u64, count: u64, out: usize): u64 {
  const mask = bits == 64 ? <u64>-1 : (<u64>1 << bits) - 1;
  for (let bit: u64 = 0; count > 0; count--, bit += bits, out += sizeof<T>()) {
    const at = packed + <usize>(bit >> 3);
    let delta = load<u64>(at) >> (bit & 7);
    if (bits > 57) delta |= (<u64>load<u8>(at, 8) << 1) << (63 - (bit & 7));
    sum += least + (delta & mask);
    store<T>(out, <T>sum);
  }
  return sum;
}

/**
 * Writes `count` integers of `width` bytes, and returns where their deltas end, or 0 if those are malformed. Sums wrap
 * around, and DuckDB's deltas of 32-bit integers may have 33 bits.
 */
export function expandDeltas(start: usize, end: usize, width: usize, count: u32, out: usize): usize {
  input = start;
  const blockLength = varint(end);
  const parts = varint(end);
  if (varint(end) != count || parts == 0 || blockLength < parts || blockLength > 1 << 30) return 0;
  const partLength = blockLength / parts;
  if (partLength & 7) return 0;
  let sum = zigzag(end);
  store<u64>(out, sum);
  out += width;
  for (let left = <u64>count - 1; left > 0; ) {
    const least = zigzag(end);
    if (input > end || parts > end - input) return 0;
    let widths = input;
    input += <usize>parts;
    for (const last = input; widths < last && left > 0; widths++) {
      const bits = <u64>load<u8>(widths);
      const length = min(left, partLength);
      if (bits > 64 || (length * bits + 7) >> 3 > end - input) return 0;
      sum = width == 4 ? addUp<u32>(input, bits, least, sum, length, out) : addUp<u64>(input, bits, least, sum, length, out);
      input += <usize>min<u64>((partLength * bits) >> 3, end - input);
      out += <usize>length * width;
      left -= length;
    }
  }
  return input > end ? 0 : input;
}

/**
 * Each string is a prefix of the one before, unless `prefixes` is 0, and then a suffix out of `available` bytes. Returns
 * the size of them all, or -1 if the lengths are impossible, or add up to other than a `width` that is not 0.
 */
export function measureJoined(prefixes: usize, suffixes: usize, count: i32, available: u32, width: u32): f64 {
  let total: u64 = 0;
  let length: u32 = 0;
  for (let index = 0; index < count; index++) {
    const prefix = prefixes ? load<u32>(prefixes + 4 * index) : 0;
    const suffix = load<u32>(suffixes + 4 * index);
    if (prefix > length || suffix > available || (width != 0 && prefix + suffix != width)) return -1;
    available -= suffix;
    length = prefix + suffix;
    total += length;
  }
  return <f64>total;
}

/** Writes those strings in the plain encoding, in which only strings of no fixed `width` come after their lengths. */
export function joinStrings(prefixes: usize, suffixes: usize, count: i32, bytes: usize, width: u32, out: usize): void {
  for (let index = 0, previous = out; index < count; index++) {
    const prefix = prefixes ? load<u32>(prefixes + 4 * index) : 0;
    const suffix = load<u32>(suffixes + 4 * index);
    if (width == 0) {
      store<u32>(out, prefix + suffix);
      out += 4;
    }
    for (let done: u32 = 0; done < prefix; done += 16) v128.store(out + done, v128.load(previous + done));
    for (let done: u32 = 0; done < suffix; done += 16) v128.store(out + prefix + done, v128.load(bytes + done));
    previous = out;
    out += prefix + suffix;
    bytes += suffix;
  }
}
