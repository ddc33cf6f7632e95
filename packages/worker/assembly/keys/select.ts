/** Writes the rows whose flag is 1 and whose bit in `validity`, unless that is 0, is set. Returns their number. */
export function selectRows(flags: usize, validity: usize, count: i32, rows: usize): i32 {
  let out = rows;
  for (let first = 0; first < count; first += 16) {
    let bits = i8x16.bitmask(i8x16.shl(v128.load(flags + first), 7)) & ((1 << min(count - first, 16)) - 1);
    if (validity != 0) bits &= <i32>load<u16>(validity + (first >> 3));
    if (bits == 0) continue;
    // Every row is written and only a true one is kept, so that there is no branch to mispredict.
    for (let row = first; row < first + 16; row += 2, bits >>= 2) {
      store<i32>(out, row);
      out += (bits & 1) << 2;
      store<i32>(out, row + 1);
      out += (bits & 2) << 1;
    }
  }
  return <i32>((out - rows) >> 2);
}
