// Each part of a pattern becomes a reader. As in java.time, readers are greedy and only an optional section backtracks.

import { findZone, type Zone } from '#planner/literals/time/zone';
import { namesOf, ZONE_NAMES } from './names.js';
import { isLocalisedOffset, offsetStyle, type PatternField, type PatternPart } from './pattern.js';

/** Where each letter's value is kept. Names count from 1, and `S` is in nanoseconds. */
export const FIELD = { G: 0, y: 1, M: 2, L: 2, d: 3, D: 4, a: 5, H: 6, k: 7, K: 8, h: 9, m: 10, s: 11, S: 12 } as const;

const FAILED = -1;

export class Reading {
  /** NaN for a field that has not been read. */
  readonly fields = new Float64Array(FIELD.S + 1);
  zone: Zone | undefined;

  clear(): void {
    this.fields.fill(NaN);
    this.zone = undefined;
  }

  /** Returns `end`, or fails if the field has been read before with another value. */
  set(slot: number, value: number, end: number): number {
    if (!Number.isNaN(this.fields[slot]) && this.fields[slot] !== value) return FAILED;
    this.fields[slot] = value;
    return end;
  }
}

/** Returns where it stopped, or `FAILED`. */
type Reader = (text: string, at: number, reading: Reading) => number;

export function sequenceReader(parts: readonly PatternPart[]): Reader {
  const readers = parts.map((part, i) => readerOf(part, parts, i));
  return (text, start, reading) => {
    let at = start;
    for (let i = 0; i < readers.length && at !== FAILED; i++) at = readers[i](text, at, reading);
    return at;
  };
}

const matchesAt = (text: string, at: number, word: string) =>
  text.startsWith(word, at) || text.slice(at, at + word.length).toLowerCase() === word.toLowerCase();

function readerOf(part: PatternPart, parts: readonly PatternPart[], index: number): Reader {
  if (part.kind === 'text') return (text, at) => (matchesAt(text, at, part.text) ? at + part.text.length : FAILED);
  if (part.kind === 'optional') return optionalReader(sequenceReader(part.parts));
  if (!(part.letter in FIELD)) return zoneReader(part);
  const slot = FIELD[part.letter as keyof typeof FIELD];
  const names = namesOf(part.letter, part.count);
  if (names) {
    return (text, at, reading) => {
      const found = names.findIndex((name) => matchesAt(text, at, name));
      return found < 0 ? FAILED : reading.set(slot, found + 1, at + names[found].length);
    };
  }
  if (part.letter === 'S') {
    return (text, at, reading) => {
      const end = endOfDigits(text, at, part.count);
      return end === at ? FAILED : reading.set(slot, valueOfDigits(text, at, end) * 10 ** (9 - end + at), end);
    };
  }
  let reserved = 0;
  for (let next = index + 1; fixedWidth(parts[next]) > 0; next++) reserved += fixedWidth(parts[next]);
  return numberReader(part, slot, reserved);
}

const optionalReader =
  (read: Reader): Reader =>
  (text, at, reading) => {
    const [fields, zone] = [reading.fields.slice(), reading.zone];
    const end = read(text, at, reading);
    if (end !== FAILED) return end;
    reading.fields.set(fields);
    reading.zone = zone;
    return at;
  };

/** The number of digits of a field that always has as many; else 0. */
function fixedWidth(part: PatternPart | undefined): number {
  if (part?.kind !== 'field') return 0;
  const { letter, count } = part;
  return (letter === 'D' ? count === 3 : letter === 'S' ? count === 1 : count === 2 && 'yMLdHkKhms'.includes(letter))
    ? count
    : 0;
}

function endOfDigits(text: string, start: number, most: number): number {
  const limit = Math.min(text.length, start + most);
  let end = start;
  while (end < limit && (text.charCodeAt(end) - 0x30) >>> 0 <= 9) end++;
  return end;
}

function valueOfDigits(text: string, start: number, end: number): number {
  let value = 0;
  for (let at = start; at < end; at++) value = value * 10 + text.charCodeAt(at) - 0x30;
  return value;
}

/** `reserved` digits are left for the fixed fields that follow at once, as in `yyyyMMdd`. */
function numberReader(field: PatternField, slot: number, reserved: number): Reader {
  const { letter, count } = field;
  const most = fixedWidth(field) || (letter === 'D' && count === 2 ? 3 : 19);
  const century = letter === 'y' && count === 2 ? 2000 : 0;
  // A padded year that is longer than its padding must say so with a plus sign.
  const padded = letter === 'y' && count >= 4;
  return (text, at, reading) => {
    const sign = most === 19 && (text[at] === '-' || (padded && text[at] === '+')) ? text[at] : '';
    const start = at + sign.length;
    const available = endOfDigits(text, start, most + reserved) - start;
    const length = Math.max(count, available - reserved);
    if (available < count || (padded && sign !== '-' && length > count !== (sign === '+'))) return FAILED;
    const value = valueOfDigits(text, start, start + length);
    if (sign === '-' && value === 0) return FAILED;
    return reading.set(slot, sign === '-' ? -value : century + value, start + length);
  };
}

function zoneSyntax(field: PatternField): RegExp {
  if (isLocalisedOffset(field))
    return field.count === 4 ? /GMT([+-]\d\d:\d\d(:\d\d)?)?/iy : /GMT([+-]\d\d?(:\d\d(:\d\d)?)?)?/iy;
  if ('Vz'.includes(field.letter)) return /(UTC|GMT|UT)?[+-]\d\d:\d\d(:\d\d)?|[a-z][\w/+-]{0,40}/iy;
  const { separator, needsMinutes, allowsSeconds, zeroIsZ } = offsetStyle(field);
  const pair = `(${separator}\\d\\d)`;
  return new RegExp(
    `${zeroIsZ ? 'Z|' : ''}[+-]\\d\\d${pair}${needsMinutes ? '' : '?'}${allowsSeconds ? `${pair}?` : ''}`,
    'iy',
  );
}

function zoneReader(field: PatternField): Reader {
  const syntax = zoneSyntax(field);
  const names =
    field.letter === 'z' ? ZONE_NAMES.map(([full, short, id]) => [field.count === 4 ? full : short, id]) : [];
  return (text, at, reading) => {
    syntax.lastIndex = at;
    const written = syntax.exec(text)?.[0] ?? '';
    const [name = '', namedId] = names.find(([each]) => matchesAt(text, at, each)) ?? [];
    // The longest id wins, and text that only looks like more of it is left for the next part.
    for (let length = written.length; length > name.length; length--) {
      const id = written.slice(0, length);
      const zone = findZone(id.includes('/') ? id : id.toUpperCase());
      if (zone) {
        reading.zone = zone;
        return at + length;
      }
      if (!/^[a-z]/i.test(written)) break;
    }
    if (namedId === undefined) return FAILED;
    reading.zone = findZone(namedId) ?? undefined;
    return at + name.length;
  };
}
