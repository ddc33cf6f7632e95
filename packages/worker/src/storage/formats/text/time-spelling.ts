// Dates and times as people write them.
import { clockMicros, daysFromCivil, isValidDate } from '#planner/literals/time/calendar';
import { findZone, type Zone } from '#planner/literals/time/zone';
import { MONTH_NAMES } from '../../../values/time/names.js';

export interface WrittenTime {
  /** The date under each order of day and month that gives one. Where the spelling leaves no choice, they are equal. */
  readonly dayFirst: number | undefined;
  readonly monthFirst: number | undefined;
  /** Microseconds since midnight, if there is a time. */
  readonly clock: number | undefined;
  readonly zone: Zone | undefined;
}

const YEAR_FIRST = /^(\d{4})(?:-(\d\d?)-(\d\d?)|\/(\d\d?)\/(\d\d?)|\.(\d\d)\.(\d\d))/;
const YEAR_LAST = /^(\d\d?)([-/.])(\d\d?)\2(\d{4})/;
const DAY_AND_NAME = /^(\d\d?)[- ]([A-Za-z]{3,9})\.?,?[- ](\d{4})/;
const NAME_AND_DAY = /^([A-Za-z]{3,9})\.? (\d\d?),? (\d{4})/;
const CLOCK =
  /^(?:T|,? )(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)?(?: ?([AP])M)?(?: ?(Z|UTC|GMT|[-+]\d\d(?::?\d\d)?))?$/i;

const daysOf = (year: string, month: number, day: number) =>
  isValidDate(Number(year), month, day) ? daysFromCivil(Number(year), month, day) : undefined;

function monthNamed(written: string): number {
  const name = written.toLowerCase().replace(/^sept$/, 'sep');
  return 1 + MONTH_NAMES.findIndex((month) => (name.length === 3 ? month.slice(0, 3) : month).toLowerCase() === name);
}

function readDate(text: string): [length: number, dayFirst?: number, monthFirst?: number] {
  const only = ([{ length }]: RegExpExecArray, days: number | undefined): ReturnType<typeof readDate> => [
    length,
    days,
    days,
  ];
  let match = YEAR_FIRST.exec(text);
  if (match)
    return only(
      match,
      daysOf(match[1], Number(match[2] ?? match[4] ?? match[6]), Number(match[3] ?? match[5] ?? match[7])),
    );
  match = YEAR_LAST.exec(text);
  if (match) {
    const [first, second] = [Number(match[1]), Number(match[3])];
    return [match[0].length, daysOf(match[4], second, first), daysOf(match[4], first, second)];
  }
  match = DAY_AND_NAME.exec(text);
  if (match) return only(match, daysOf(match[3], monthNamed(match[2]), Number(match[1])));
  match = NAME_AND_DAY.exec(text);
  return match ? only(match, daysOf(match[3], monthNamed(match[1]), Number(match[2]))) : [0];
}

/** Whether what may be read as a date is more likely a version or a serial number, such as 2.20.1000 or 1.15.2019. */
export function isVersion(text: string): boolean {
  const [, first, mark, second, last] = /^(\d+)([-.])(\d+)\2(\d+)$/.exec(text) ?? [];
  if (!mark || (mark === '-' && first.length === 4)) return false;
  const isUsualYear = /^(1[5-9]\d\d|2[01]\d\d|9999|0001)$/.test(first.length === 4 ? first : last);
  return !isUsualYear || (mark === '.' && first.length === 1 && Number(second) > 12);
}

export function readTime(text: string): WrittenTime | undefined {
  const [length, dayFirst, monthFirst] = readDate(text);
  if (dayFirst === undefined && monthFirst === undefined) return undefined;
  if (length === text.length) return { dayFirst, monthFirst, clock: undefined, zone: undefined };
  const match = CLOCK.exec(text.slice(length));
  if (!match) return undefined;
  const [, hours, minutes, seconds = '0', fraction = '', half, zoneName] = match;
  const hour = half ? (Number(hours) % 12) + (half.toUpperCase() === 'P' ? 12 : 0) : Number(hours);
  const zone = zoneName === undefined ? undefined : findZone(zoneName.toUpperCase());
  if (Number(hours) > (half ? 12 : 23) || Number(minutes) > 59 || Number(seconds) > 59 || zone === null)
    return undefined;
  const clock = clockMicros(hour, Number(minutes), Number(seconds)) + Number(fraction.slice(0, 6).padEnd(6, '0'));
  return { dayFirst, monthFirst, clock, zone };
}
