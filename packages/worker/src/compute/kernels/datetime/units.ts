// Moving and measuring timestamps in a named unit.
import { PartwiseError } from '#planner/errors';
import { exactInt32, exactInt64, quotientLong } from '#planner/literals/long-math';
import {
  type CivilDate,
  civilFromDays,
  daysInMonth,
  daysOf,
  localOf,
  MICROS_PER_DAY,
  timeOfDay,
} from '#planner/literals/time/calendar';
import { secondsOf, type Zone } from '#planner/literals/time/zone';
import { addLong, type Long, multiplyLong, subtractLong } from '#planner/types/value';
import { shiftTimestamp } from '../../../values/time/shift.js';
import { CLOCK_UNITS } from './truncate.js';

const MONTHS: Readonly<Record<string, number>> = { MONTH: 1, QUARTER: 3, YEAR: 12 };
const DAYS: Readonly<Record<string, number>> = { DAY: 1, DAYOFYEAR: 1, WEEK: 7 };

const unknownUnit = (unit: string) =>
  new PartwiseError('INVALID_PARAMETER_VALUE.DATETIME_UNIT', `'${unit}' is not a unit of time here.`);

/** Days and longer units move the wall clock. Shorter ones are elapsed time, however many there are. */
export function unitAdder(written: string, zone: Zone): (count: Long, instant: Long) => Long {
  const unit = written.toUpperCase();
  const [months, days, micros] = [MONTHS[unit] ?? 0, DAYS[unit] ?? 0, CLOCK_UNITS[unit] ?? 0];
  if (months + days + micros === 0) throw unknownUnit(written);
  return (count, instant) => {
    try {
      if (months + days === 0) return exactInt64(addLong(instant, multiplyLong(count, micros)));
      return shiftTimestamp(
        instant,
        exactInt32(multiplyLong(count, months)),
        exactInt32(multiplyLong(count, days)),
        0,
        zone,
      );
    } catch (cause) {
      throw new PartwiseError('DATETIME_OVERFLOW', `Adding ${count} of ${unit} overflows the timestamp.`, { cause });
    }
  };
}

/** Whole units between two readings of a wall clock. */
export function unitCounter(written: string): (start: Long, end: Long) => Long {
  const unit = written.toUpperCase();
  if (unit in MONTHS) return (start, end) => quotientLong(wholeMonths(start, end), MONTHS[unit]);
  const size = unit === 'WEEK' ? 7 * MICROS_PER_DAY : CLOCK_UNITS[unit];
  if (size === undefined) throw unknownUnit(written);
  return (start, end) => exactInt64(quotientLong(subtractLong(end, start), size));
}

function wholeMonths(start: Long, end: Long): number {
  const startDay = daysOf(start);
  // The last day counts only once the clock has come round to the time of the start.
  const direction = Math.sign(daysOf(end) - startDay);
  const endDay = daysOf(end) - (direction * (timeOfDay(end) - timeOfDay(start)) < 0 ? direction : 0);
  const [from, to] = [civilFromDays(startDay), civilFromDays(endDay)];
  return Math.trunc((((to.year - from.year) * 12 + to.month - from.month) * 32 + to.day - from.day) / 32);
}

export function monthsBetween(end: Long, start: Long, rounds: boolean, zone: Zone): number {
  const endDay = daysOf(zone.toLocal(end));
  const startDay = daysOf(zone.toLocal(start));
  const to = civilFromDays(endDay);
  const from = civilFromDays(startDay);
  const months = (to.year - from.year) * 12 + to.month - from.month;
  if (to.day === from.day || (isLastOfMonth(to) && isLastOfMonth(from))) return months;
  const seconds = (to.day - from.day) * 86_400 + secondsInto(endDay, end, zone) - secondsInto(startDay, start, zone);
  const exact = months + seconds / (31 * 86_400);
  return rounds ? Math.round(exact * 1e8) / 1e8 + 0 : exact;
}

const isLastOfMonth = ({ year, month, day }: CivilDate) => day === daysInMonth(year, month);

const secondsInto = (days: number, instant: Long, zone: Zone) =>
  secondsOf(subtractLong(instant, zone.toInstant(localOf(days))));
