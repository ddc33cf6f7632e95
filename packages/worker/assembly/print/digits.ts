import { copy, isFunction, put } from './node';

export const MINUS: u32 = 0x2d;
export const POINT: u32 = 0x2e;
export const ZERO: u32 = 0x30;
const LETTER_E: u32 = 0x45;
export const ZEROS: u64 = ((<u64>0x30303030) << 32) | 0x30303030;
export const TEN_TO_8: u32 = 100000000;
/** Digits wait this far ahead in the output, to be laid out around a point. */
export const AHEAD: usize = 64;

/** The eight digits of a number below 10^8, a byte each, the first one lowest. They are split in all lanes at once. */
@inline
export function eightDigits(value: u32): u64 {
  const fours = <u64>(value / 10000) | (<u64>(value % 10000) << 32);
  const hundreds = ((fours * 10486) >> 20) & (((<u64>0x7f) << 32) | 0x7f);
  const twos = ((fours - 100 * hundreds) << 16) | hundreds;
  const tens = ((twos * 103) >> 10) & (((<u64>0x000f000f) << 32) | 0x000f000f);
  return ((twos - 10 * tens) << 8) | tens;
}

/** The last `count` digits, at most eight. */
@inline
export function writePadded(out: usize, value: u32, count: u32): usize {
  store<u64>(out, (eightDigits(value) | ZEROS) >> (64 - 8 * count));
  return out + count;
}

@inline
export function writeSmall(out: usize, value: u32): usize {
  const digits = eightDigits(value);
  const zeroBits = ctz(digits | ((<u64>1) << 56)) & 56;
  store<u64>(out, (digits | ZEROS) >> zeroBits);
  return out + 8 - <usize>(zeroBits >> 3);
}

export function writeUnsigned(out: usize, value: u64): usize {
  if (value < TEN_TO_8) return writeSmall(out, <u32>value);
  return writePadded(writeUnsigned(out, value / TEN_TO_8), <u32>(value % TEN_TO_8), 8);
}

@inline
export function writeSign(out: usize, isNegative: bool): usize {
  store<u8>(out, MINUS);
  return out + <usize>isNegative;
}

@inline
export function writeInteger(out: usize, value: i64): usize {
  const size = <u64>abs(value);
  out = writeSign(out, value < 0);
  return size < TEN_TO_8 ? writeSmall(out, <u32>size) : writeUnsigned(out, size);
}

function writeUnsigned128(out: usize, high: u64, low: u64): usize {
  if (high == 0) return writeUnsigned(out, low);
  const upper = ((high % TEN_TO_8) << 32) | (low >> 32);
  const lower = ((upper % TEN_TO_8) << 32) | <u32>low;
  out = writeUnsigned128(out, high / TEN_TO_8, ((upper / TEN_TO_8) << 32) | (lower / TEN_TO_8));
  return writePadded(out, <u32>(lower % TEN_TO_8), 8);
}

/** Lays out `count` digits with a point before the last `scale`. */
export function writePlain(out: usize, digits: usize, count: i32, scale: i32): usize {
  out = count > scale ? copy(out, digits, count - scale) : put(out, ZERO);
  if (scale == 0) return out;
  out = put(out, POINT);
  for (; scale > count; scale--) out = put(out, ZERO);
  return copy(out, digits + count - scale, scale);
}

export function writeScientific(out: usize, digits: usize, count: i32, exponent: i32): usize {
  return writeInteger(put(writePlain(out, digits, count, count - 1), LETTER_E), exponent);
}

export function writeDecimal128(out: usize, high: i64, low: u64, scale: i32): usize {
  out = writeSign(out, high < 0);
  const digits = out + AHEAD;
  const end = high < 0 ? writeUnsigned128(digits, ~high + <u64>(low == 0), -low) : writeUnsigned128(digits, high, low);
  const count = <i32>(end - digits);
  const exponent = count - 1 - scale;
  return isFunction && exponent < -6 ? writeScientific(out, digits, count, exponent) : writePlain(out, digits, count, scale);
}

@inline
export function writeDecimal64(out: usize, value: i64, scale: u32): usize {
  if (scale - 1 >= 6 || <u64>abs(value) >= TEN_TO_8) return writeDecimal128(out, value >> 63, value, scale);
  // Both parts come from one set of eight digits, of which the whole part keeps at least one.
  const digits = eightDigits(<u32>abs(value));
  const wholeBits = <u64>(64 - 8 * scale);
  const zeroBits = ctz(digits | ((<u64>1) << (wholeBits - 8))) & 56;
  out = writeSign(out, value < 0);
  store<u64>(out, (digits | ZEROS) >> zeroBits);
  out = put(out + <usize>((wholeBits - zeroBits) >> 3), POINT);
  store<u64>(out, (digits | ZEROS) >> wholeBits);
  return out + scale;
}
