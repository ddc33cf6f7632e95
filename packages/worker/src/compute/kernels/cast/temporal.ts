// Casts to and from dates, timestamps and intervals, other than those of strings.

import { rescale } from '#planner/literals/decimal';
import { clampInt64, exactInt64, longFromDouble, quotientLong, wrapInt64 } from '#planner/literals/long-math';
import { doubleText } from '#planner/literals/number-text';
import { daysOf, localOf, MICROS_PER, MICROS_PER_SECOND } from '#planner/literals/time/calendar';
import { secondsOf, zoneOf } from '#planner/literals/time/zone';
import type { Cast } from '#planner/plan/expression';
import {
  type DataType,
  type DayTimeIntervalType,
  DOUBLE,
  decimalType,
  isDatetime,
  isFloating,
  isIntegral,
  type YearMonthIntervalType,
} from '#planner/types/data-type';
import { fitsInt64, type Long, multiplyLong, type Value } from '#planner/types/value';
import type { Emitter } from '../../emit/emitter.js';
import { invoke, type ValueFunction } from '../../emit/kernel.js';
import { literalOperand, type Operand, present } from '../../emit/operand.js';
import { fail } from '../checked.js';
import { castOverflow, invalidInput } from './errors.js';
import { castNumber, narrow } from './numbers.js';

type IntervalType = YearMonthIntervalType | DayTimeIntervalType;

export function castTemporal(g: Emitter, x: string, from: DataType, cast: Cast): Operand {
  const to = cast.type;
  if ('end' in to) return invoke(g, cast, toInterval(from, to), [x]);
  if ('end' in from) return fromInterval(g, x, from, cast);
  if (isDatetime(to))
    return isDatetime(from) ? moveClock(g, x, from, cast) : invoke(g, cast, toTimestamp(from, cast), [x]);
  if (from.kind === 'date') return literalOperand(to, null);
  if (to.kind === 'boolean') return present(g, to, `${x} !== 0`);
  if (!isIntegral(to)) return castNumber(g, g.define(`Number(${x}) / ${MICROS_PER_SECOND}`), DOUBLE, cast);
  const seconds = g.define(`${g.constant(secondsOf)}(${x})`);
  return narrow(g, seconds, { type: to, mode: cast.mode === 'ansi' ? 'ansi' : 'try' }, overflowCode(g, x, from, to));
}

const overflowCode = (g: Emitter, x: string, from: DataType, to: DataType) =>
  `${g.constant((value: Value) => castOverflow(value, from, to))}(${x})`;

/** Among the three datetime types, by way of the wall clock. */
function moveClock(g: Emitter, x: string, from: DataType, cast: Cast): Operand {
  const { type, timeZone } = cast;
  const zone = g.constant(zoneOf(timeZone));
  const local =
    from.kind === 'date' ? `${g.constant(localOf)}(${x})` : from.kind === 'timestamp' ? `${zone}.toLocal(${x})` : x;
  if (type.kind === 'date') return present(g, type, `${g.constant(daysOf)}(${local})`);
  return invoke(g, cast, exactInt64, [type.kind === 'timestamp' ? `${zone}.toInstant(${local})` : local]);
}

/** A number counts seconds, but `true` is one microsecond. */
function toTimestamp(from: DataType, cast: Cast): ValueFunction {
  if (from.kind === 'boolean') return Number;
  if (from.kind === 'decimal') return (unscaled: Long) => wrapInt64(rescale(unscaled, from.scale, 6, 'down'));
  if (!isFloating(from)) return (seconds: Long) => clampInt64(multiplyLong(seconds, MICROS_PER_SECOND));
  return (seconds: number) => {
    if (!Number.isFinite(seconds)) return fail(cast, () => invalidInput(doubleText(seconds), cast.type));
    const micros = seconds * MICROS_PER_SECOND;
    if (cast.mode === 'legacy' || Math.abs(micros) <= 2 ** 63) return longFromDouble(micros);
    return fail(cast, () => castOverflow(seconds, from, cast.type));
  };
}

/** A number stands for so many of an interval's last field. */
const unitOf = ({ end }: IntervalType) => (end === 'year' ? 12 : end === 'month' ? 1 : MICROS_PER[end]);

function toInterval(from: DataType, to: IntervalType): ValueFunction {
  const unit = unitOf(to);
  if (from.kind === to.kind) {
    return (amount: Long) => (to.end === 'second' ? amount : multiplyLong(quotientLong(amount, unit), unit));
  }
  const scale = from.kind === 'decimal' ? from.scale : 0;
  return (count: Long) => {
    const amount = rescale(multiplyLong(count, unit), scale, 0);
    if (to.kind === 'dayTimeInterval' ? fitsInt64(amount) : amount >= -(2 ** 31) && amount < 2 ** 31) return amount;
    throw castOverflow(count, from, to);
  };
}

function fromInterval(g: Emitter, x: string, from: IntervalType, { type, mode }: Cast): Operand {
  const outcome = { type, mode: mode === 'try' ? mode : 'ansi' } as const;
  if (type.kind === 'decimal' && from.end === 'second') return castNumber(g, x, decimalType(19, 6), outcome);
  const count = g.define(`${g.constant(quotientLong)}(${x}, ${unitOf(from)})`);
  if (type.kind === 'decimal') return castNumber(g, count, decimalType(19, 0), outcome);
  return narrow(g, count, outcome, overflowCode(g, x, from, type));
}
