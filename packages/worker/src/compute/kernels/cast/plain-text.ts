// Reads the usual spellings of numbers and times straight from UTF-8. Null means only "not usual": the full parser decides.

import { powerOfTen } from '#planner/literals/decimal';
import { clockMicros, daysFromCivil, isValidDate, localOf } from '#planner/literals/time/calendar';
import { zoneOf } from '#planner/literals/time/zone';
import type { Cast } from '#planner/plan/expression';
import type { Long } from '#planner/types/value';
import { readDigits } from '../../../values/digits.js';
import { bitsOf } from '../checked.js';
import { safeLimitOf } from './numbers.js';

type PlainReader = (bytes: Uint8Array, start: number, end: number) => Long | null;

const [SPACE, MINUS, POINT, COLON, LETTER_T] = [0x20, 0x2d, 0x2e, 0x3a, 0x54];
/** Any number of this many digits is a safe integer. */
const SAFE_DIGITS = 15;

export function plainReader({ type, timeZone }: Cast): PlainReader | undefined {
  switch (type.kind) {
    case 'tinyint':
    case 'smallint':
    case 'int':
      return scaledReader(0, 2 ** (bitsOf(type) - 1) - 1);
    case 'bigint':
      return scaledReader(0, Number.MAX_SAFE_INTEGER);
    case 'decimal':
      return scaledReader(type.scale, safeLimitOf(type));
    case 'double':
      return readDouble;
    case 'date':
      return (bytes, start, end) => (end - start === 10 ? readDate(bytes, start) : null);
    case 'timestamp_ntz':
      return readLocalTime;
    case 'timestamp': {
      const zone = zoneOf(timeZone);
      return (bytes, start, end) => {
        const local = readLocalTime(bytes, start, end);
        return local === null ? null : zone.toInstant(local);
      };
    }
    case 'void':
    case 'unreadable':
    case 'variant':
    case 'boolean':
    case 'float':
    case 'string':
    case 'binary':
    case 'yearMonthInterval':
    case 'dayTimeInterval':
    case 'calendarInterval':
    case 'array':
    case 'map':
    case 'struct':
      return undefined;
  }
}

/** How many bytes follow the decimal point. */
function placesOf(bytes: Uint8Array, start: number, end: number): number {
  for (let at = end - 1; at > start; at--) if (bytes[at] === POINT) return end - at - 1;
  return 0;
}

/** The signed digits of a number with this many places, or NaN. */
function readUnscaled(bytes: Uint8Array, start: number, end: number, places: number): number {
  const first = bytes[start] === MINUS ? start + 1 : start;
  if (end - first > SAFE_DIGITS) return NaN;
  const size =
    places === 0
      ? readDigits(bytes, first, end)
      : readDigits(bytes, first, end - places - 1) * Number(powerOfTen(places)) + readDigits(bytes, end - places, end);
  return first === start ? size : -size;
}

const scaledReader =
  (scale: number, limit: number): PlainReader =>
  (bytes, start, end) => {
    const places = scale === 0 ? 0 : placesOf(bytes, start, end);
    if (places > scale) return null;
    const value = readUnscaled(bytes, start, end, places) * Number(powerOfTen(scale - places)) + 0;
    return Math.abs(value) <= limit ? value : null;
  };

function readDouble(bytes: Uint8Array, start: number, end: number): number | null {
  const places = placesOf(bytes, start, end);
  const digits = readUnscaled(bytes, start, end, places);
  return Number.isNaN(digits) ? null : digits / Number(powerOfTen(places));
}

function readDate(bytes: Uint8Array, at: number): number | null {
  if (bytes[at + 4] !== MINUS || bytes[at + 7] !== MINUS) return null;
  const year = readDigits(bytes, at, at + 4);
  const month = readDigits(bytes, at + 5, at + 7);
  const day = readDigits(bytes, at + 8, at + 10);
  return year >= 0 && isValidDate(year, month, day) ? daysFromCivil(year, month, day) : null;
}

/** `2024-01-31 12:30:00`, with up to six more digits after a point. */
function readLocalTime(bytes: Uint8Array, at: number, end: number): Long | null {
  const places = end - at - 20;
  if (places < -1 || places > 6 || (bytes[at + 10] !== SPACE && bytes[at + 10] !== LETTER_T)) return null;
  if (bytes[at + 13] !== COLON || bytes[at + 16] !== COLON || (places >= 0 && bytes[at + 19] !== POINT)) return null;
  const days = readDate(bytes, at);
  const hour = readDigits(bytes, at + 11, at + 13);
  const minute = readDigits(bytes, at + 14, at + 16);
  const second = readDigits(bytes, at + 17, at + 19);
  const fraction = places < 0 ? 0 : readDigits(bytes, at + 20, end) * Number(powerOfTen(6 - places));
  if (days === null || !(hour < 24 && minute < 60 && second < 60 && fraction >= 0)) return null;
  return localOf(days, clockMicros(hour, minute, second) + fraction);
}
