// ISO 8601 dates and times. Each reader stores its value at `target` and returns the address after the text.
import { byteAt, COLON, digitAt, MINUS, PLUS, POINT, SPACE } from './bytes';
import { Flag } from './sink';

/** The value of two digits, or 10,000 for any other bytes. */
@inline
function pairAt(at: usize): i32 {
  return digitAt(at) <= 9 && digitAt(at + 1) <= 9 ? 10 * digitAt(at) + digitAt(at + 1) : 10000;
}

@inline
function daysInMonth(year: i32, month: i32): i32 {
  if (month != 2) return 30 + ((month + (month >> 3)) & 1);
  return year % 4 == 0 && (year % 100 != 0 || year % 400 == 0) ? 29 : 28;
}

export function readDate(start: usize, target: usize): usize {
  if (byteAt(start + 4) != MINUS || byteAt(start + 7) != MINUS) return 0;
  const year = 100 * pairAt(start) + pairAt(start + 2);
  const month = pairAt(start + 5);
  const day = pairAt(start + 8);
  if (year < 1 || year > 9999 || month < 1 || month > 12 || day < 1 || day > daysInMonth(year, month)) return 0;
  // Years are counted from March, which puts the leap day last.
  const years = month > 2 ? year : year - 1;
  const dayOfYear = (153 * (month > 2 ? month - 3 : month + 9) + 2) / 5 + day - 1;
  store<i32>(target, 365 * years + years / 4 - years / 100 + years / 400 + dayOfYear - 719468);
  return start + 10;
}

let truncatedTimes = 0;

/** How many times have lost digits below a microsecond since the last call. */
export function takeTruncatedTimes(): i32 {
  const count = truncatedTimes;
  truncatedTimes = 0;
  return count;
}

export function readTimestamp(start: usize, target: usize, flags: i32): usize {
  let at = readDate(start, target);
  if (at == 0) return 0;
  let seconds = <i64>load<i32>(target) * 86400;
  let micros = 0;
  let isTruncated = false;
  let needs = Flag.TakesLocalTime;
  if ((byteAt(at) == SPACE || byteAt(at) == 0x54) && byteAt(at + 3) == COLON && byteAt(at + 6) == COLON) {
    const hour = pairAt(at + 1);
    const minute = pairAt(at + 4);
    const second = pairAt(at + 7);
    if (hour > 23 || minute > 59 || second > 59) return 0;
    seconds += 3600 * hour + 60 * minute + second;
    at += 9;
    if (byteAt(at) == POINT && digitAt(at + 1) <= 9) {
      for (let unit = 100000; digitAt(++at) <= 9; unit /= 10) {
        micros += unit * digitAt(at);
        if (unit == 0 && digitAt(at) != 0) isTruncated = true;
      }
    }
    const zone = byteAt(at);
    if (zone == 0x5a) {
      needs = Flag.TakesOffsetTime;
      at++;
    } else if ((zone == PLUS || zone == MINUS) && byteAt(at + 3) == COLON) {
      if (pairAt(at + 1) > 17 || pairAt(at + 4) > 59) return 0;
      const offset = 3600 * pairAt(at + 1) + 60 * pairAt(at + 4);
      seconds += zone == PLUS ? -offset : offset;
      needs = Flag.TakesOffsetTime;
      at += 6;
    }
  }
  store<i64>(target, seconds * 1000000 + micros);
  if ((flags & needs) == 0) return 0;
  truncatedTimes += i32(isTruncated);
  return at;
}
