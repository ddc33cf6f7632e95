// A plain string is its length, then its bytes. Until it is copied, it is handled as its address: a value of four bytes.

/** Writes the addresses of `count` strings, and returns where they end, or 0 if that is beyond `end`. */
export function locateStrings(input: usize, end: usize, count: i32, addresses: usize): usize {
  for (const last = addresses + 4 * <usize>count; addresses < last; addresses += 4) {
    const length = <usize>load<u32>(input);
    if (end - input < 4 || length > end - input - 4) return 0;
    store<u32>(addresses, input);
    input += 4 + length;
  }
  return input;
}

export function measureStrings(addresses: usize, count: i32): f64 {
  let size: u64 = 0;
  for (const end = addresses + 4 * <usize>count; addresses < end; addresses += 4) size += load<u32>(load<u32>(addresses));
  return <f64>size;
}

/** Appends the strings to the `size` bytes at `out`, and replaces each address by where its string ends there. */
export function copyStrings(addresses: usize, count: i32, out: usize, size: usize): void {
  for (const end = addresses + 4 * <usize>count; addresses < end; addresses += 4) {
    const from = <usize>load<u32>(addresses);
    const length = <usize>load<u32>(from);
    // Copying too much costs less than a branch on the length.
    let done: usize = 0;
    do {
      const to = out + size + done;
      v128.store(to, v128.load(from + done, 4));
      v128.store(to, v128.load(from + done, 20), 16);
      v128.store(to, v128.load(from + done, 36), 32);
      v128.store(to, v128.load(from + done, 52), 48);
    } while ((done += 64) < length);
    size += length;
    store<u32>(addresses, size);
  }
}
