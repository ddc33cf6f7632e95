// Sorts and sifts short rows by comparing each lane with all of its row's, which takes no branch that depends on a value.
import { laneAt } from './offsets';

const LESS = 0;
const GREATER = 1;
const EQUAL = 2;

@inline
function compare<T>(relation: i32, place: usize, value: v128): u64 {
  const lanes = v128.load(place);
  const holds = relation === LESS ? v128.lt<T>(lanes, value) : relation === GREATER ? v128.gt<T>(lanes, value) : v128.eq<T>(lanes, value);
  return <u64>(sizeof<T>() === 4 ? i32x4.bitmask(holds) : i64x2.bitmask(holds));
}

/** A bit for each of a row's lanes, and perhaps for some after them: whether it stands so to the value. */
@inline
function compareAll<T>(relation: i32, row: usize, length: i32, value: v128): u64 {
  const width = 16 / sizeof<T>();
  let bits: u64 = 0;
  let at = 0;
  do {
    const place = row + at * sizeof<T>();
    const low = compare<T>(relation, place, value) | (compare<T>(relation, place + 16, value) << width);
    const high = compare<T>(relation, place + 32, value) | (compare<T>(relation, place + 48, value) << width);
    bits |= (low | (high << (2 * width))) << at;
    at += 4 * width;
  } while (at < length);
  return bits;
}

@inline
function sortRows<T>(relation: i32, offsets: usize, rows: i32, base: i32, values: usize, out: usize): void {
  for (let row = 0; row < rows; row++) {
    const start = laneAt(offsets, row, base);
    const length = laneAt(offsets, row + 1, base) - start;
    const own = values + start * sizeof<T>();
    const isOwn = <u64>-1 >> (64 - length);
    let taken: u64 = 0;
    for (let i = 0; i < length; i++) {
      const place = own + i * sizeof<T>();
      const before = popcnt(compareAll<T>(relation, own, length, v128.load_splat<T>(place)) & isOwn);
      // Equal values take the next places in turn, so the sort is stable.
      const rank = before + ctz(~(taken >> before));
      taken |= (<u64>1) << rank;
      store<T>(out + (start + <i32>rank) * sizeof<T>(), load<T>(place));
    }
  }
}

/** Writes each row's values in order. No row may have more than 64, and no double may be NaN. */
export function sortLanes(offsets: usize, rows: i32, base: i32, values: usize, width: i32, isDouble: bool, out: usize, ascending: bool): void {
  if (isDouble && ascending) sortRows<f64>(LESS, offsets, rows, base, values, out);
  else if (isDouble) sortRows<f64>(GREATER, offsets, rows, base, values, out);
  else if (width === 4 && ascending) sortRows<i32>(LESS, offsets, rows, base, values, out);
  else if (width === 4) sortRows<i32>(GREATER, offsets, rows, base, values, out);
  else if (ascending) sortRows<i64>(LESS, offsets, rows, base, values, out);
  else sortRows<i64>(GREATER, offsets, rows, base, values, out);
}

@inline
function keepFirsts<T>(offsets: usize, rows: i32, base: i32, values: usize, out: usize, ends: usize): void {
  let kept = 0;
  for (let row = 0; row < rows; row++, ends += 4) {
    const start = laneAt(offsets, row, base);
    const length = laneAt(offsets, row + 1, base) - start;
    const own = values + start * sizeof<T>();
    for (let i = 0; i < length; i++) {
      const place = own + i * sizeof<T>();
      // Adding 0 turns -0 into 0, as Spark does.
      store<T>(out + kept * sizeof<T>(), load<T>(place) + <T>0);
      kept += i32(<i32>ctz(compareAll<T>(EQUAL, own, length, v128.load_splat<T>(place))) === i);
    }
    store<i32>(ends, kept, 4);
  }
}

/** Writes the first of each row's equal values, and at `ends` the offsets of those. The limits are those of `sortLanes`. */
export function distinctLanes(offsets: usize, rows: i32, base: i32, values: usize, width: i32, isDouble: bool, out: usize, ends: usize): void {
  if (isDouble) keepFirsts<f64>(offsets, rows, base, values, out, ends);
  else if (width === 4) keepFirsts<i32>(offsets, rows, base, values, out, ends);
  else keepFirsts<i64>(offsets, rows, base, values, out, ends);
}
