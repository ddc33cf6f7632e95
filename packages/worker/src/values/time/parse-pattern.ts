import { civilFromDays, clockMicros, daysFromCivil, isValidDate, localOf } from '#planner/literals/time/calendar';
import type { DatetimeKind } from '#planner/literals/time/datetime-text';
import { zoneOf } from '#planner/literals/time/zone';
import { fitsInt64, type Long } from '#planner/types/value';
import { readPattern } from './pattern.js';
import { FIELD, Reading, sequenceReader } from './pattern-readers.js';

/** Compiles a pattern into a strict parser, which gives null unless all of the text fits. */
export function patternParser(pattern: string, kind: DatetimeKind, timeZone: string): (text: string) => Long | null {
  const zone = zoneOf(timeZone);
  const read = sequenceReader(readPattern(pattern, 'parse'));
  const reading = new Reading();
  return (text) => {
    reading.clear();
    if (read(text, 0, reading) !== text.length) return null;
    const days = resolveDate(reading.fields);
    const time = resolveTime(reading.fields);
    if (days === null || time === null) return null;
    if (kind === 'date') return (days | 0) === days ? days : null;
    const local = localOf(days, time);
    const value = kind === 'timestamp' ? (reading.zone ?? zone).toInstant(local) : local;
    return fitsInt64(value) ? value : null;
  };
}

const orElse = (value: number, fallback: number) => (Number.isNaN(value) ? fallback : value);

/** What the text leaves out is as at the start of 1970. */
function resolveDate(fields: Float64Array): number | null {
  const written = orElse(fields[FIELD.y], 1970);
  const era = fields[FIELD.G];
  if (era > 0 && written < 1) return null;
  const year = era === 1 && fields[FIELD.y] > 0 ? 1 - written : written;
  const [month, day, ordinal] = [fields[FIELD.M], fields[FIELD.d], fields[FIELD.D]];
  if (Math.abs(year) > 999_999_999) return null;
  if (Number.isNaN(ordinal)) {
    const [m, d] = [orElse(month, 1), orElse(day, 1)];
    return isValidDate(year, m, d) ? daysFromCivil(year, m, d) : null;
  }
  const days = daysFromCivil(year, 1, ordinal);
  const date = civilFromDays(days);
  const agrees = date.year === year && orElse(month, date.month) === date.month && orElse(day, date.day) === date.day;
  return agrees ? days : null;
}

function resolveTime(fields: Float64Array): number | null {
  const outside = (slot: number, least: number, most: number) => fields[slot] < least || fields[slot] > most;
  if (outside(FIELD.H, 0, 23) || outside(FIELD.k, 1, 24) || outside(FIELD.K, 0, 11) || outside(FIELD.h, 1, 12))
    return null;
  if (outside(FIELD.m, 0, 59) || outside(FIELD.s, 0, 59)) return null;
  const half = fields[FIELD.a] - 1;
  const ofHalf = orElse(fields[FIELD.K], fields[FIELD.h] % 12);
  const hour = orElse(orElse(fields[FIELD.H], fields[FIELD.k] % 24), orElse(half, 0) * 12 + orElse(ofHalf, 0));
  const differs = (written: number, actual: number) => orElse(written, actual) !== actual;
  if (differs(fields[FIELD.k] % 24, hour) || differs(half, hour < 12 ? 0 : 1)) return null;
  if (differs(ofHalf, hour % 12) || differs(fields[FIELD.h] % 12, hour % 12)) return null;
  const micros = Math.floor(orElse(fields[FIELD.S], 0) / 1000);
  return clockMicros(hour, orElse(fields[FIELD.m], 0), orElse(fields[FIELD.s], 0)) + micros;
}
