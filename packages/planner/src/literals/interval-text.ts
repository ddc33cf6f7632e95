import { PartwiseError } from '../errors.js';
import {
  type DayTimeIntervalType,
  type DayTimeUnit,
  typeName,
  type YearMonthIntervalType,
} from '../types/data-type.js';
import { fitsInt64, type Long, toLong } from '../types/value.js';
import { trimBlanks } from './number-text.js';

export const DAY_TIME_UNITS: readonly DayTimeUnit[] = ['day', 'hour', 'minute', 'second'];

const MICROS = { day: 86_400_000_000n, hour: 3_600_000_000n, minute: 60_000_000n, second: 1_000_000n };

/** What each unit adds to `[months, days, microseconds]`, and the interval field that it belongs to. */
const UNITS = {
  year: { slot: 0, size: 12n, field: 'year' },
  month: { slot: 0, size: 1n, field: 'month' },
  week: { slot: 1, size: 7n, field: 'day' },
  day: { slot: 1, size: 1n, field: 'day' },
  hour: { slot: 2, size: MICROS.hour, field: 'hour' },
  minute: { slot: 2, size: MICROS.minute, field: 'minute' },
  second: { slot: 2, size: MICROS.second, field: 'second' },
  millisecond: { slot: 2, size: 1000n, field: 'second' },
  microsecond: { slot: 2, size: 1n, field: 'second' },
} as const;

export type IntervalField = 'year' | 'month' | DayTimeUnit;

export interface CalendarIntervalText {
  readonly value: readonly [months: number, days: number, microseconds: Long];
  /** The fields that the text names, in its order. */
  readonly units: readonly IntervalField[];
}

/** Reads `1 year -2 days 3.5 seconds`, with or without a leading `interval`. */
export function parseCalendarInterval(text: string): CalendarIntervalText {
  const lower = trimBlanks(text).toLowerCase();
  if (!lower) throw invalid('INPUT_IS_EMPTY', text, 'it is empty');
  const words = lower.split(/[\0- ]+/);
  if (words[0] === 'interval') words.shift();
  if (words.length === 0) throw invalid('INPUT_IS_EMPTY', text, 'it has no amount');

  const totals = [0n, 0n, 0n];
  const units: IntervalField[] = [];
  for (let at = 0; at < words.length; ) {
    const amount = /^[+-]$/.test(words[at]) ? words[at++] + (words[at++] ?? '') : words[at++];
    const match = /^([+-]?)(?=[\d.])(\d*)(?:\.(\d*))?$/.exec(amount);
    if (!match || /^[+-]?\.$/.test(amount)) throw invalid('INVALID_VALUE', text, `'${amount}' is not a number`);
    if (at >= words.length) throw invalid('MISSING_UNIT', text, `a unit must follow ${amount}`);
    const word = words[at++];
    const name = word.replace(/s$/, '');
    if (!isUnit(name)) throw invalid('INVALID_UNIT', text, `'${word}' is not a unit`);

    const [, sign, whole, fraction = ''] = match;
    if (fraction.length > 9) throw invalid('INVALID_PRECISION', text, 'a fraction has at most nine digits');
    if (name !== 'second' && amount.includes('.')) {
      throw invalid('INVALID_FRACTION', text, 'only seconds can have a fraction');
    }
    const { slot, size, field } = UNITS[name];
    totals[slot] += (BigInt(whole) * size + fractionMicros(fraction)) * (sign === '-' ? -1n : 1n);
    if (!(slot === 2 ? fitsInt64(totals[slot]) : fitsInt32(totals[slot]))) {
      throw invalid('ARITHMETIC_EXCEPTION', text, 'it is too large');
    }
    units.push(field);
  }
  return { value: [Number(totals[0]), Number(totals[1]), toLong(totals[2])], units };
}

/** Reads `-1-6` or `INTERVAL '-1-6' YEAR TO MONTH` as months. The text must have exactly the fields of `type`. */
export function parseYearMonthInterval(text: string, type: YearMonthIntervalType): number {
  const { sign, body } = unwrap(text, type);
  const match = (type.start === type.end ? /^(\d+)$/ : /^(\d+)-(\d+)$/).exec(body);
  if (!match) throw unmatched(text, type);
  const month = BigInt(match[2] ?? 0);
  if (month > 11n) throw invalid('INTERVAL_PARSING', text, 'the month must be from 0 to 11');
  const months = sign * (BigInt(match[1]) * UNITS[type.start].size + month);
  if (!fitsInt32(months)) throw invalid('INTERVAL_PARSING', text, 'it is too large');
  return Number(months);
}

/** Reads `1 02:03:04.5` or `INTERVAL '1 02' DAY TO HOUR` as microseconds, with exactly the fields of `type`. */
export function parseDayTimeInterval(text: string, type: DayTimeIntervalType): Long {
  const { sign, body } = unwrap(text, type);
  const units = DAY_TIME_UNITS.slice(DAY_TIME_UNITS.indexOf(type.start), DAY_TIME_UNITS.indexOf(type.end) + 1);
  const match = /^(\d{1,13})(?: (\d\d?))?(?::(\d\d?))?(?::(\d\d?))?(?:\.(\d{1,9}))?$/.exec(body);
  if (!match) throw unmatched(text, type);
  const [, first, hour, second, third, fraction] = match;
  const amounts = [first, hour, second, third].filter((amount) => amount !== undefined);
  const fits =
    amounts.length === units.length &&
    (hour !== undefined) === (units[1] === 'hour') &&
    (fraction === undefined || type.end === 'second');
  if (!fits) throw unmatched(text, type);

  let micros = fractionMicros(fraction ?? '');
  for (const [index, unit] of units.entries()) {
    const most = unit === 'hour' ? 23 : 59;
    if (index > 0 && Number(amounts[index]) > most) {
      throw invalid('INTERVAL_PARSING', text, `the ${unit} must be from 0 to ${most}`);
    }
    micros += BigInt(amounts[index]) * MICROS[unit];
  }
  if (!fitsInt64(sign * micros)) throw invalid('INTERVAL_PARSING', text, 'it is too large');
  return toLong(sign * micros);
}

/** Takes off the signs, and the `INTERVAL '...' DAY` around the fields if it names `type`. */
function unwrap(text: string, type: YearMonthIntervalType | DayTimeIntervalType) {
  const trimmed = trimBlanks(text);
  const literal = /^interval\s+([+-]?)'([^']*)'\s+([a-z][a-z\s]*)$/i.exec(trimmed);
  if (literal && `interval ${literal[3].toLowerCase().replace(/\s+/g, ' ')}` !== typeName(type)) {
    throw unmatched(text, type);
  }
  const signed = literal ? literal[2] : trimmed;
  const negative = (literal?.[1] === '-') !== signed.startsWith('-');
  return { sign: negative ? -1n : 1n, body: signed.replace(/^[+-]/, '') };
}

const isUnit = (name: string): name is keyof typeof UNITS => Object.hasOwn(UNITS, name);
const fitsInt32 = (value: bigint) => BigInt.asIntN(32, value) === value;
const fractionMicros = (digits: string) => BigInt(digits.slice(0, 6).padEnd(6, '0'));

const invalid = (kind: string, text: string, reason: string) =>
  new PartwiseError(`INVALID_INTERVAL_FORMAT.${kind}`, `'${text}' is not a valid interval: ${reason}.`);

const unmatched = (text: string, type: YearMonthIntervalType | DayTimeIntervalType) =>
  invalid(
    type.kind === 'dayTimeInterval' ? 'UNMATCHED_FORMAT_STRING_WITH_NOTICE' : 'UNMATCHED_FORMAT_STRING',
    text,
    `it does not have the form of an ${typeName(type)}`,
  );
