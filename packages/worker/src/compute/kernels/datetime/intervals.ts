import { PartwiseError } from '#planner/errors';
import type { intervalFunctions } from '#planner/functions/datetime/intervals';
import { powerOfTen } from '#planner/literals/decimal';
import {
  arithmeticOverflow,
  exactInt32,
  exactInt64,
  longFromDouble,
  quotientLong,
  remainderLong,
  roundedQuotient,
} from '#planner/literals/long-math';
import {
  addMonths,
  daysOf,
  localOf,
  MICROS_PER_DAY,
  MICROS_PER_HOUR,
  MICROS_PER_MINUTE,
} from '#planner/literals/time/calendar';
import type { CalendarInterval } from '#planner/literals/time/format-interval';
import type { Call } from '#planner/plan/expression';
import { type DataType, isFloating, isIntegral } from '#planner/types/data-type';
import { addLong, fitsInt64, type Long, MIN_INT64, multiplyLong, subtractLong } from '#planner/types/value';
import { addDayTime, exactDate, shiftTimestamp } from '../../../values/time/shift.js';
import { boxed, type KernelsOf, type ValueFunction } from '../../emit/kernel.js';
import { fail } from '../checked.js';
import { zoneFor } from './timestamps.js';

const isInt32 = (n: number) => (n | 0) === n;

const clockTotal = (hours: number, minutes: number, micros: Long) =>
  addLong(multiplyLong(hours * 60 + minutes, MICROS_PER_MINUTE), micros);

function tooLarge(): never {
  throw new PartwiseError('INTERVAL_ARITHMETIC_OVERFLOW.WITHOUT_SUGGESTION', 'The interval is too large.');
}

function datePlusInterval(call: Call): ValueFunction {
  if (call.args[1].type.kind === 'yearMonthInterval')
    return (date: number, months: number) => exactDate(addMonths(date, months));
  const zone = zoneFor(call);
  return (date: number, [months, days, micros]: CalendarInterval) => {
    if (micros === 0) return exactDate(addMonths(date, months) + days);
    if (call.mode === 'legacy')
      return daysOf(zone.toLocal(shiftTimestamp(zone.toInstant(localOf(date)), months, days, micros, zone)));
    const reason =
      'An interval with hours, minutes or seconds cannot be added to a date: cast the date to a timestamp.';
    throw new PartwiseError('INVALID_INTERVAL_WITH_MICROSECONDS_ADDITION', reason);
  };
}

function timestampPlusInterval(call: Call): ValueFunction {
  const zone = zoneFor(call);
  const { kind } = call.args[1].type;
  if (kind === 'dayTimeInterval') return (instant: Long, micros: Long) => addDayTime(instant, micros, zone);
  if (kind === 'yearMonthInterval')
    return (instant: Long, months: number) => shiftTimestamp(instant, months, 0, 0, zone);
  return (instant: Long, [months, days, micros]: CalendarInterval) =>
    shiftTimestamp(instant, months, days, micros, zone);
}

const dividedByZero = () =>
  new PartwiseError('INTERVAL_DIVIDED_BY_ZERO', 'The divisor is zero. Use try_divide to get NULL instead.');

/** A fraction of a month is dropped, and a fraction of a day becomes time. */
function scaleCalendarInterval(call: Call, divides: boolean): ValueFunction {
  const toInt = (x: number) =>
    call.mode === 'legacy' ? Math.max(-(2 ** 31), Math.min(2 ** 31 - 1, x)) | 0 : exactInt32(longFromDouble(x));
  return (interval: CalendarInterval, factor: number) => {
    if (divides && factor === 0) return fail(call, dividedByZero);
    const [months, days, micros] = interval.map((part) => (divides ? Number(part) / factor : Number(part) * factor));
    return [toInt(months), toInt(days), longFromDouble(Math.round(micros + MICROS_PER_DAY * (days - toInt(days))))];
  };
}

function roundToLong(x: number): Long {
  if (!(x >= -(2 ** 63) && x < 2 ** 63)) throw arithmeticOverflow('The interval');
  return longFromDouble(Math.sign(x) * Math.round(Math.abs(x)));
}

function scaleInterval(call: Call, divides: boolean): ValueFunction {
  if (call.type.kind === 'calendarInterval') return scaleCalendarInterval(call, divides);
  const { type } = call.args[1];
  const checked = call.type.kind === 'yearMonthInterval' ? exactInt32 : exactInt64;
  const least = call.type.kind === 'yearMonthInterval' ? -(2 ** 31) : MIN_INT64;
  const one = powerOfTen(type.kind === 'decimal' ? type.scale : 0);
  return (amount: Long, factor: Long) => {
    if (divides && factor === 0) throw dividedByZero();
    if (divides && factor === -1 && amount === least && isIntegral(type)) tooLarge();
    if (isFloating(type))
      return checked(roundToLong(divides ? Number(amount) / Number(factor) : Number(amount) * Number(factor)));
    return checked(roundedQuotient(multiplyLong(amount, divides ? one : factor), divides ? factor : one));
  };
}

/** One field of any kind of interval. */
const part = (read: (interval: CalendarInterval) => Long) =>
  boxed(({ args }) => {
    const { kind }: DataType = args[0].type;
    if (kind === 'calendarInterval') return read;
    return (amount: Long) => read(kind === 'yearMonthInterval' ? [Number(amount), 0, 0] : [0, 0, amount]);
  });

export const intervalKernels: KernelsOf<typeof intervalFunctions> = {
  make_interval: boxed(
    (call) =>
      (years: number, months: number, weeks: number, days: number, hours: number, minutes: number, micros: Long) => {
        const interval = [years * 12 + months, weeks * 7 + days, clockTotal(hours, minutes, micros)] as const;
        if (isInt32(interval[0]) && isInt32(interval[1]) && fitsInt64(interval[2])) return interval;
        return fail(call, () => arithmeticOverflow('The interval'));
      },
  ),
  make_ym_interval: boxed(
    () => (years: number, months: number) => (isInt32(years * 12 + months) ? years * 12 + months : tooLarge()),
  ),
  make_dt_interval: boxed(() => (days: number, hours: number, minutes: number, micros: Long) => {
    const total = clockTotal(days * 24 + hours, minutes, micros);
    return fitsInt64(total) ? total : tooLarge();
  }),
  date_plus_interval: boxed(datePlusInterval),
  timestamp_plus_interval: boxed(timestampPlusInterval),
  date_minus_date: boxed(() => (end: number, start: number) => exactInt64(localOf(end - start))),
  timestamp_minus_timestamp: boxed(() => (end: Long, start: Long) => exactInt64(subtractLong(end, start))),
  interval_times: boxed((call) => scaleInterval(call, false)),
  interval_over: boxed((call) => scaleInterval(call, true)),
  interval_year: part(([months]) => quotientLong(months, 12)),
  interval_month: part(([months]) => remainderLong(months, 12)),
  interval_day: part(([, days, micros]) => (days + Number(quotientLong(micros, MICROS_PER_DAY))) | 0),
  interval_hour: part(([, , micros]) => quotientLong(remainderLong(micros, MICROS_PER_DAY), MICROS_PER_HOUR)),
  interval_minute: part(([, , micros]) => quotientLong(remainderLong(micros, MICROS_PER_HOUR), MICROS_PER_MINUTE)),
  interval_second: part(([, , micros]) => remainderLong(micros, MICROS_PER_MINUTE)),
};
