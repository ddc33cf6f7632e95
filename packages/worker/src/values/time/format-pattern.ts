import { PartwiseError } from '#planner/errors';
import {
  type CivilDate,
  civilFromDays,
  dayOfYear,
  daysOf,
  localOf,
  MICROS_PER_HOUR,
  MICROS_PER_MINUTE,
  MICROS_PER_SECOND,
  timeOfDay,
  weekdayOf,
} from '#planner/literals/time/calendar';
import { type DatetimeKind, twoDigits } from '#planner/literals/time/datetime-text';
import { offsetText, secondsOf, type Zone, zoneOf } from '#planner/literals/time/zone';
import type { Long } from '#planner/types/value';
import { namesOf, zoneNamer } from './names.js';
import { hasEra, isLocalisedOffset, offsetStyle, type PatternField, type PatternPart, readPattern } from './pattern.js';

interface Moment {
  readonly date: CivilDate;
  readonly days: number;
  readonly time: number;
  readonly offset: number;
}

type Writer = (moment: Moment) => string;

/** Compiles a pattern such as `yyyy-MM-dd HH:mm`. A date is written as its midnight. */
export function patternFormatter(pattern: string, kind: DatetimeKind, timeZone: string): (value: Long) => string {
  const zone = kind === 'timestamp_ntz' ? undefined : zoneOf(timeZone);
  const parts = readPattern(pattern, 'format');
  const writers = writersOf(parts, zone, hasEra(parts));
  if (!writers)
    throw new PartwiseError('INVALID_DATETIME_PATTERN', `'${pattern}' writes a zone, which a ${kind} does not have.`);
  return (value) => {
    const instant = kind === 'date' && zone ? zone.toInstant(localOf(Number(value))) : value;
    const local = zone ? zone.toLocal(instant) : instant;
    const days = daysOf(local);
    const offset = zone ? zone.offsetAt(secondsOf(instant)) : 0;
    const moment = { date: civilFromDays(days), days, time: timeOfDay(local), offset };
    let text = '';
    for (const write of writers) text += write(moment);
    return text;
  };
}

/** Undefined if a part needs a zone and there is none. An optional section is then left out. */
function writersOf(parts: readonly PatternPart[], zone: Zone | undefined, era: boolean): Writer[] | undefined {
  const writers: Writer[] = [];
  for (const part of parts) {
    if (part.kind === 'text') writers.push(() => part.text);
    else if (part.kind === 'optional') writers.push(...(writersOf(part.parts, zone, era) ?? []));
    else if (!'VzOXxZ'.includes(part.letter)) writers.push(fieldWriter(part, era));
    else if (zone) writers.push(zoneWriter(part, zone));
    else return undefined;
  }
  return writers;
}

const hourOf = ({ time }: Moment) => Math.floor(time / MICROS_PER_HOUR);
const monthOf = ({ date }: Moment) => date.month;
const quarterOf = ({ date }: Moment) => Math.ceil(date.month / 3);

/** Fields that have names count from 1. */
const FIELDS: Readonly<Record<string, (moment: Moment) => number>> = {
  G: ({ date }) => (date.year > 0 ? 2 : 1),
  D: ({ days }) => dayOfYear(days),
  M: monthOf,
  L: monthOf,
  d: ({ date }) => date.day,
  Q: quarterOf,
  q: quarterOf,
  E: ({ days }) => weekdayOf(days) + 1,
  F: ({ date }) => ((date.day - 1) % 7) + 1,
  a: (moment) => (hourOf(moment) < 12 ? 1 : 2),
  h: (moment) => hourOf(moment) % 12 || 12,
  K: (moment) => hourOf(moment) % 12,
  k: (moment) => hourOf(moment) || 24,
  H: hourOf,
  m: ({ time }) => Math.floor(time / MICROS_PER_MINUTE) % 60,
  s: ({ time }) => Math.floor(time / MICROS_PER_SECOND) % 60,
};

function fieldWriter({ letter, count }: PatternField, era: boolean): Writer {
  if (letter === 'y') return ({ date: { year } }) => yearText(era && year < 1 ? 1 - year : year, count);
  if (letter === 'S') return ({ time }) => `${MICROS_PER_SECOND + (time % MICROS_PER_SECOND)}000`.slice(1, count + 1);
  const read = FIELDS[letter];
  const names = namesOf(letter, count);
  if (names) return (moment) => names[read(moment) - 1];
  return count === 2 ? (moment) => twoDigits(read(moment)) : (moment) => String(read(moment)).padStart(count, '0');
}

function yearText(year: number, count: number): string {
  if (count === 2) return twoDigits(Math.abs(year) % 100);
  const digits = String(Math.abs(year)).padStart(count, '0');
  return year < 0 ? `-${digits}` : count >= 4 && digits.length > count ? `+${digits}` : digits;
}

function zoneWriter(field: PatternField, zone: Zone): Writer {
  if (field.letter === 'V') return () => zone.id;
  if (field.letter === 'z') {
    const name = zoneNamer(zone, field.count === 4);
    return ({ offset }) => name(offset);
  }
  if (isLocalisedOffset(field)) {
    const shorten = (text: string) => (field.count === 4 ? text : text.replace(/^(.)0/, '$1').replace(/:00$/, ''));
    return ({ offset }) => (offset === 0 ? 'GMT' : `GMT${shorten(offsetText(offset))}`);
  }
  const { separator, needsMinutes, allowsSeconds, zeroIsZ } = offsetStyle(field);
  return ({ offset }) => {
    if (offset === 0 && zeroIsZ) return 'Z';
    const parts = offsetText(offset).split(':');
    return parts.slice(0, allowsSeconds ? 3 : needsMinutes || parts[1] !== '00' ? 2 : 1).join(separator);
  };
}
