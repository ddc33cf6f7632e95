// The least and the greatest of one or more values, which go to `out` and 16 bytes after it. A NaN makes both NaN.

@inline
function bound<T>(values: usize, count: i32, out: usize): void {
  let least = load<T>(values);
  let greatest = least;
  let hasNaN = false;
  for (const end = values + <usize>count * sizeof<T>(); values < end; values += sizeof<T>()) {
    const value = load<T>(values);
    if (value < least) least = value;
    if (value > greatest) greatest = value;
    if (isFloat<T>()) if (value != value) hasNaN = true;
  }
  if (isFloat<T>()) if (hasNaN) least = greatest = <T>NaN;
  store<T>(out, least);
  store<T>(out, greatest, 16);
}

export function boundInt32s(values: usize, count: i32, out: usize): void {
  bound<i32>(values, count, out);
}

export function boundInt64s(values: usize, count: i32, out: usize): void {
  bound<i64>(values, count, out);
}

export function boundFloats(values: usize, count: i32, out: usize): void {
  bound<f32>(values, count, out);
}

export function boundDoubles(values: usize, count: i32, out: usize): void {
  bound<f64>(values, count, out);
}

@inline
function isLess128(a: usize, b: usize): bool {
  return load<i64>(a, 8) == load<i64>(b, 8) ? load<u64>(a) < load<u64>(b) : load<i64>(a, 8) < load<i64>(b, 8);
}

export function boundInt128s(values: usize, count: i32, out: usize): void {
  let least = values;
  let greatest = values;
  for (const end = values + 16 * <usize>count; values < end; values += 16) {
    if (isLess128(values, least)) least = values;
    if (isLess128(greatest, values)) greatest = values;
  }
  v128.store(out, v128.load(least));
  v128.store(out, v128.load(greatest), 16);
}

/** For two rows, by the addresses of their offsets. */
@inline
function compareStrings(a: usize, b: usize, bytes: usize): i32 {
  const left = bytes + load<u32>(a);
  const right = bytes + load<u32>(b);
  const leftLength = load<u32>(a + 4) - load<u32>(a);
  const rightLength = load<u32>(b + 4) - load<u32>(b);
  const shared = min(leftLength, rightLength);
  let done: u32 = 0;
  let same: u32;
  do {
    same = ctz<u32>(~i8x16.bitmask(i8x16.eq(v128.load(left + done), v128.load(right + done))));
    done += same;
  } while (same == 16 && done < shared);
  return done < shared ? <i32>load<u8>(left + done) - <i32>load<u8>(right + done) : <i32>(leftLength - rightLength);
}

/** Gives the rows of the two strings. */
export function boundStrings(rows: usize, count: i32, offsets: usize, bytes: usize, out: usize): void {
  let least = load<u32>(rows);
  let greatest = least;
  for (const end = rows + 4 * <usize>count; rows < end; rows += 4) {
    const row = load<u32>(rows);
    if (compareStrings(offsets + 4 * row, offsets + 4 * least, bytes) < 0) least = row;
    if (compareStrings(offsets + 4 * row, offsets + 4 * greatest, bytes) > 0) greatest = row;
  }
  store<u32>(out, least);
  store<u32>(out, greatest, 16);
}
