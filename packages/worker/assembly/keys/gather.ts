/**
 * Copies the strings that `rows` names to `out`, and replaces each row by where its string ends, counting from `base`.
 * A negative row is empty. Returns the bytes written, or -1 as soon as they would pass `room`. Copies go in steps of 16
 * bytes, and each overwrites the excess of the one before.
 */
export function gatherStrings(
  offsets: usize,
  bytes: usize,
  rows: usize,
  count: i32,
  base: i32,
  out: usize,
  room: i32,
): i32 {
  let size = 0;
  for (let at = rows; at < rows + ((<usize>count) << 2); at += 4) {
    const row = load<i32>(at);
    if (row >= 0) {
      const start = load<i32>(offsets + (row << 2));
      const length = load<i32>(offsets + (row << 2), 4) - start;
      if (length > room - size) return -1;
      let done = 0;
      do {
        v128.store(out + size + done, v128.load(bytes + start + done));
        done += 16;
      } while (done < length);
      size += length;
    }
    store<i32>(at, base + size);
  }
  return size;
}
