// ISO 8601, in the proleptic Gregorian calendar.
import { MINUS, POINT, writePadded, writeUnsigned, ZERO } from './digits';
import { isFunction, put } from './node';

const PLUS: u32 = 0x2b;
const COLON: u32 = 0x3a;
const LETTER_T: u32 = 0x54;
const LETTER_Z: u32 = 0x5a;
const MICROS_PER_DAY: i64 = 86400000000;
const DAYS_PER_ERA: i64 = 146097;
/** Enough periods of 400 years to make every date's count positive. */
const ERAS_BEFORE: i64 = 15000;

/** A mark, and two digits. */
@inline
function writePart(out: usize, mark: u32, value: u32): usize {
  const tens = (value * 103) >> 10;
  store<u32>(out, mark | ((ZERO + tens) << 8) | ((ZERO + value - 10 * tens) << 16));
  return out + 3;
}

export function writeDate(out: usize, days: i32): usize {
  // Years are counted from March, which puts the leap day last.
  const count = <u64>(<i64>days + 719468 + ERAS_BEFORE * DAYS_PER_ERA);
  const ofEra = <u32>(count % DAYS_PER_ERA);
  const yearOfEra = (ofEra - ofEra / 1460 + ofEra / 36524 - ofEra / 146096) / 365;
  const ofYear = ofEra - (365 * yearOfEra + yearOfEra / 4 - yearOfEra / 100);
  const month = (5 * ofYear + 2) / 153;
  const year = <i32>(count / DAYS_PER_ERA - ERAS_BEFORE) * 400 + <i32>yearOfEra + <i32>(month >= 10);
  if (<u32>year > 9999) out = put(out, year < 0 ? MINUS : PLUS);
  out = abs(year) > 9999 ? writeUnsigned(out, abs(year)) : writePadded(out, abs(year), 4);
  return writePart(writePart(out, MINUS, select<u32>(month + 3, month - 9, month < 10)), MINUS, ofYear - (153 * month + 2) / 5 + 1);
}

/** With the microseconds where there are any, except for `to_json`. */
export function writeLocalTime(out: usize, micros: i64, offset: i32): usize {
  // The offset is added to the rest of the day, where it cannot overflow.
  const rest = (micros % MICROS_PER_DAY) + <i64>offset * 1000000 + 2 * MICROS_PER_DAY;
  const time = rest % MICROS_PER_DAY;
  const seconds = <u32>(time / 1000000);
  const fraction = <u32>(time % 1000000);
  out = writeDate(out, <i32>(micros / MICROS_PER_DAY + rest / MICROS_PER_DAY) - 2);
  out = writePart(writePart(writePart(out, LETTER_T, seconds / 3600), COLON, (seconds / 60) % 60), COLON, seconds % 60);
  return writePadded(put(out, POINT), fraction, 6) - select<usize>(3, 0, isFunction || fraction % 1000 == 0);
}

export function writeOffset(out: usize, offset: i32): usize {
  const size = <u32>abs(offset) - (isFunction ? <u32>abs(offset) % 60 : 0);
  if (size == 0) return put(out, LETTER_Z);
  out = writePart(writePart(out, offset < 0 ? MINUS : PLUS, size / 3600), COLON, (size / 60) % 60);
  return size % 60 == 0 ? out : writePart(out, COLON, size % 60);
}
