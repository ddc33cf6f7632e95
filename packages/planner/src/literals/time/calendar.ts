// The proleptic Gregorian calendar over days since 1970. A "local" time is a wall clock's reading, in microseconds.

import { addLong, type Long, multiplyLong } from '../../types/value.js';
import { floorDivLong, floorModLong } from '../long-math.js';

export const MICROS_PER_SECOND = 1_000_000;
export const MICROS_PER_MINUTE = 60_000_000;
export const MICROS_PER_HOUR = 3_600_000_000;
export const MICROS_PER_DAY = 86_400_000_000;
export const MICROS_PER = {
  day: MICROS_PER_DAY,
  hour: MICROS_PER_HOUR,
  minute: MICROS_PER_MINUTE,
  second: MICROS_PER_SECOND,
} as const;

/** The calendar repeats every 400 years. Years are counted from March here, which puts the leap day last. */
export const DAYS_PER_ERA = 146_097;
const DAYS_BEFORE_1970 = 719_468;

const isLeapYear = (year: number) => (year & 3) === 0 && (year % 100 !== 0 || year % 400 === 0);

export const daysInMonth = (year: number, month: number) =>
  month === 2 ? (isLeapYear(year) ? 29 : 28) : 30 + ((month + (month >> 3)) & 1);

export const isValidDate = (year: number, month: number, day: number) =>
  month >= 1 && month <= 12 && day >= 1 && day <= daysInMonth(year, month);

export function daysFromCivil(year: number, month: number, day: number): number {
  const marchYear = month > 2 ? year : year - 1;
  const era = Math.floor(marchYear / 400);
  const yearOfEra = marchYear - era * 400;
  const dayOfYear = (((153 * (month > 2 ? month - 3 : month + 9) + 2) / 5) | 0) + day - 1;
  const dayOfEra = yearOfEra * 365 + (yearOfEra >> 2) - ((yearOfEra / 100) | 0) + dayOfYear;
  return era * DAYS_PER_ERA + dayOfEra - DAYS_BEFORE_1970;
}

export interface CivilDate {
  readonly year: number;
  readonly month: number;
  readonly day: number;
}

/** Small enough for V8 to inline, which then makes no object. */
export function civilFromDays(days: number): CivilDate {
  const era = Math.floor((days + DAYS_BEFORE_1970) / DAYS_PER_ERA);
  const quarterDays = 4 * ((days + DAYS_BEFORE_1970 - era * DAYS_PER_ERA) | 0) + 3;
  const century = (quarterDays / DAYS_PER_ERA) | 0;
  const ofCentury = (quarterDays - century * DAYS_PER_ERA) | 3;
  const year = (ofCentury / 1461) | 0;
  const fifths = 5 * ((ofCentury - year * 1461) >> 2) + 2;
  const month = (fifths / 153) | 0;
  return {
    year: era * 400 + century * 100 + year + (month < 10 ? 0 : 1),
    month: month < 10 ? month + 3 : month - 9,
    day: (((fifths - month * 153) / 5) | 0) + 1,
  };
}

/** Monday is 0. */
export const weekdayOf = (days: number) => ((days % 7) + 10) % 7;

export const dayOfYear = (days: number) => days - daysFromCivil(civilFromDays(days).year, 1, 1) + 1;

/** An ISO week belongs to the year of its Thursday. */
const thursdayOf = (days: number) => days - weekdayOf(days) + 3;
export const isoWeekOf = (days: number) => Math.floor((dayOfYear(thursdayOf(days)) + 6) / 7);
export const isoYearOf = (days: number) => civilFromDays(thursdayOf(days)).year;

/** A day that the new month lacks becomes its last. */
export function addMonths(days: number, months: number): number {
  const { year, month, day } = civilFromDays(days);
  const total = year * 12 + month - 1 + months;
  const newYear = Math.floor(total / 12);
  const newMonth = total - newYear * 12 + 1;
  return daysFromCivil(newYear, newMonth, Math.min(day, daysInMonth(newYear, newMonth)));
}

export const daysOf = (local: Long) => Number(floorDivLong(local, MICROS_PER_DAY));
export const timeOfDay = (local: Long) => floorModLong(local, MICROS_PER_DAY);
export const localOf = (days: number, time = 0): Long => addLong(multiplyLong(days, MICROS_PER_DAY), time);

export const clockMicros = (hour: number, minute: number, second: number) =>
  ((hour * 60 + minute) * 60 + second) * MICROS_PER_SECOND;
