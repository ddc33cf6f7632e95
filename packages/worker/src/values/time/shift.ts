import { arithmeticOverflow, exactInt64, quotientLong, remainderLong } from '#planner/literals/long-math';
import { addMonths, daysOf, localOf, MICROS_PER_DAY, timeOfDay } from '#planner/literals/time/calendar';
import { secondsOf, type Zone } from '#planner/literals/time/zone';
import { addLong, type Long } from '#planner/types/value';

/** Months and days move the wall clock, in that order; the microseconds are elapsed time. */
export function shiftTimestamp(instant: Long, months: number, days: number, micros: Long, zone: Zone): Long {
  let moved = instant;
  if (months !== 0) moved = changeDay(moved, zone, addMonths, months);
  if (days !== 0) moved = changeDay(moved, zone, addDays, days);
  return exactInt64(addLong(moved, micros));
}

/** The whole days of a day-time interval move the wall clock. */
export function addDayTime(instant: Long, micros: Long, zone: Zone): Long {
  if (zone.isFixed) return exactInt64(addLong(instant, micros));
  const days = Number(quotientLong(micros, MICROS_PER_DAY));
  return shiftTimestamp(instant, 0, days, remainderLong(micros, MICROS_PER_DAY), zone);
}

export function exactDate(days: number): number {
  if ((days | 0) === days) return days | 0;
  throw arithmeticOverflow('The date');
}

const addDays = (days: number, more: number) => days + more;

function changeDay(instant: Long, zone: Zone, change: typeof addDays, amount: number): Long {
  const local = zone.toLocal(instant);
  return zone.toInstant(localOf(change(daysOf(local), amount), timeOfDay(local)), zone.offsetAt(secondsOf(instant)));
}
