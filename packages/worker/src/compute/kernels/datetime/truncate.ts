import { floorModLong } from '#planner/literals/long-math';
import {
  civilFromDays,
  daysFromCivil,
  daysOf,
  localOf,
  MICROS_PER_DAY,
  MICROS_PER_HOUR,
  MICROS_PER_MINUTE,
  MICROS_PER_SECOND,
  weekdayOf,
} from '#planner/literals/time/calendar';
import { secondsOf, type Zone } from '#planner/literals/time/zone';
import { type Long, subtractLong } from '#planner/types/value';

const startOfMonths = (length: number) => (days: number) => {
  const { year, month } = civilFromDays(days);
  return daysFromCivil(year, month - ((month - 1) % length), 1);
};

/** Undefined for a unit that dates do not have. */
export function dateTruncator(unit: string): ((days: number) => number) | undefined {
  if (/^(year|yyyy|yy)$/i.test(unit)) return startOfMonths(12);
  if (/^quarter$/i.test(unit)) return startOfMonths(3);
  if (/^(month|mon|mm)$/i.test(unit)) return (days) => days - civilFromDays(days).day + 1;
  return /^week$/i.test(unit) ? (days) => days - weekdayOf(days) : undefined;
}

export const CLOCK_UNITS: Readonly<Record<string, number>> = {
  MICROSECOND: 1,
  MILLISECOND: 1000,
  SECOND: MICROS_PER_SECOND,
  MINUTE: MICROS_PER_MINUTE,
  HOUR: MICROS_PER_HOUR,
  DAY: MICROS_PER_DAY,
};

export function timestampTruncator(unit: string, zone: Zone): ((instant: Long) => Long) | undefined {
  const size = CLOCK_UNITS[unit.toUpperCase().replace(/^DD$/, 'DAY')];
  if (size === undefined) {
    const truncate = dateTruncator(unit);
    return truncate && ((instant) => zone.toInstant(localOf(truncate(daysOf(zone.toLocal(instant))))));
  }
  return (instant) => {
    const local = zone.toLocal(instant);
    return zone.toInstant(subtractLong(local, floorModLong(local, size)), zone.offsetAt(secondsOf(instant)));
  };
}
