import { type DayTimeIntervalType, typeName, type YearMonthIntervalType } from '../../types/data-type.js';
import type { Long } from '../../types/value.js';
import { DAY_TIME_UNITS } from '../interval-text.js';
import { absLong, quotientLong, remainderLong } from '../long-math.js';
import { MICROS_PER, MICROS_PER_HOUR, MICROS_PER_MINUTE, MICROS_PER_SECOND } from './calendar.js';
import { fractionText } from './datetime-text.js';

export type CalendarInterval = readonly [months: number, days: number, microseconds: Long];

const asLiteral = (negative: boolean, body: string, type: YearMonthIntervalType | DayTimeIntervalType) =>
  `INTERVAL '${negative ? '-' : ''}${body}'${typeName(type).slice('interval'.length).toUpperCase()}`;

export function yearMonthIntervalText(months: number, type: YearMonthIntervalType): string {
  const size = Math.abs(months);
  const years = Math.floor(size / 12);
  const body = type.start === 'month' ? size : type.end === 'year' ? years : `${years}-${size % 12}`;
  return asLiteral(months < 0, String(body), type);
}

export function dayTimeIntervalText(micros: Long, type: DayTimeIntervalType): string {
  let rest = absLong(micros);
  let body = '';
  for (const unit of DAY_TIME_UNITS.slice(DAY_TIME_UNITS.indexOf(type.start), DAY_TIME_UNITS.indexOf(type.end) + 1)) {
    if (unit !== type.start) body += unit === 'hour' ? ' ' : ':';
    body += String(quotientLong(rest, MICROS_PER[unit])).padStart(unit === 'day' ? 1 : 2, '0');
    rest = remainderLong(rest, MICROS_PER[unit]);
  }
  return asLiteral(micros < 0, type.end === 'second' ? body + fractionText(Number(rest)) : body, type);
}

export function calendarIntervalText([months, days, micros]: CalendarInterval): string {
  const ofHour = Number(remainderLong(micros, MICROS_PER_HOUR));
  const amounts = {
    years: Math.trunc(months / 12),
    months: months % 12,
    days,
    hours: quotientLong(micros, MICROS_PER_HOUR),
    minutes: Math.trunc(ofHour / MICROS_PER_MINUTE),
    seconds: (ofHour % MICROS_PER_MINUTE) / MICROS_PER_SECOND,
  };
  const parts = Object.entries(amounts).flatMap(([unit, amount]) => (amount === 0 ? [] : `${amount} ${unit}`));
  return parts.join(' ') || '0 seconds';
}
