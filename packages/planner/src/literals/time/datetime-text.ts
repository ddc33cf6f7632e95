// Dates and timestamps to and from the text of Spark's casts.

import { fitsInt64, type Long } from '../../types/value.js';
import { trimBlanks } from '../number-text.js';
import {
  civilFromDays,
  clockMicros,
  daysFromCivil,
  daysOf,
  isValidDate,
  localOf,
  MICROS_PER_SECOND,
  timeOfDay,
} from './calendar.js';
import { findZone, type Zone } from './zone.js';

export type DatetimeKind = 'date' | 'timestamp' | 'timestamp_ntz';

export const twoDigits = (value: number) => (value < 10 ? `0${value}` : String(value));

/** `.25` for 250,000 microseconds, and nothing for none. */
export const fractionText = (micros: number) =>
  micros === 0 ? '' : `.${String(micros).padStart(6, '0').replace(/0+$/, '')}`;

export function dateText(days: number): string {
  const { year, month, day } = civilFromDays(days);
  const sign = year < 0 ? '-' : year > 9999 ? '+' : '';
  return `${sign}${String(Math.abs(year)).padStart(4, '0')}-${twoDigits(month)}-${twoDigits(day)}`;
}

export function timestampText(local: Long, separator = ' '): string {
  const time = timeOfDay(local);
  const seconds = Math.floor(time / MICROS_PER_SECOND);
  const clock = `${twoDigits((seconds / 3600) | 0)}:${twoDigits(((seconds / 60) | 0) % 60)}:${twoDigits(seconds % 60)}`;
  return dateText(daysOf(local)) + separator + clock + fractionText(time - seconds * MICROS_PER_SECOND);
}

function daysOfFields(yearText: string, monthText = '1', dayText = '1'): number | null {
  const [year, month, day] = [Number(yearText), Number(monthText), Number(dayText)];
  return isValidDate(year, month, day) ? daysFromCivil(year, month, day) : null;
}

/** `2024`, `2024-1` or `2024-01-31`. Whatever follows a space or a `T` after the day is ignored. */
export function parseDate(text: string): number | null {
  const match = /^([+-]?\d{4,7})(?:-(\d\d?)(?:-(\d\d?)(?:[ T].*)?)?)?$/s.exec(trimBlanks(text));
  const days = match && daysOfFields(match[1], match[2], match[3]);
  return days !== null && (days | 0) === days ? days : null;
}

interface WrittenTimestamp {
  /** Absent when the text is only a time. */
  readonly days: number | undefined;
  readonly time: number;
  readonly zone: Zone | undefined;
}

const DATE_AND_TIME = /^(?:([+-]?\d{4,6})(?:-(\d\d?)(?:-(\d\d?)(?:[ T](.*))?)?)?|T(.*)|(\d\d?:.*))$/s;
const TIME_AND_ZONE = /^(\d\d?)(?::(\d\d?)(?::(\d\d?)(?:\.(\d*))?(\D.*)?)?)?$/s;

export function readTimestamp(text: string): WrittenTimestamp | null {
  const date = DATE_AND_TIME.exec(trimBlanks(text));
  const clock = date && TIME_AND_ZONE.exec(date[4] ?? date[5] ?? date[6] ?? '0');
  if (!date || !clock) return null;
  const days = date[1] === undefined ? undefined : daysOfFields(date[1], date[2], date[3]);
  const [hour, minute, second] = [Number(clock[1]), Number(clock[2] ?? 0), Number(clock[3] ?? 0)];
  const zone = clock[5] === undefined ? undefined : findZone(clock[5].trim());
  if (days === null || zone === null || hour > 23 || minute > 59 || second > 59) return null;
  const fraction = Number((clock[4] ?? '').slice(0, 6).padEnd(6, '0'));
  return { days, time: clockMicros(hour, minute, second) + fraction, zone };
}

/** `zone` is for text that names none. A time alone is today's. */
export function parseTimestamp(text: string, zone: Zone): Long | null {
  const written = readTimestamp(text);
  if (!written) return null;
  const writtenZone = written.zone ?? zone;
  const days = written.days ?? daysOf(writtenZone.toLocal(Date.now() * 1000));
  const instant = writtenZone.toInstant(localOf(days, written.time));
  return fitsInt64(instant) ? instant : null;
}

/** A zone in the text is ignored. */
export function parseTimestampNtz(text: string): Long | null {
  const written = readTimestamp(text);
  if (written?.days === undefined) return null;
  const local = localOf(written.days, written.time);
  return fitsInt64(local) ? local : null;
}

/** The value of `epoch`, `now`, `today`, `yesterday` or `tomorrow`, which only a constant may say. */
export function specialDatetime(text: string, kind: DatetimeKind, zone: Zone, now: Long): Long | null {
  const match = /^(epoch|now|today|yesterday|tomorrow)(?:\s+(.*))?$/i.exec(text.trim());
  if (!match) return null;
  const word = match[1].toLowerCase();
  if (match[2] !== undefined && (word === 'now' || !findZone(match[2]))) return null;
  if (word === 'epoch') return 0;
  const days = daysOf(zone.toLocal(now)) + (word === 'tomorrow' ? 1 : word === 'yesterday' ? -1 : 0);
  if (kind === 'date') return days;
  if (word === 'now') return kind === 'timestamp' ? now : zone.toLocal(now);
  return kind === 'timestamp' ? zone.toInstant(localOf(days)) : localOf(days);
}
