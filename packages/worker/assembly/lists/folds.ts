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

/** Four lanes of a row, with what changes no state in place of those that `fence` has beyond its end. */
@inline
function ownLanes(operation: i32, lanes: usize, fence: usize): v128 {
  const values = v128.load(lanes);
  const bounds = v128.load(fence);
  return operation === SUM ? v128.and(values, bounds) : operation === LEAST ? i32x4.max_s(values, bounds) : i32x4.min_s(values, bounds);
}

@inline
function sixteenLanes(operation: i32, lanes: usize, fence: usize): v128 {
  const low = combine<i32>(operation, ownLanes(operation, lanes, fence), ownLanes(operation, lanes + 16, fence + 16));
  return combine<i32>(operation, low, combine<i32>(operation, ownLanes(operation, lanes + 32, fence + 32), ownLanes(operation, lanes + 48, fence + 48)));
}

/**
 * A row of up to sixteen takes no branch. `fence` becomes sixteen words that let a lane through and sixteen that put
 * the neutral value in its place, and each row reads it from where the change falls at the row's end.
 */
@inline
function foldWithinRows(operation: i32, offsets: usize, rows: i32, base: i32, values: usize, states: usize, fence: usize): void {
  const neutral = v128.load(fence);
  for (let at = 0; at < 64; at += 16) {
    v128.store(fence + at, v128.not(neutral));
    v128.store(fence + at, neutral, 64);
  }
  for (let row = 0; row < rows; row++) {
    const end = values + (laneAt(offsets, row + 1, base) << 2);
    let at = values + (laneAt(offsets, row, base) << 2);
    let state = v128.load_splat<i32>(fence, 64);
    for (; end - at > 64; at += 64) state = combine<i32>(operation, state, sixteenLanes(operation, at, fence));
    state = combine<i32>(operation, state, sixteenLanes(operation, at, fence + 64 - (end - at)));
    state = combine<i32>(operation, state, v128.shuffle<i32>(state, state, 2, 3, 0, 1));
    state = combine<i32>(operation, state, v128.shuffle<i32>(state, state, 1, 0, 3, 2));
    const place = states + ((<usize>row) << 2);
    v128.store32_lane(place, combine<i32>(operation, state, v128.load32_zero(place)), 0);
  }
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
  if (sizeof<T>() === 4) foldWithinRows(operation, offsets, rows, base, values, states, neutral);
  else foldAcrossRows<T>(operation, offsets, rows, base, values, states, v128.load(neutral));
}

/** Each operation gets a loop of its own. `neutral` is 128 bytes of room that start with a vector that changes no state. */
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

@inline
function higher<T>(a: v128, b: v128): v128 {
  return isFloat<T>() ? f64x2.pmax(a, b) : v128.or(a, b);
}

/** The greatest magnitude among doubles that are not NaN. Among integers it may be up to twice that. */
@inline
function peakOf<T>(values: usize, count: i32): f64 {
  let peaks = i32x4.splat(0);
  const end = values + <usize>count * sizeof<T>();
  for (; values + 64 <= end; values += 64) {
    const low = higher<T>(v128.abs<T>(v128.load(values)), v128.abs<T>(v128.load(values, 16)));
    const high = higher<T>(v128.abs<T>(v128.load(values, 32)), v128.abs<T>(v128.load(values, 48)));
    peaks = higher<T>(peaks, higher<T>(low, high));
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
