// Floats and doubles as Java prints them: the fewest digits that read back, but at least two, and with an exponent
// outside 0.001 to 10^7. The digits come from Raffaello Giulietti's Schubfach algorithm.
import { AHEAD, eightDigits, POINT, TEN_TO_8, writePlain, writeScientific, writeSign, writeSmall, writeUnsigned, ZERO, ZEROS } from './digits';
import { put } from './node';

const NAN: u32 = 0x4e614e;
const INFINITY: u64 = ((<u64>0x7974696e) << 32) | 0x69666e49;

/** The place of 10^0 in a table that has the first 128 bits of each power, rounded up. */
let powers: usize = 0;

export function usePowersOfTen(address: usize): void {
  powers = address;
}

@inline
function highProduct(a: u64, b: u64): u64 {
  const middle = (a >> 32) * <u32>b + ((<u64>(<u32>a) * <u32>b) >> 32);
  return (a >> 32) * (b >> 32) + (middle >> 32) + ((<u64>(<u32>a) * (b >> 32) + <u32>middle) >> 32);
}

/** The top word of the product with a power, made odd if that is not exact. */
@inline
function timesPower(value: u64, power: usize): u64 {
  const high = load<u64>(power, 8);
  const middle = high * value + highProduct(load<u64>(power), value);
  return (highProduct(high, value) + <u64>(middle < high * value)) | <u64>(middle > 1);
}

/** Prints `significand * 2 ** exponent`. At a power of two, the next value below may be half as far as the one above. */
function writeShortest(out: usize, significand: u64, exponent: i32, isLopsided: bool, isTiny: bool): usize {
  // The smallest values are scaled up, to get their second digit.
  if (isTiny) significand *= 10;
  const decimalExponent = (exponent * 1262611 - (isLopsided ? 524031 : 0)) >> 22;
  const shift = <u64>(exponent + ((-decimalExponent * 1741647) >> 19) + 1);
  const power = powers - 16 * decimalExponent;
  // All three are in quarters. What lies between the two ends reads back as this value.
  const isOdd = significand & 1;
  const lowest = timesPower((4 * significand - 2 + <u64>isLopsided) << shift, power) + isOdd;
  const exact = timesPower((4 * significand) << shift, power);
  const highest = timesPower((4 * significand + 2) << shift, power) - isOdd;

  let digits = exact >> 2;
  const round = digits - (digits % 10);
  const fitsBelow = lowest <= 4 * round;
  if (digits >= 100 && fitsBelow != (4 * round + 40 <= highest)) digits = fitsBelow ? round : round + 10;
  else if ((lowest <= 4 * digits) != (4 * digits + 4 <= highest)) digits += <u64>(lowest > 4 * digits);
  else digits += <u64>((exact & 3) + (digits & 1) > 2);
  return writeDigits(out, digits, decimalExponent - <i32>isTiny);
}

/** Prints `value * 10 ** exponent`. */
function writeDigits(out: usize, value: u64, exponent: i32): usize {
  const digits = out + AHEAD;
  let end = writeUnsigned(digits, value);
  store<u64>(end, ZEROS);
  const leading = <i32>(end - digits) - 1 + exponent;
  while (load<u8>(end - 1) == ZERO) end--;
  if (leading < -3 || leading >= 7) return writeScientific(out, digits, max(<i32>(end - digits), 2), leading);
  const count = max(<i32>(end - digits), leading + 2);
  return writePlain(out, digits, count, count - 1 - leading);
}

function writeBinary(out: usize, bits: u64, fractionBits: i32, exponentBits: i32, tiny: u64): usize {
  const hidden = (<u64>1) << fractionBits;
  const fraction = bits & (hidden - 1);
  const allOnes = (1 << exponentBits) - 1;
  const biased = <i32>(bits >> fractionBits) & allOnes;
  if (biased == allOnes && fraction != 0) {
    store<u32>(out, NAN);
    return out + 3;
  }
  out = writeSign(out, bits >> (fractionBits + exponentBits) != 0);
  if (biased == allOnes) {
    store<u64>(out, INFINITY);
    return out + 8;
  }
  const exponent = max(biased, 1) - (allOnes >> 1) - fractionBits;
  if (biased != 0) return writeShortest(out, hidden | fraction, exponent, fraction == 0 && biased > 1, false);
  return fraction == 0 ? put(put(put(out, ZERO), POINT), ZERO) : writeShortest(out, fraction, exponent, false, fraction < tiny);
}

export function writeFloat(out: usize, value: f32): usize {
  return writeBinary(out, reinterpret<u32>(value), 23, 8, 8);
}

/** A number of at most 15 digits that reads back as the double is its shortest spelling, and needs no search. */
export function writeDouble(out: usize, value: f64): usize {
  const size = abs(value);
  const scaled = nearest(size * 1e8);
  if (!(size >= 1e-3 && size < 1e7 && scaled / 1e8 == size)) return writeBinary(out, reinterpret<u64>(value), 52, 11, 3);
  const whole = <i32>size;
  const fraction = eightDigits(<u32>(<i64>scaled - <i64>whole * TEN_TO_8));
  out = put(writeSmall(writeSign(out, value < 0), whole), POINT);
  store<u64>(out, fraction | ZEROS);
  return out + 8 - <usize>(clz(fraction | 1) >> 3);
}
