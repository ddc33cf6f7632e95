// Casts among numbers and booleans, and from integers to bytes.

import {
  decimalFromDouble,
  decimalOutOfRange,
  decimalText,
  decimalToDouble,
  fitsPrecision,
  powerOfTen,
  rescale,
  roundClearOfTie,
} from '#planner/literals/decimal';
import { longFromDouble, wrapInt32, wrapInt64 } from '#planner/literals/long-math';
import { doubleText } from '#planner/literals/number-text';
import { type DataType, type DecimalType, isFloating } from '#planner/types/data-type';
import { fitsInt64, type Long, type Value } from '#planner/types/value';
import type { Emitter } from '../../emit/emitter.js';
import { type Operand, present } from '../../emit/operand.js';
import { bitsOf, fail, inDoubles, MAX_SAFE, type Outcome, unless, wrapCode } from '../checked.js';
import { castOverflow } from './errors.js';

export function castNumber(g: Emitter, x: string, from: DataType, cast: Outcome): Operand {
  const to = cast.type;
  if (to.kind === 'boolean') return present(g, to, `${x} !== 0`);
  if (to.kind === 'binary') return present(g, to, `${g.constant(bigEndian)}(${x}, ${byteWidth(from)})`);
  const value = from.kind === 'boolean' ? g.define(`${x} ? 1 : 0`) : x;
  if (to.kind === 'decimal') return toDecimal(g, value, from, cast, to);
  if (isFloating(to)) {
    const double = doubleCode(g, value, from);
    return present(g, to, to.kind === 'float' ? `Math.fround(${double})` : double);
  }
  const error = `${g.constant((source: Value) => castOverflow(source, from, to))}(${value})`;
  if (isFloating(from)) return truncate(g, value, cast, error);
  if (from.kind === 'decimal') {
    const exact = `${g.constant(rescale)}(${value}, ${from.scale}, 0, 'down')`;
    const whole = `typeof ${value} === 'number' ? Math.trunc(${value} / 1e${from.scale}) + 0 : ${exact}`;
    return narrow(g, g.define(whole), cast, error);
  }
  return byteWidth(from) <= byteWidth(to) ? present(g, to, value) : narrow(g, value, cast, error);
}

const byteWidth = (type: DataType) => (type.kind === 'bigint' ? 8 : type.kind === 'boolean' ? 1 : bitsOf(type) / 8);

function bigEndian(value: Long, width: number): Uint8Array {
  const bytes = new Uint8Array(8);
  new DataView(bytes.buffer).setBigInt64(0, BigInt(value));
  return bytes.slice(8 - width);
}

function doubleCode(g: Emitter, x: string, from: DataType): string {
  if (from.kind === 'bigint') return `(typeof ${x} === 'number' ? ${x} : Number(${x}))`;
  if (from.kind !== 'decimal') return x;
  const general = `${g.constant(decimalToDouble)}(${x}, ${from.scale})`;
  return from.scale > 22 ? general : `(typeof ${x} === 'number' ? ${x} / 1e${from.scale} : ${general})`;
}

/** From a `Long` of any size to an integral type. */
export function narrow(g: Emitter, x: string, cast: Outcome, error: string): Operand {
  const { type, mode } = cast;
  if (type.kind === 'bigint') {
    if (mode === 'legacy') return present(g, type, `${g.constant(wrapInt64)}(${x})`);
    return unless(g, cast, `!${g.constant(fitsInt64)}(${x})`, error, x);
  }
  if (mode === 'legacy') return present(g, type, wrapCode(`${g.constant(wrapInt32)}(${x})`, type));
  return unless(g, cast, `typeof ${x} !== 'number' || ${wrapCode(x, type)} !== ${x}`, error, `${x} | 0`);
}

/** Outside ANSI mode a double saturates, at the range of an int even for narrower types, which then wrap. */
function truncate(g: Emitter, x: string, cast: Outcome, error: string): Operand {
  const { type, mode } = cast;
  if (type.kind === 'bigint') {
    const code = `${g.constant(longFromDouble)}(${x})`;
    return mode === 'legacy' ? present(g, type, code) : unless(g, cast, `!(Math.abs(${x}) <= 2 ** 63)`, error, code);
  }
  if (mode === 'legacy') return present(g, type, wrapCode(`Math.max(-2147483648, Math.min(2147483647, ${x}))`, type));
  const bound = 2 ** (bitsOf(type) - 1);
  return unless(g, cast, `!(${x} > ${-bound - 1} && ${x} < ${bound})`, error, `${x} | 0`);
}

/** The greatest unscaled value of a decimal type that is a safe integer. */
export const safeLimitOf = ({ precision }: DecimalType) => Math.min(MAX_SAFE, Number(powerOfTen(precision)) - 1);

/** Rounds an unscaled value to a decimal type, and fails as the mode says if it does not fit. */
export function fitter(outcome: Pick<Outcome, 'mode'>, scale: number, to: DecimalType): (value: Long) => Long | null {
  return (value) => {
    const unscaled = rescale(value, scale, to.scale);
    if (fitsPrecision(unscaled, to.precision)) return unscaled;
    return fail(outcome, () => decimalOutOfRange(decimalText(value, scale), to));
  };
}

/** `a / b`, a tie going away from zero. NaN unless `a` is a safe integer. */
export function quotientInDoubles(a: number, b: number): number {
  if (!(Math.abs(a) <= MAX_SAFE)) return NaN;
  const quotient = Math.trunc(a / b);
  return quotient + Math.trunc((2 * (a - quotient * b)) / b) + 0;
}

/** Code that moves an unscaled number to another scale, for `inDoubles`. */
export const rescaleCode = (g: Emitter, x: string, from: number, to: number) =>
  to >= from ? `${x} * 1e${to - from} + 0` : `${g.constant(quotientInDoubles)}(${x}, 1e${from - to})`;

function toDecimal(g: Emitter, x: string, from: DataType, cast: Outcome, to: DecimalType): Operand {
  if (isFloating(from)) {
    const convert = (value: number) =>
      decimalFromDouble(value, to) ??
      (Number.isFinite(value) ? fail(cast, () => decimalOutOfRange(doubleText(value), to)) : null);
    const fast = to.scale > 22 ? 'NaN' : `${g.constant(roundClearOfTie)}(${x} * 1e${to.scale})`;
    const result = g.variable(fast);
    const isNull = g.variable('false');
    g.when(`!(Math.abs(${result}) <= ${safeLimitOf(to)})`, () => {
      const exact = g.mayRaise(`${g.constant(convert)}(${x})`);
      g.line(`if (${exact} === null) ${isNull} = true; else ${result} = ${exact};`);
    });
    return { type: to, isNull, form: 'value', code: result };
  }
  const scale = from.kind === 'decimal' ? from.scale : 0;
  return inDoubles(g, cast, [x], rescaleCode(g, x, scale, to.scale), fitter(cast, scale, to), safeLimitOf(to));
}
