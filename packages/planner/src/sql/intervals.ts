import { locate, PartwiseError } from '../errors.js';
import {
  type CalendarIntervalText,
  type IntervalField,
  parseCalendarInterval,
  parseDayTimeInterval,
  parseYearMonthInterval,
} from '../literals/interval-text.js';
import type { DayTimeIntervalType, YearMonthIntervalType } from '../types/data-type.js';
import { addLong, fitsInt64, type Long, multiplyLong } from '../types/value.js';
import type { Cursor } from './cursor.js';
import type { Token } from './lexer.js';
import { stringText } from './literals.js';

type IntervalType = YearMonthIntervalType | DayTimeIntervalType;

interface Interval {
  readonly type: IntervalType;
  readonly value: Long;
}

const FIELDS: readonly IntervalField[] = ['year', 'month', 'day', 'hour', 'minute', 'second'];
const UNIT = /^(?:YEAR|MONTH|WEEK|DAY|HOUR|MINUTE|(?:MILLI|MICRO|NANO)?SECOND)S?$/;

const isYearMonth = (field: IntervalField) => field === 'year' || field === 'month';

function typeBetween(start: IntervalField, end: IntervalField): IntervalType | undefined {
  if (isYearMonth(start)) return isYearMonth(end) ? { kind: 'yearMonthInterval', start, end } : undefined;
  return isYearMonth(end) ? undefined : { kind: 'dayTimeInterval', start, end };
}

const fieldAt = (cursor: Cursor) => FIELDS.find((field) => field === cursor.key().toLowerCase());

/** `DAY` or `DAY TO SECOND`, if one comes next. */
export function intervalFields(cursor: Cursor): IntervalType | undefined {
  const start = fieldAt(cursor);
  if (!start) return undefined;
  const first = cursor.next();
  if (!cursor.accept('TO')) return typeBetween(start, start);
  const end = fieldAt(cursor);
  if (!end) throw cursor.expected('MONTH, HOUR, MINUTE or SECOND');
  cursor.next();
  const type = FIELDS.indexOf(start) < FIELDS.indexOf(end) && typeBetween(start, end);
  if (type) return type;
  throw cursor.error(
    'INVALID_INTERVAL_FORMAT.UNSUPPORTED_FROM_TO_EXPRESSION',
    `There is no interval from ${start} to ${end}.`,
    first,
  );
}

/** Whether an amount and its unit, such as `-3 DAYS`, start at `ahead`. */
function atAmount(cursor: Cursor, ahead: number): boolean {
  const at = cursor.key(ahead) === '-' || cursor.key(ahead) === '+' ? ahead + 1 : ahead;
  const { kind, text } = cursor.peek(at);
  return (kind === 'string' || (kind === 'number' && /^[\d.]+$/.test(text))) && UNIT.test(cursor.key(at + 1));
}

/** Otherwise `interval` is a name. */
export const atInterval = (cursor: Cursor) =>
  cursor.at('INTERVAL') && (cursor.peek(1).kind === 'string' || atAmount(cursor, 1));

export function interval(cursor: Cursor): Interval {
  const first = cursor.next();
  try {
    return atAmount(cursor, 0) ? amountsWithUnits(cursor, first) : quotedInterval(cursor, first);
  } catch (error) {
    throw locate(error, cursor.from(first));
  }
}

/** `INTERVAL '1 day 2 hours'` */
function quotedInterval(cursor: Cursor, first: Token): Interval {
  const text = stringText(cursor);
  let parsed: CalendarIntervalText;
  try {
    parsed = parseCalendarInterval(text);
  } catch (error) {
    throw error instanceof PartwiseError ? cursor.error('INVALID_TYPED_LITERAL', error.data.reason, first) : error;
  }
  return narrow(parsed);
}

/** `INTERVAL 1 DAY 2 HOURS` or `INTERVAL '1 2' DAY TO HOUR` */
function amountsWithUnits(cursor: Cursor, first: Token): Interval {
  const parts: string[] = [];
  while (atAmount(cursor, 0)) {
    const negative = cursor.acceptAny('-', '+') === '-';
    const quoted = cursor.peek().kind === 'string';
    const unsigned = quoted ? stringText(cursor) : cursor.next().text;
    const amount = negative ? `-${unsigned}`.replace(/^--/, '') : unsigned;

    const type = cursor.key(1) === 'TO' && intervalFields(cursor);
    if (type) {
      if (parts.length > 0 || atAmount(cursor, 0)) {
        throw cursor.error('_LEGACY_ERROR_TEMP_0024', 'An interval with TO can have no other part.', first);
      }
      if (!quoted) throw cursor.error('_LEGACY_ERROR_TEMP_0027', 'The value before TO must be in quotes.', first);
      const value =
        type.kind === 'yearMonthInterval' ? parseYearMonthInterval(amount, type) : parseDayTimeInterval(amount, type);
      return { type, value };
    }
    if (/[a-z]/i.test(amount)) {
      throw cursor.error('_LEGACY_ERROR_TEMP_0026', `The amount '${amount}' before a unit must be a number.`, first);
    }
    parts.push(amount, cursor.next().text);
  }
  return narrow(parseCalendarInterval(parts.join(' ')));
}

/** The type spans the fields that were named. */
function narrow({ value: [months, days, micros], units }: CalendarIntervalText): Interval {
  const named = FIELDS.filter((field) => units.includes(field));
  const type = typeBetween(named[0], named[named.length - 1]);
  if (!type) {
    const reason = 'An interval cannot mix years or months with days or smaller units.';
    throw new PartwiseError('_LEGACY_ERROR_TEMP_0029', reason);
  }
  if (type.kind === 'yearMonthInterval') return { type, value: months };
  const value = addLong(multiplyLong(days, 86_400_000_000), micros);
  if (!fitsInt64(value))
    throw new PartwiseError('INTERVAL_ARITHMETIC_OVERFLOW.WITHOUT_SUGGESTION', 'This interval is too large.');
  return { type, value };
}
