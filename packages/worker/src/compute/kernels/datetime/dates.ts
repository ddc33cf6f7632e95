import { PartwiseError } from '#planner/errors';
import type { dateFunctions } from '#planner/functions/datetime/dates';
import {
  addMonths,
  civilFromDays,
  dayOfYear,
  daysFromCivil,
  daysInMonth,
  isoWeekOf,
  isoYearOf,
  isValidDate,
  weekdayOf,
} from '#planner/literals/time/calendar';
import { DAY_NAMES, MONTH_NAMES } from '../../../values/time/names.js';
import { exactDate } from '../../../values/time/shift.js';
import { boxed, inline, type KernelsOf } from '../../emit/kernel.js';
import { fail } from '../checked.js';
import { perArgument } from '../per-argument.js';
import { dateTruncator } from './truncate.js';

const ofDays = (read: (days: number) => number | string) => inline(([days], _, g) => `${g.constant(read)}(${days})`);

export const fieldsOutOfBounds = (what: string) =>
  new PartwiseError('DATETIME_FIELD_OUT_OF_BOUNDS.WITH_SUGGESTION', `There is no ${what}.`);

export const isMakeableDate = (year: number, month: number, day: number) =>
  Math.abs(year) <= 999_999_999 && isValidDate(year, month, day);

function weekdayNamed(written: string): number {
  const word = written.toLowerCase();
  return DAY_NAMES.findIndex((name) =>
    [2, 3, name.length].some((length) => name.slice(0, length).toLowerCase() === word),
  );
}

export const dateKernels: KernelsOf<typeof dateFunctions> = {
  make_date: boxed(
    (call) => (year: number, month: number, day: number) =>
      isMakeableDate(year, month, day)
        ? exactDate(daysFromCivil(year, month, day))
        : fail(call, () => fieldsOutOfBounds(`day ${day} of month ${month} in the year ${year}`)),
  ),
  date_from_unix_date: inline(([days]) => days),
  unix_date: inline(([days]) => days),
  year: ofDays((days) => civilFromDays(days).year),
  quarter: ofDays((days) => ((civilFromDays(days).month + 2) / 3) | 0),
  month: ofDays((days) => civilFromDays(days).month),
  day: ofDays((days) => civilFromDays(days).day),
  dayofyear: ofDays(dayOfYear),
  dayofweek: ofDays((days) => weekdayOf(days + 1) + 1),
  weekday: ofDays(weekdayOf),
  weekofyear: ofDays(isoWeekOf),
  year_of_week: ofDays(isoYearOf),
  dayname: ofDays((days) => DAY_NAMES[weekdayOf(days)].slice(0, 3)),
  monthname: ofDays((days) => MONTH_NAMES[civilFromDays(days).month - 1].slice(0, 3)),
  last_day: ofDays((days) => {
    const { year, month, day } = civilFromDays(days);
    return (days - day + daysInMonth(year, month)) | 0;
  }),
  date_add: inline(([date, days]) => `(${date} + ${days}) | 0`),
  date_sub: inline(([date, days]) => `(${date} - ${days}) | 0`),
  datediff: inline(([end, start]) => `(${end} - ${start}) | 0`),
  add_months: boxed(() => (days: number, months: number) => exactDate(addMonths(days, months))),
  next_day: boxed((call) => {
    const weekdayIn = perArgument(call.args[1], weekdayNamed);
    return (days: number, name: string) => {
      const weekday = weekdayIn(name);
      if (weekday >= 0) return (days + 7 - weekdayOf(days - weekday)) | 0;
      return fail(call, () => new PartwiseError('ILLEGAL_DAY_OF_WEEK', `'${name}' is not a day of the week.`));
    };
  }),
  trunc: boxed(({ args }) => {
    const truncatorOf = perArgument(args[1], dateTruncator);
    return (days: number, unit: string) => truncatorOf(unit)?.(days) ?? null;
  }),
};
