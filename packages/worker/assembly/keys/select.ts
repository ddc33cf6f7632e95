@inline
function bitsOf(flags: usize): u64 {
  return <u64>i8x16.bitmask(i8x16.shl(v128.load(flags), 7));
}

/** A bit for each of 64 rows. */
@inline
function selectedFrom(first: i32, flags: usize, validity: usize, count: i32): u64 {
  let bits = bitsOf(flags + first) | (bitsOf(flags + first + 16) << 16);
  bits |= (bitsOf(flags + first + 32) << 32) | (bitsOf(flags + first + 48) << 48);
  if (count - first < 64) bits &= (<u64>1 << (count - first)) - 1;
  if (validity != 0) bits &= load<u64>(validity + (first >> 3));
  return bits;
}

/** Writes the rows whose flag is 1 and whose bit in `validity`, unless that is 0, is set. Returns their number. */
export function selectRows(flags: usize, validity: usize, count: i32, rows: usize): i32 {
  let out = rows;
  for (let first = 0; first < count; first += 64) {
    let bits = selectedFrom(first, flags, validity, count);
    const end = out + 4 * <usize>popcnt(bits);
    // Rows are written four at a time, even too many, so that there are few branches to mispredict.
    for (; out < end; out += 16) {
      const second = bits & (bits - 1);
      const third = second & (second - 1);
      const fourth = third & (third - 1);
      store<i32>(out, first + <i32>ctz(bits));
      store<i32>(out, first + <i32>ctz(second), 4);
      store<i32>(out, first + <i32>ctz(third), 8);
      store<i32>(out, first + <i32>ctz(fourth), 12);
      bits = fourth & (fourth - 1);
    }
    out = end;
  }
  return <i32>((out - rows) >> 2);
}

/** The number of rows that `selectRows` would write. */
export function countSelected(flags: usize, validity: usize, count: i32): i32 {
  let total: u64 = 0;
  for (let first = 0; first < count; first += 64) total += popcnt(selectedFrom(first, flags, validity, count));
  return <i32>total;
}
