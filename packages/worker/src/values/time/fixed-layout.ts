import {
  civilFromDays,
  clockMicros,
  daysFromCivil,
  isValidDate,
  localOf,
  MICROS_PER_SECOND,
} from '#planner/literals/time/calendar';
import type { Long } from '#planner/types/value';
import { encodeUtf8 } from '../../columns/utf8.js';
import { readDigits, writeDigits } from '../digits.js';
import type { PatternPart } from './pattern.js';

const LETTERS = 'yMdHmsS';
const [YEAR, MONTH, DAY, HOUR, MINUTE, SECOND, FRACTION] = [0, 1, 2, 3, 4, 5, 6];
const [FIRST_DAY, LAST_DAY] = [daysFromCivil(0, 1, 1), daysFromCivil(9999, 12, 31)];

/**
 * A pattern such as `yyyy-MM-dd HH:mm`, in which every number has its own place. It is read and written as bytes, with
 * no JavaScript string. What it declines is left to the general parser or formatter.
 */
export class FixedLayout {
  /** The pattern's text, with zeros for its digits. */
  readonly template: Uint8Array;
  /** The start and end of each letter's digits, which are equal if it is absent. */
  private readonly bounds = new Int32Array(2 * LETTERS.length);
  private readonly textPlaces: number[] = [];
  private fractionUnit = 1;

  static of(parts: readonly PatternPart[]): FixedLayout | undefined {
    const seen = new Set<string>();
    const isFixed = (part: PatternPart) => {
      if (part.kind !== 'field') return part.kind === 'text' && !/\d/.test(part.text);
      const { letter, count } = part;
      if (!LETTERS.includes(letter) || seen.has(letter)) return false;
      seen.add(letter);
      // A fraction may be short when read, so that the digits before it are not held to their places.
      return letter === 'S'
        ? count <= 6 && parts[parts.indexOf(part) - 1]?.kind === 'text' && part === parts.at(-1)
        : count === (letter === 'y' ? 4 : 2);
    };
    return parts.every(isFixed) ? new FixedLayout(parts) : undefined;
  }

  private constructor(parts: readonly PatternPart[]) {
    const bytes: number[] = [];
    for (const part of parts) {
      if (part.kind === 'text') for (const byte of encodeUtf8(part.text)) this.textPlaces.push(bytes.push(byte) - 1);
      if (part.kind !== 'field') continue;
      this.bounds.set([bytes.length, bytes.length + part.count], 2 * LETTERS.indexOf(part.letter));
      bytes.push(...encodeUtf8('0'.repeat(part.count)));
      if (part.letter === 'S') this.fractionUnit = 10 ** (6 - part.count);
    }
    this.template = Uint8Array.from(bytes);
  }

  /** The wall clock's reading, or null. */
  read(bytes: Uint8Array, start: number, end: number): Long | null {
    const { template, textPlaces } = this;
    if (end - start !== template.length) return null;
    for (let i = 0; i < textPlaces.length; i++)
      if (bytes[start + textPlaces[i]] !== template[textPlaces[i]]) return null;
    const year = this.take(YEAR, bytes, start, 1970);
    const month = this.take(MONTH, bytes, start, 1);
    const day = this.take(DAY, bytes, start, 1);
    const hour = this.take(HOUR, bytes, start, 0);
    const minute = this.take(MINUTE, bytes, start, 0);
    const second = this.take(SECOND, bytes, start, 0);
    const micros = this.take(FRACTION, bytes, start, 0) * this.fractionUnit;
    if (!(year >= 0 && isValidDate(year, month, day) && hour < 24 && minute < 60 && second < 60 && micros >= 0))
      return null;
    return localOf(daysFromCivil(year, month, day), clockMicros(hour, minute, second) + micros);
  }

  /** Fills in the digits of a copy of the template. False for a year that does not have four digits. */
  write(days: number, time: number, bytes: Uint8Array): boolean {
    if (days < FIRST_DAY || days > LAST_DAY) return false;
    const { year, month, day } = civilFromDays(days);
    const seconds = (time / MICROS_PER_SECOND) | 0;
    this.put(YEAR, year | 0, bytes);
    this.put(MONTH, month, bytes);
    this.put(DAY, day, bytes);
    this.put(HOUR, (seconds / 3600) | 0, bytes);
    this.put(MINUTE, ((seconds / 60) | 0) % 60, bytes);
    this.put(SECOND, seconds % 60, bytes);
    this.put(FRACTION, ((time - seconds * MICROS_PER_SECOND) / this.fractionUnit) | 0, bytes);
    return true;
  }

  private take(field: number, bytes: Uint8Array, at: number, absent: number): number {
    const start = this.bounds[2 * field];
    const end = this.bounds[2 * field + 1];
    return start === end ? absent : readDigits(bytes, at + start, at + end);
  }

  private put(field: number, value: number, bytes: Uint8Array): void {
    writeDigits(value, bytes, this.bounds[2 * field], this.bounds[2 * field + 1]);
  }
}
