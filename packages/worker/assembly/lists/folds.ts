// Folds each row's lanes into a state of the same type, which starts as what `states` holds for the row.
import { laneAt } from './offsets';

const SUM = 0;
const PRODUCT = 1;
const LEAST = 2;
const GREATEST = 3;

/** Among doubles NaN is the greatest, and of two that are equal, as 0 and -0 are, the earlier stays. */
@inline
function isAbove<T>(a: v128, b: v128): v128 {
  return isFloat<T>() ? v128.andnot(f64x2.eq(b, b), f64x2.le(a, b)) : i64x2.gt_s(a, b);
}

@inline
function combine<T>(operation: i32, state: v128, next: v128): v128 {
  if (operation === SUM) return v128.add<T>(state, next);
  if (operation === PRODUCT) return v128.mul<T>(state, next);
  if (sizeof<T>() === 4) return operation === LEAST ? i32x4.min_s(state, next) : i32x4.max_s(state, next);
  return v128.bitselect(next, state, operation === LEAST ? isAbove<T>(state, next) : isAbove<T>(next, state));
}

/** `neutral` stands in beyond a row's end, so that a row of up to sixteen takes no branch. */
@inline
function foldWithinRows(operation: i32, offsets: usize, rows: i32, base: i32, values: usize, states: usize, neutral: v128): void {
  const first = i32x4(0, 1, 2, 3);
  const four = i32x4.splat(4);
  for (let row = 0; row < rows; row++) {
    const start = laneAt(offsets, row, base);
    let left = laneAt(offsets, row + 1, base) - start;
    let at = values + ((<usize>start) << 2);
    let past = i32x4.sub(first, i32x4.splat(left));
    let state = neutral;
    do {
      state = combine<i32>(operation, state, ownLanes(operation, v128.load(at), past, neutral));
      past = i32x4.add(past, four);
      state = combine<i32>(operation, state, ownLanes(operation, v128.load(at, 16), past, neutral));
      past = i32x4.add(past, four);
      state = combine<i32>(operation, state, ownLanes(operation, v128.load(at, 32), past, neutral));
      past = i32x4.add(past, four);
      state = combine<i32>(operation, state, ownLanes(operation, v128.load(at, 48), past, neutral));
      past = i32x4.add(past, four);
      at += 64;
      left -= 16;
    } while (left > 0);
    state = combine<i32>(operation, state, v128.shuffle<i32>(state, state, 2, 3, 0, 1));
    state = combine<i32>(operation, state, v128.shuffle<i32>(state, state, 1, 0, 3, 2));
    const place = states + ((<usize>row) << 2);
    v128.store32_lane(place, combine<i32>(operation, state, v128.load32_zero(place)), 0);
  }
}

/** `past` is negative in the lanes that belong to the row. */
@inline
function ownLanes(operation: i32, lanes: v128, past: v128, neutral: v128): v128 {
  const isOwn = i32x4.shr_s(past, 31);
  return operation === SUM ? v128.and(lanes, isOwn) : v128.bitselect(lanes, neutral, isOwn);
}

/** Folds the next two lanes of two rows, which lie at `a` and `b`. `left` has, twice, how many each row has to go. */
@inline
function foldTwoRows<T>(operation: i32, states: v128, a: usize, b: usize, left: v128, neutral: v128, zero: v128, one: v128): v128 {
  const ofA = v128.load(a);
  const ofB = v128.load(b);
  const next = combine<T>(operation, states, v128.bitselect(v128.shuffle<i64>(ofA, ofB, 0, 2), neutral, i32x4.gt_s(left, zero)));
  return combine<T>(operation, next, v128.bitselect(v128.shuffle<i64>(ofA, ofB, 1, 3), neutral, i32x4.gt_s(left, one)));
}

/** Takes four rows side by side and each in its own order, on which a sum of doubles depends. */
@inline
function foldAcrossRows<T>(operation: i32, offsets: usize, rows: i32, base: i32, values: usize, states: usize, neutral: v128): void {
  const zero = i32x4.splat(0);
  const one = i32x4.splat(1);
  for (let row = 0; row < rows; row += 4) {
    // The offsets past the last row are arbitrary, and must not be followed.
    const a = laneAt(offsets, row, base);
    const b = laneAt(offsets, row + 1, base);
    const c = laneAt(offsets, min(row + 2, rows), base);
    const d = laneAt(offsets, min(row + 3, rows), base);
    const end = laneAt(offsets, min(row + 4, rows), base);
    const longest = max(max(b - a, c - b), max(d - c, end - d));
    const lengths = i32x4(b - a, c - b, d - c, end - d);
    let lowLeft = v128.shuffle<i32>(lengths, lengths, 0, 0, 1, 1);
    let highLeft = v128.shuffle<i32>(lengths, lengths, 2, 2, 3, 3);
    const place = states + ((<usize>row) << 3);
    let low = v128.load(place);
    let high = v128.load(place, 16);
    let i = 0;
    do {
      // A row that has ended reads on into the next ones, but not beyond the fourth.
      low = foldTwoRows<T>(operation, low, values + ((a + i) << 3), values + (min(b + i, end) << 3), lowLeft, neutral, zero, one);
      high = foldTwoRows<T>(operation, high, values + (min(c + i, end) << 3), values + (min(d + i, end) << 3), highLeft, neutral, zero, one);
      lowLeft = i32x4.sub(i32x4.sub(lowLeft, one), one);
      highLeft = i32x4.sub(i32x4.sub(highLeft, one), one);
      i += 2;
    } while (i < longest);
    v128.store(place, low);
    v128.store(place, high, 16);
  }
}

@inline
function foldBy<T>(operation: i32, offsets: usize, rows: i32, base: i32, values: usize, states: usize, neutral: usize): void {
  if (sizeof<T>() === 4) foldWithinRows(operation, offsets, rows, base, values, states, v128.load(neutral));
  else foldAcrossRows<T>(operation, offsets, rows, base, values, states, v128.load(neutral));
}

/** Each operation gets a loop of its own. `neutral` is the address of a vector that changes no state. */
@inline
function fold<T>(operation: i32, offsets: usize, rows: i32, base: i32, values: usize, states: usize, neutral: usize): void {
  if (operation === SUM) foldBy<T>(SUM, offsets, rows, base, values, states, neutral);
  else if (operation === LEAST) foldBy<T>(LEAST, offsets, rows, base, values, states, neutral);
  else if (operation === GREATEST) foldBy<T>(GREATEST, offsets, rows, base, values, states, neutral);
  else if (isFloat<T>()) foldBy<T>(PRODUCT, offsets, rows, base, values, states, neutral);
}

export function foldInts(operation: i32, offsets: usize, rows: i32, base: i32, values: usize, states: usize, neutral: usize): void {
  fold<i32>(operation, offsets, rows, base, values, states, neutral);
}

export function foldLongs(operation: i32, offsets: usize, rows: i32, base: i32, values: usize, states: usize, neutral: usize): void {
  fold<i64>(operation, offsets, rows, base, values, states, neutral);
}

export function foldDoubles(operation: i32, offsets: usize, rows: i32, base: i32, values: usize, states: usize, neutral: usize): void {
  fold<f64>(operation, offsets, rows, base, values, states, neutral);
}

/** The greatest magnitude among integers, within a factor of two above, or among doubles that are not NaN. */
@inline
function peakOf<T>(values: usize, count: i32): f64 {
  let peaks = i32x4.splat(0);
  const end = values + <usize>count * sizeof<T>();
  for (; values + 16 <= end; values += 16) {
    const magnitudes = v128.abs<T>(v128.load(values));
    peaks = isFloat<T>() ? f64x2.pmax(peaks, magnitudes) : v128.or(peaks, magnitudes);
  }
  let peak = max(abs(<f64>v128.extract_lane<T>(peaks, 0)), abs(<f64>v128.extract_lane<T>(peaks, 1)));
  if (sizeof<T>() === 4) peak = max(peak, max(abs(<f64>i32x4.extract_lane(peaks, 2)), abs(<f64>i32x4.extract_lane(peaks, 3))));
  for (; values < end; values += sizeof<T>()) peak = max(peak, abs(<f64>load<T>(values)));
  // The least integer is its own magnitude.
  return !isFloat<T>() && v128.bitmask<T>(peaks) !== 0 ? Infinity : peak;
}

export function peakOfInts(values: usize, count: i32): f64 {
  return peakOf<i32>(values, count);
}

export function peakOfLongs(values: usize, count: i32): f64 {
  return peakOf<i64>(values, count);
}

export function peakOfDoubles(values: usize, count: i32): f64 {
  return peakOf<f64>(values, count);
}

/** The most lanes that a row has. */
export function longestRow(offsets: usize, rows: i32): i32 {
  let lengths = i32x4.splat(0);
  const end = offsets + ((<usize>rows) << 2);
  for (; offsets + 16 <= end; offsets += 16) lengths = i32x4.max_s(lengths, i32x4.sub(v128.load(offsets, 4), v128.load(offsets)));
  lengths = i32x4.max_s(lengths, v128.shuffle<i32>(lengths, lengths, 2, 3, 0, 1));
  let longest = max(i32x4.extract_lane(lengths, 0), i32x4.extract_lane(lengths, 1));
  for (; offsets < end; offsets += 4) longest = max(longest, load<i32>(offsets, 4) - load<i32>(offsets));
  return longest;
}
