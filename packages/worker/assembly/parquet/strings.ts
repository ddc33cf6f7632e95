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
    v128.store(out + size, v128.load(from, 4));
    for (let done: usize = 16; done < length; done += 16) v128.store(out + size + done, v128.load(from + done, 4));
    size += length;
    store<u32>(addresses, size);
  }
}
