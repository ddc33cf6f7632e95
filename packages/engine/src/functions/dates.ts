// Generated from the registry by `npm run generate`.
import type { Named, Operand } from '../column/column-types.js';
import { invoke, type Result, type Strict } from '../column/invoke.js';

/** The date in the session's time zone when the query started. */
export const currentDate = (): Result<string> => invoke('current_date', []);

/** Another name for `currentDate`. */
export const curdate: typeof currentDate = () => invoke('curdate', []);

/** The date with these fields. */
export const makeDate = <A extends Operand, B extends Operand, C extends Operand>(
  year: A,
  month: B,
  day: C,
): Result<string | null, Named<A> | Named<B> | Named<C>> => invoke('make_date', [year, month, day]);

/** The date so many days after 1 January 1970. */
export const dateFromUnixDate = <A extends Operand>(days: A): Strict<string, Named<A>> =>
  invoke('date_from_unix_date', [days]);

/** The days since 1 January 1970. */
export const unixDate = <A extends Operand>(date: A): Strict<number, Named<A>> => invoke('unix_date', [date]);

/** A date's year. */
export const year = <A extends Operand>(date: A): Strict<number, Named<A>> => invoke('year', [date]);

/** The quarter of the year, from 1 to 4. */
export const quarter = <A extends Operand>(date: A): Strict<number, Named<A>> => invoke('quarter', [date]);

/** The month, from 1 to 12. */
export const month = <A extends Operand>(date: A): Strict<number, Named<A>> => invoke('month', [date]);

/** The day of the month. */
export const day = <A extends Operand>(date: A): Strict<number, Named<A>> => invoke('day', [date]);

/** Another name for `day`. */
export const dayofmonth: typeof day = (date) => invoke('dayofmonth', [date]);

/** The day of the year, from 1. */
export const dayofyear = <A extends Operand>(date: A): Strict<number, Named<A>> => invoke('dayofyear', [date]);

/** The day of the week, from 1 for Sunday to 7. */
export const dayofweek = <A extends Operand>(date: A): Strict<number, Named<A>> => invoke('dayofweek', [date]);

/** The day of the week, from 0 for Monday to 6. */
export const weekday = <A extends Operand>(date: A): Strict<number, Named<A>> => invoke('weekday', [date]);

/** The ISO 8601 week of the year. */
export const weekofyear = <A extends Operand>(date: A): Strict<number, Named<A>> => invoke('weekofyear', [date]);

/** The first three letters of the weekday's English name. */
export const dayname = <A extends Operand>(date: A): Strict<string, Named<A>> => invoke('dayname', [date]);

/** The first three letters of the month's English name. */
export const monthname = <A extends Operand>(date: A): Strict<string, Named<A>> => invoke('monthname', [date]);

/** The last day of the date's month. */
export const lastDay = <A extends Operand>(date: A): Strict<string, Named<A>> => invoke('last_day', [date]);

/**
 * A field of a date, timestamp or interval: YEAR, YEAROFWEEK, QUARTER, MONTH, WEEK, DAY, DOW, DOW_ISO, DOY, HOUR,
 * MINUTE or SECOND (with its fraction). A string for `field` is a value.
 */
export const extract = <A extends Operand, B extends Operand>(
  field: A,
  source: B,
): Result<number | string | null, A | Named<B>> => invoke('extract', [field, source], (i) => i === 0);

/** Another name for `extract`. */
export const datePart: typeof extract = (field, source) => invoke('date_part', [field, source], (i) => i === 0);

/** Another name for `extract`. */
export const datepart: typeof extract = (field, source) => invoke('datepart', [field, source], (i) => i === 0);

/** The date so many days later. */
export const dateAdd = <A extends Operand, B extends Operand>(date: A, days: B): Strict<string, Named<A> | Named<B>> =>
  invoke('date_add', [date, days]);

/** Another name for `dateAdd`. */
export const dateadd: typeof dateAdd = (date, days) => invoke('dateadd', [date, days]);

/** The date so many days earlier. */
export const dateSub = <A extends Operand, B extends Operand>(date: A, days: B): Strict<string, Named<A> | Named<B>> =>
  invoke('date_sub', [date, days]);

/** The days from `start` to `end`. */
export const datediff = <A extends Operand, B extends Operand>(end: A, start: B): Strict<number, Named<A> | Named<B>> =>
  invoke('datediff', [end, start]);

/** Another name for `datediff`. */
export const dateDiff: typeof datediff = (end, start) => invoke('date_diff', [end, start]);

/** The date so many months later. A day that the month lacks becomes its last. */
export const addMonths = <A extends Operand, B extends Operand>(
  date: A,
  months: B,
): Strict<string, Named<A> | Named<B>> => invoke('add_months', [date, months]);

/**
 * The first later date that falls on a weekday, named in full or by two or three letters. A string for `weekday` is a
 * value.
 */
export const nextDay = <A extends Operand, B extends Operand>(
  date: A,
  weekday: B,
): Result<string | null, Named<A> | B> => invoke('next_day', [date, weekday], (i) => i === 1);

/**
 * The first day of the date's YEAR, QUARTER, MONTH or WEEK; NULL for any other unit. A string for `unit` is a value.
 */
export const trunc = <A extends Operand, B extends Operand>(date: A, unit: B): Result<string | null, Named<A> | B> =>
  invoke('trunc', [date, unit], (i) => i === 1);
