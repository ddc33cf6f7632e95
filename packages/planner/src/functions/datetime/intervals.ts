import { type Expression, literal } from '../../plan/expression.js';
import {
  CALENDAR_INTERVAL,
  DATE,
  DAY_TIME_INTERVAL,
  type DataType,
  DOUBLE,
  decimalType,
  INT,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  TINYINT,
  YEAR_MONTH_INTERVAL,
} from '../../types/data-type.js';
import { castFor } from '../match-parameters.js';
import { castInMode } from '../resolve-cast.js';
import { lowered, scalar } from '../signature.js';

const SECONDS: DataType = { kind: 'decimal', precision: 18, scale: 6 };

const withZeros = (parameters: Readonly<Record<string, DataType>>) => ({
  parameters,
  coerce: (args: readonly Expression[]) => Object.values(parameters).map((type, i) => args[i] ?? literal(0, type)),
});

const dayTimeParts = { 'days?': INT, 'hours?': INT, 'minutes?': INT, 'seconds?': SECONDS };
const belowYears = { 'months?': INT, 'weeks?': INT, ...dayTimeParts };

const scaling = scalar({
  parameters: { interval: 'any', factor: 'any' },
  coerce([interval, given], site) {
    const factor = given.type.kind === 'string' ? castInMode(given, DOUBLE, site) : given;
    return [
      interval,
      castFor(factor, interval.type.kind === 'calendarInterval' ? DOUBLE : 'numeric', 'the factor', site),
    ];
  },
  returns: ([{ type }]) =>
    type.kind === 'yearMonthInterval'
      ? YEAR_MONTH_INTERVAL
      : type.kind === 'dayTimeInterval'
        ? DAY_TIME_INTERVAL
        : type,
  nullable: true,
});

const part = (returns: DataType) => scalar({ parameters: { interval: 'any' }, returns });

export const intervalFunctions = {
  make_interval: scalar({
    doc: 'A calendar interval from its parts, each 0 by default.',
    example: ['make_interval(1, 0, 2, 1)', '1 years 15 days'],
    ...withZeros({ 'years?': INT, ...belowYears }),
    returns: CALENDAR_INTERVAL,
    nullable: true,
  }),
  try_make_interval: lowered({
    doc: 'As `make_interval`, but NULL on overflow.',
    example: ['try_make_interval(2000000000) IS NULL', 'true'],
    parameters: { years: INT, ...belowYears },
    lower: (args, site) => site.inMode('try').call('make_interval', ...args),
  }),
  make_ym_interval: scalar({
    doc: 'A year-month interval from its parts, each 0 by default.',
    example: ['make_ym_interval(1, 14)', "INTERVAL '2-2' YEAR TO MONTH"],
    ...withZeros({ 'years?': INT, 'months?': INT }),
    returns: YEAR_MONTH_INTERVAL,
  }),
  make_dt_interval: scalar({
    doc: 'A day-time interval from its parts, each 0 by default.',
    example: ['make_dt_interval(0, 36)', "INTERVAL '1 12:00:00' DAY TO SECOND"],
    ...withZeros(dayTimeParts),
    returns: DAY_TIME_INTERVAL,
  }),
  date_plus_interval: scalar({ parameters: { date: DATE, interval: 'any' }, returns: DATE }),
  timestamp_plus_interval: scalar({
    parameters: { start: [TIMESTAMP, TIMESTAMP_NTZ], interval: 'any' },
    returns: ([start]) => start.type,
  }),
  date_minus_date: scalar({
    parameters: { end: DATE, start: DATE },
    returns: { kind: 'dayTimeInterval', start: 'day', end: 'day' },
  }),
  timestamp_minus_timestamp: scalar({
    parameters: { end: TIMESTAMP_NTZ, start: TIMESTAMP_NTZ },
    returns: DAY_TIME_INTERVAL,
  }),
  interval_times: scaling,
  interval_over: scaling,
  interval_year: part(INT),
  interval_month: part(TINYINT),
  interval_day: part(INT),
  interval_hour: part(TINYINT),
  interval_minute: part(TINYINT),
  interval_second: part(decimalType(8, 6)),
};
