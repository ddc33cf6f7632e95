import { PartwiseError } from '#planner/errors';
import type { timestampFunctions } from '#planner/functions/datetime/timestamps';
import { decimalText, rescale } from '#planner/literals/decimal';
import { exactInt64, floorDivLong, floorModLong, longFromDouble } from '#planner/literals/long-math';
import {
  clockMicros,
  daysFromCivil,
  localOf,
  MICROS_PER_HOUR,
  MICROS_PER_MINUTE,
  MICROS_PER_SECOND,
} from '#planner/literals/time/calendar';
import { zoneOf } from '#planner/literals/time/zone';
import type { Call } from '#planner/plan/expression';
import { type DataType, isFloating } from '#planner/types/data-type';
import { type Long, multiplyLong } from '#planner/types/value';
import { boxed, inline, type KernelsOf, type ValueFunction } from '../../emit/kernel.js';
import { fail } from '../checked.js';
import { perArgument } from '../per-argument.js';
import { fieldsOutOfBounds, isMakeableDate } from './dates.js';
import { timestampTruncator } from './truncate.js';
import { monthsBetween, unitAdder, unitCounter } from './units.js';

/** A timestamp without a zone moves as one in UTC does. */
export const zoneFor = ({ type, timeZone }: Call) => zoneOf(type.kind === 'timestamp_ntz' ? 'UTC' : timeZone);

const clockField = (unit: number, count: number) =>
  inline(([local], _, g) => `(${g.constant(floorModLong)}(${local}, ${unit * count}) / ${unit}) | 0`);

const sinceEpoch = (unit: number) => inline(([instant], _, g) => `${g.constant(floorDivLong)}(${instant}, ${unit})`);

function fromSeconds(type: DataType): ValueFunction {
  if (isFloating(type))
    return (seconds: number) => (Number.isFinite(seconds) ? longFromDouble(seconds * MICROS_PER_SECOND) : null);
  const scale = type.kind === 'decimal' ? type.scale : 0;
  return (seconds: Long) => {
    const micros = rescale(seconds, scale, 6);
    if (scale <= 6 || rescale(micros, 6, scale) === seconds) return exactInt64(micros);
    throw new PartwiseError(
      'ARITHMETIC_OVERFLOW',
      `${decimalText(seconds, scale)} seconds is finer than a microsecond.`,
    );
  };
}

const fromFields =
  (call: Call) =>
  (year: number, month: number, day: number, hour: number, minute: number, micros: Long, id?: string) => {
    const zone = zoneOf(id ?? 'UTC');
    // Second 60 is the start of the next minute, and has no fraction.
    if (micros > MICROS_PER_MINUTE && micros < MICROS_PER_MINUTE + MICROS_PER_SECOND)
      return fail(call, () => new PartwiseError('INVALID_FRACTION_OF_SECOND', 'Second 60 cannot have a fraction.'));
    if (
      !isMakeableDate(year, month, day) ||
      hour >>> 0 > 23 ||
      minute >>> 0 > 59 ||
      micros < 0 ||
      micros > MICROS_PER_MINUTE
    )
      return fail(call, () =>
        fieldsOutOfBounds(`time ${year}-${month}-${day} ${hour}:${minute}:${decimalText(micros, 6)}`),
      );
    const local = localOf(daysFromCivil(year, month, day), clockMicros(hour, minute, 0) + Number(micros));
    return exactInt64(zone.toInstant(local));
  };

export const timestampKernels: KernelsOf<typeof timestampFunctions> = {
  // A bad zone raises even in a `try_` function.
  timestamp_of_fields: { emit: (call, g) => boxed(() => fromFields(call)).emit({ ...call, mode: 'ansi' }, g) },
  hour: clockField(MICROS_PER_HOUR, 24),
  minute: clockField(MICROS_PER_MINUTE, 60),
  second: clockField(MICROS_PER_SECOND, 60),
  second_with_fraction: clockField(1, MICROS_PER_MINUTE),
  unix_seconds: sinceEpoch(MICROS_PER_SECOND),
  unix_millis: sinceEpoch(1000),
  unix_micros: inline(([instant]) => instant),
  timestamp_seconds: boxed(({ args }) => fromSeconds(args[0].type)),
  timestamp_millis: boxed(() => (millis: Long) => exactInt64(multiplyLong(millis, 1000))),
  timestamp_micros: inline(([micros]) => micros),
  date_trunc: boxed((call) => {
    const truncatorOf = perArgument(call.args[0], (unit: string) => timestampTruncator(unit, zoneFor(call)));
    return (unit: string, instant: Long) => {
      const truncate = truncatorOf(unit);
      return truncate ? exactInt64(truncate(instant)) : null;
    };
  }),
  timestampadd: boxed((call) => {
    const adderOf = perArgument(call.args[0], (unit: string) => unitAdder(unit, zoneFor(call)));
    return (unit: string, count: Long, instant: Long) => adderOf(unit)(count, instant);
  }),
  timestampdiff: boxed(({ args }) => {
    const counterOf = perArgument(args[0], unitCounter);
    return (unit: string, start: Long, end: Long) => counterOf(unit)(start, end);
  }),
  months_between: boxed((call) => {
    const zone = zoneFor(call);
    return (end: Long, start: Long, rounds = true) => monthsBetween(end, start, rounds, zone);
  }),
  from_utc_timestamp: boxed(() => (instant: Long, id: string) => exactInt64(zoneOf(id).toLocal(instant))),
  to_utc_timestamp: boxed(() => (local: Long, id: string) => exactInt64(zoneOf(id).toInstant(local))),
  convert_timezone: boxed(
    () => (source: string, target: string, local: Long) =>
      exactInt64(zoneOf(target).toLocal(zoneOf(source).toInstant(local))),
  ),
};
