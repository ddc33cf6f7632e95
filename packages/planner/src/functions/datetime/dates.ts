import { PartwiseError } from '../../errors.js';
import { parseInteger } from '../../literals/number-text.js';
import { daysOf } from '../../literals/time/calendar.js';
import { zoneOf } from '../../literals/time/zone.js';
import { type Expression, literal } from '../../plan/expression.js';
import { DATE, type DataType, INT, STRING, typeName } from '../../types/data-type.js';
import { only } from '../exact-types.js';
import { type CallSite, lowered, scalar } from '../signature.js';
import { lowerExtract } from './extract.js';

const ofDate = (name: string, doc: string, result: string, returns: DataType = INT, aliases: string[] = []) =>
  scalar({ doc, example: [`${name}(DATE '2024-02-10')`, result], aliases, parameters: { date: DATE }, returns });

/** A number of days is never narrowed to an int, and outside ANSI mode only a constant string is read as one. */
function coerceDays([date, days]: readonly Expression[], site: CallSite): Expression[] {
  const { kind } = days.type;
  if (kind === 'string' && !site.settings.ansi && days.kind === 'literal') {
    if (days.value !== null && parseInteger(String(days.value)) === null)
      throw new PartwiseError('SECOND_FUNCTION_ARGUMENT_NOT_INTEGER', `The days of ${site.name} must be an integer.`);
  } else if (!['int', 'smallint', 'tinyint', 'void'].includes(kind) && !(kind === 'string' && site.settings.ansi)) {
    throw site.mismatch(
      'UNEXPECTED_INPUT_TYPE',
      `the days must be int, smallint or tinyint, not ${typeName(days.type)}`,
    );
  }
  return [date, site.cast(days, INT)];
}

const movedByDays = { parameters: { date: DATE, days: 'any' }, coerce: coerceDays, returns: DATE } as const;

export const dateFunctions = {
  current_date: lowered({
    aliases: ['curdate'],
    doc: "The date in the session's time zone when the query started.",
    example: ['current_date() = date(now())', 'true'],
    parameters: {},
    lower: (_, { now, settings }) => literal(daysOf(zoneOf(settings.timeZone).toLocal(now)), DATE),
  }),
  make_date: scalar({
    doc: 'The date with these fields.',
    example: ['make_date(2024, 2, 29)', '2024-02-29'],
    parameters: { year: INT, month: INT, day: INT },
    returns: DATE,
    nullable: true,
  }),
  date_from_unix_date: scalar({
    doc: 'The date so many days after 1 January 1970.',
    example: ['date_from_unix_date(365)', '1971-01-01'],
    parameters: { days: INT },
    returns: DATE,
  }),
  unix_date: scalar({
    doc: 'The days since 1 January 1970.',
    example: ["unix_date(DATE '2024-02-10')", '19763'],
    parameters: { date: 'any' },
    coerce: only(DATE),
    returns: INT,
  }),
  year: ofDate('year', "A date's year.", '2024'),
  quarter: ofDate('quarter', 'The quarter of the year, from 1 to 4.', '1'),
  month: ofDate('month', 'The month, from 1 to 12.', '2'),
  day: ofDate('day', 'The day of the month.', '10', INT, ['dayofmonth']),
  dayofyear: ofDate('dayofyear', 'The day of the year, from 1.', '41'),
  dayofweek: ofDate('dayofweek', 'The day of the week, from 1 for Sunday to 7.', '7'),
  weekday: ofDate('weekday', 'The day of the week, from 0 for Monday to 6.', '5'),
  weekofyear: ofDate('weekofyear', 'The ISO 8601 week of the year.', '6'),
  year_of_week: scalar({ parameters: { date: DATE }, returns: INT }),
  dayname: ofDate('dayname', "The first three letters of the weekday's English name.", 'Sat', STRING),
  monthname: ofDate('monthname', "The first three letters of the month's English name.", 'Feb', STRING),
  last_day: ofDate('last_day', "The last day of the date's month.", '2024-02-29', DATE),
  extract: lowered({
    aliases: ['date_part', 'datepart'],
    doc:
      'A field of a date, timestamp or interval: YEAR, YEAROFWEEK, QUARTER, MONTH, WEEK, DAY, DOW, DOW_ISO, DOY, ' +
      'HOUR, MINUTE or SECOND (with its fraction).',
    example: ["extract(DOY FROM DATE '2024-02-10')", '41'],
    parameters: { field: 'any', source: 'any' },
    lower: lowerExtract,
  }),
  date_add: scalar({
    ...movedByDays,
    aliases: ['dateadd'],
    doc: 'The date so many days later.',
    example: ["date_add('2024-02-28', 2)", '2024-03-01'],
  }),
  date_sub: scalar({
    ...movedByDays,
    doc: 'The date so many days earlier.',
    example: ["date_sub('2024-03-01', 1)", '2024-02-29'],
  }),
  datediff: scalar({
    aliases: ['date_diff'],
    doc: 'The days from `start` to `end`.',
    example: ["datediff('2024-03-01', '2024-02-01')", '29'],
    parameters: { end: DATE, start: DATE },
    returns: INT,
  }),
  add_months: scalar({
    doc: 'The date so many months later. A day that the month lacks becomes its last.',
    example: ["add_months('2024-01-31', 1)", '2024-02-29'],
    parameters: { date: DATE, months: INT },
    returns: DATE,
  }),
  next_day: scalar({
    doc: 'The first later date that falls on a weekday, named in full or by two or three letters.',
    example: ["next_day('2024-02-10', 'Mon')", '2024-02-12'],
    parameters: { date: DATE, weekday: STRING },
    returns: DATE,
    nullable: true,
  }),
  trunc: scalar({
    doc: "The first day of the date's YEAR, QUARTER, MONTH or WEEK; NULL for any other unit.",
    example: ["trunc('2024-05-20', 'quarter')", '2024-04-01'],
    parameters: { date: DATE, unit: STRING },
    returns: DATE,
    nullable: true,
  }),
};
