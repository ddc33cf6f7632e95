// Each reader stores its value at `target` and returns the address after the text. None takes a leading zero or plus.
import { byteAt, digitAt, LOWER, MINUS, PLUS, ZERO } from './bytes';

/** Has the host store the leading 128 bits of 5 to the power `exponent`, low word first. */
@external('host', 'storePowerOfFive')
declare function storePowerOfFive(exponent: i32, target: usize): void;

const MIN_EXPONENT: i32 = -342;
const MAX_EXPONENT: i32 = 308;

let tens: usize = 0;
let fives: usize = 0;

/** `tensTable` holds the doubles 1e0 to 1e22. `fivesTable` is zeroed room for 16 bytes to each exponent. */
export function usePowerTables(tensTable: usize, fivesTable: usize): void {
  tens = tensTable;
  fives = fivesTable;
}

@inline
function powerOfTen(exponent: i32): f64 {
  return load<f64>(tens + 8 * <usize>exponent);
}

/** Eight bytes, with each digit turned into its value. */
@inline
function digitsAt(at: usize): u64 {
  return load<u64>(at) ^ 0x3030303030303030;
}

@inline
function leadingDigitCount(digits: u64): u32 {
  return <u32>ctz(((digits + 0x7676767676767676) | digits) & 0x8080808080808080) >> 3;
}

/** The number that the first `count` digits spell, for 1 to 8: pairs, then fours, then all eight are joined at once. */
@inline
function joinDigits(digits: u64, count: u32): u64 {
  const pairs = (((digits << <u64>(64 - 8 * count)) * 2561) >> 8) & 0x00ff00ff00ff00ff;
  const fours = ((pairs * 6553601) >> 16) & 0x0000ffff0000ffff;
  return (fours * 42949672960001) >> 32;
}

/** Stores eight bytes, of which a narrower integer is the first `width`. */
@inline
export function readInteger(start: usize, target: usize, width: i32): usize {
  const digits = digitsAt(start);
  const count = leadingDigitCount(digits);
  // One unsigned test for 1 to 7 digits, and no branch on the first digit, which is 0 at random.
  if (count - 1 >= 7 || (i32(width < 4) | (i32(<u8>digits == 0) & i32(count > 1))) != 0) {
    return readAnyInteger(start, target, width);
  }
  store<u64>(target, joinDigits(digits, count));
  return start + count;
}

function readAnyInteger(start: usize, target: usize, width: i32): usize {
  const isNegative = byteAt(start) == MINUS;
  const first = start + usize(isNegative);
  let digits = digitsAt(first);
  let count = leadingDigitCount(digits);
  if (count == 0 || (<u8>digits == 0 && count > 1)) return 0;
  let value = joinDigits(digits, count);
  let at = first + count;
  while (count == 8) {
    digits = digitsAt(at);
    count = leadingDigitCount(digits);
    if (count == 0) break;
    at += count;
    if (at - first > 19) return 0;
    value = value * <u64>(<i32>powerOfTen(count)) + joinDigits(digits, count);
  }
  if (value >= ((<u64>1) << <u64>(8 * width - 1)) + u64(isNegative)) return 0;
  store<u64>(target, isNegative ? 0 - value : value);
  return at;
}

// What `readDigits` found: the number is `significand` times ten to the power `-fractionDigits`.
export let significand: u64 = 0;
export let fractionDigits: i32 = 0;

@inline
export function readDigits(first: usize, mark: i32): usize {
  let at = first;
  let value: u64 = 0;
  for (let digit = digitAt(at); digit <= 9; digit = digitAt(++at)) value = value * 10 + digit;
  let count = <i32>(at - first);
  if (count == 0 || (count > 1 && byteAt(first) == ZERO)) return 0;
  let fraction = 0;
  if (byteAt(at) == mark && digitAt(at + 1) <= 9) {
    const point = ++at;
    if (value == 0) {
      while (byteAt(at) == ZERO) at++;
      count = -(<i32>(at - point));
    }
    for (let digit = digitAt(at); digit <= 9; digit = digitAt(++at)) value = value * 10 + digit;
    fraction = <i32>(at - point);
  }
  significand = value;
  fractionDigits = fraction;
  return count + fraction > 19 ? 0 : at;
}

/** Takes a decimal that needs no rounding and whose unscaled value has at most 18 digits. */
export function readDecimal(start: usize, target: usize, mark: i32, precision: i32, scale: i32): usize {
  const isNegative = byteAt(start) == MINUS;
  const end = readDigits(start + usize(isNegative), mark);
  const padding = scale - fractionDigits;
  const room = min(precision, 18) - padding;
  if (end == 0 || padding < 0 || room < 0 || significand >= <u64>powerOfTen(room)) return 0;
  const magnitude = <i64>significand * <i64>powerOfTen(padding);
  const value = isNegative ? -magnitude : magnitude;
  store<i64>(target, value);
  if (precision > 18) store<i64>(target, value >> 63, 8);
  return end;
}

/** Rounds correctly, to a double or, when `width` is 4, to a float. */
export function readFloating(start: usize, target: usize, mark: i32, width: i32): usize {
  const isNegative = byteAt(start) == MINUS;
  let at = readDigits(start + usize(isNegative), mark);
  if (at == 0) return 0;
  let exponent = -fractionDigits;
  const isExact = significand <= (<u64>1) << 53;
  if ((byteAt(at) | LOWER) == 0x65) {
    const sign = byteAt(++at);
    if (sign == MINUS || sign == PLUS) at++;
    const first = at;
    let written = 0;
    for (; digitAt(at) <= 9; at++) written = written * 10 + digitAt(at);
    if (at == first || at - first > 4) return 0;
    exponent += sign == MINUS ? -written : written;
  } else if (exponent == 0 && !isExact) return 0; // Whether a long integer may be rounded is the reader's decision.

  let value: f64 = 0;
  if (isExact && abs(exponent) <= 22) {
    const whole = <f64>(<i64>significand);
    value = exponent < 0 ? whole / powerOfTen(-exponent) : whole * powerOfTen(exponent);
  } else if (significand != 0) {
    value = scaleExactly(significand, exponent);
    if (value == 0) return 0;
  }
  if (width == 8) store<f64>(target, isNegative ? -value : value);
  else if (roundsTwice(value)) return 0;
  else store<f32>(target, <f32>(isNegative ? -value : value));
  return at;
}

/** Whether the double may lie halfway between two floats, so that the text's further digits would decide. */
@inline
function roundsTwice(value: f64): bool {
  return (reinterpret<u64>(value) & 0x1fffffff) == 0x10000000 || (value != 0 && value < 1.2e-38);
}

@inline
function highProduct(a: u64, b: u64): u64 {
  const aLow = a & 0xffffffff;
  const bLow = b & 0xffffffff;
  const middle = (a >> 32) * bLow + ((aLow * bLow) >> 32);
  const carry = (aLow * (b >> 32) + (middle & 0xffffffff)) >> 32;
  return (a >> 32) * (b >> 32) + (middle >> 32) + carry;
}

/** The Eisel-Lemire algorithm. Returns 0 when the result is not a normal double. */
function scaleExactly(digits: u64, exponent: i32): f64 {
  if (exponent < MIN_EXPONENT || exponent > MAX_EXPONENT) return 0;
  const power = fives + 16 * <usize>(exponent - MIN_EXPONENT);
  if (load<u64>(power, 8) == 0) storePowerOfFive(exponent, power);
  const zeros = clz(digits);
  const normal = digits << zeros;
  let low = normal * load<u64>(power, 8);
  let high = highProduct(normal, load<u64>(power, 8));
  if ((high & 0x1ff) == 0x1ff) {
    const correction = highProduct(normal, load<u64>(power));
    low += correction;
    if (low < correction) high++;
  }
  const shift = (high >> 63) + 9;
  let mantissa = high >> shift;
  const biased = ((217706 * exponent) >> 16) + 1077 + <i32>shift - <i32>zeros;
  const isTie = low <= 1 && exponent >= -4 && exponent <= 23 && mantissa << shift == high;
  if (isTie && (mantissa & 3) == 1) mantissa--;
  mantissa = (mantissa + 1) >> 1;
  if (biased <= 0 || biased >= 0x7fe) return 0;
  // The mantissa's leading bit adds one to the exponent, or two when rounding has carried.
  return reinterpret<f64>(((<u64>(biased - 1)) << 52) + mantissa);
}
