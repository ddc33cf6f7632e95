import type { Expression } from '../../plan/expression.js';
import { commonType } from '../../types/coercion.js';
import {
  BIGINT,
  CALENDAR_INTERVAL,
  type DataType,
  DOUBLE,
  INT,
  isAnsiInterval,
  isFloating,
  isIntegral,
  isNumeric,
  typeName,
} from '../../types/data-type.js';
import {
  isInterval,
  temporalDifference,
  temporalProduct,
  temporalQuotient,
  temporalSum,
} from '../datetime/temporal-operators.js';
import { castInMode } from '../resolve-cast.js';
import { type CallSite, lowered, scalar } from '../signature.js';
import { decimalResult, operandDecimal } from './decimal-types.js';

/** The type that a string or an untyped NULL takes beside `other`. */
function typeBeside(type: DataType, other: DataType, ansi: boolean): DataType {
  if (type.kind === 'void') return other.kind === 'string' && !ansi ? DOUBLE : other;
  if (type.kind !== 'string' || isInterval(other)) return type;
  if (!ansi) return DOUBLE;
  return isNumeric(other) ? (isIntegral(other) ? BIGINT : DOUBLE) : other.kind === 'void' ? type : other;
}

/** Casts both sides to the type that the operator works in. Decimals keep their own precisions and scales. */
export function coerceOperands(
  args: readonly Expression[],
  site: CallSite,
  accepts: (type: DataType) => boolean,
  widen: (type: DataType) => DataType = (type) => type,
): Expression[] {
  const { ansi } = site.settings;
  const [a, b] = args.map(({ type }, i) => widen(typeBeside(type, args[1 - i].type, ansi)));
  const type = a.kind === b.kind || (isNumeric(a) && isNumeric(b)) ? commonType(a, b, ansi) : undefined;
  const sides = args.map((side) => typeName(side.type)).join(' and ');
  if (!type) throw site.mismatch('BINARY_OP_DIFF_TYPES', `${sides} have no type in common`);
  if (type.kind === 'void') return args.map((side) => site.cast(side, accepts(DOUBLE) ? DOUBLE : INT));
  if (!accepts(type)) throw site.mismatch('BINARY_OP_WRONG_TYPE', `it does not apply to ${sides}`);
  if (type.kind !== 'decimal') return args.map((side) => castInMode(side, type, site));
  return args.map((side, i) => site.cast(side, side.type.kind === 'void' ? args[1 - i].type : operandDecimal(side)));
}

const operands = { left: 'any', right: 'any' } as const;

const resultType =
  (operator: string) =>
  ([{ type: a }, { type: b }]: readonly Expression[], site: CallSite) =>
    a.kind === 'decimal' && b.kind === 'decimal' ? decimalResult(operator, a, b, site.settings) : a;

const mayOverflowToNull = (args: readonly Expression[], site: CallSite) =>
  args.some(({ nullable }) => nullable) || (args[0].type.kind === 'decimal' && site.mode !== 'ansi');

const additive = (operator: '+' | '-', doc: string, result: string) =>
  scalar({
    doc,
    example: [`7 ${operator} 2`, result],
    parameters: operands,
    redirect: operator === '+' ? temporalSum : temporalDifference,
    coerce: (args, site) => coerceOperands(args, site, (type) => isNumeric(type) || isInterval(type)),
    returns: resultType(operator),
    nullable: mayOverflowToNull,
  });

const remainder = (doc: string, example: readonly [string, string], aliases: string[] = []) =>
  scalar({
    doc,
    example,
    aliases,
    parameters: operands,
    coerce: (args, site) => coerceOperands(args, site, isNumeric),
    returns: resultType('%'),
    nullable: true,
  });

const signed = { value: ['numeric', 'ansiInterval', CALENDAR_INTERVAL] } as const;

const attempt = (name: string, operator: string, failure: string, args: string) =>
  lowered({
    doc: `As \`${operator}\`, but NULL ${failure}.`,
    example: [`${name}(${args}) IS NULL`, 'true'],
    parameters: operands,
    lower: (sides, site) => site.inMode('try').call(operator, ...sides),
  });

export const arithmeticFunctions = {
  '+': additive('+', 'The sum of numbers or intervals, or a date or timestamp moved later.', '9'),
  '-': additive('-', 'The difference of numbers, intervals, dates or timestamps, or one of these moved earlier.', '5'),
  '*': scalar({
    doc: 'The product of numbers, or of an interval and a number.',
    example: ['7 * 1.5', '10.5'],
    parameters: operands,
    redirect: temporalProduct,
    coerce: (args, site) => coerceOperands(args, site, isNumeric),
    returns: resultType('*'),
    nullable: mayOverflowToNull,
  }),
  '/': scalar({
    doc: 'The quotient: a double, unless it is of decimals or of an interval.',
    example: ['7 / 2', '3.5'],
    parameters: operands,
    redirect: temporalQuotient,
    coerce(args, site) {
      const sides = coerceOperands(args, site, isNumeric, (type) => (isFloating(type) ? DOUBLE : type));
      if (sides[0].type.kind === 'decimal' && args[0].type.kind !== 'void') return sides;
      // A string is read as the other side's type first; a number goes straight to double.
      return args.map((side, i) => site.cast(isNumeric(side.type) ? side : sides[i], DOUBLE));
    },
    returns: resultType('/'),
    nullable: true,
  }),
  div: scalar({
    doc: 'The quotient without its fraction, as a bigint.',
    example: ['-7 div 2', '-3'],
    parameters: operands,
    coerce(args, site) {
      const sides = coerceOperands(
        args,
        site,
        (type) => (isNumeric(type) && !isFloating(type)) || isAnsiInterval(type),
      );
      return isIntegral(sides[0].type) ? sides.map((side) => site.cast(side, BIGINT)) : sides;
    },
    returns: BIGINT,
    nullable: true,
  }),
  '%': remainder('The remainder of a division, with the sign of the left side.', ['-7 % 4', '-3'], ['mod']),
  pmod: remainder('The remainder of a division, never negative for a positive divisor.', ['pmod(-7, 4)', '1']),
  negative: scalar({
    doc: 'The number or interval with the opposite sign.',
    example: ['negative(2.5)', '-2.5'],
    parameters: signed,
    returns: ([value]) => value.type,
  }),
  positive: lowered({
    doc: 'The number or interval itself.',
    example: ['positive(-2.5)', '-2.5'],
    parameters: signed,
    lower: ([value]) => value,
  }),
  abs: scalar({
    doc: 'The number or interval without its sign.',
    example: ['abs(-2.5)', '2.5'],
    parameters: { value: ['numeric', 'ansiInterval'] },
    returns: ([value]) => value.type,
  }),
  try_add: attempt('try_add', '+', 'on overflow', '127Y, 1Y'),
  try_subtract: attempt('try_subtract', '-', 'on overflow', '-128Y, 1Y'),
  try_multiply: attempt('try_multiply', '*', 'on overflow', '64Y, 2Y'),
  try_divide: attempt('try_divide', '/', 'on overflow or for a divisor of zero', '5, 0'),
  try_mod: attempt('try_mod', '%', 'for a divisor of zero', '5, 0'),
};
