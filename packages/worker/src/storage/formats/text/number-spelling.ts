// Numbers as people write them: with either decimal mark, and with separators between thousands.

import { digitCount, parseScaledNumber } from '#planner/literals/decimal';
import { parseInteger } from '#planner/literals/number-text';
import { BIGINT, type DataType, DOUBLE, decimalType, MAX_PRECISION } from '#planner/types/data-type';
import type { DecimalMark } from './layout.js';

/** More than the longest exact spelling of a double. */
const MAX_LENGTH = 1100;

function spelling(mark: string, other: string): RegExp {
  // A plain space counts only before a fraction, or telephone numbers would be numbers.
  const thousands = `[1-9]\\d{0,2}(?:[${other}'’\u00a0\u202f\u2009]\\d{3})+|[1-9]\\d{0,2}(?: \\d{3})+(?=[${mark}]\\d)`;
  const lakhs = `[1-9]\\d?(?:[${other}]\\d\\d)+[${other}]\\d{3}(?=[${mark}]\\d)`;
  return new RegExp(`^([-+−]?)(?=[${mark}]?\\d)(${thousands}|${lakhs}|\\d*)([${mark}]\\d*)?([eE][-+]?\\d{1,4})?$`);
}

const SPELLINGS = { '.': spelling('.', ','), ',': spelling(',', '.') };
const NOT_FINITE = /^(?:NaN|nan|NAN|[-+]?(?:inf|Inf|INF|Infinity|infinity))$/;
/** Leading zeros, telephone numbers and IP addresses. */
const CODES = /^(?:[-+−]?0\d|\+\d{7,}$|\d{1,3}(?:\.(?:1\d\d|2[0-5]\d)){3}$)/;

/** The number as a program would write it, if the text is one under this mark. */
export function plainNumber(text: string, mark: DecimalMark): string | undefined {
  const match = text.length > MAX_LENGTH ? null : SPELLINGS[mark].exec(text);
  if (!match) return NOT_FINITE.test(text) ? text : undefined;
  const [, sign, whole, fraction, exponent = ''] = match;
  return (
    (sign && sign !== '+' ? '-' : '') + whole.replace(/\D/g, '') + (fraction ? `.${fraction.slice(1)}` : '') + exponent
  );
}

/** Whether reading the digits as a number would lose something of them. */
export const isCode = (text: string) => CODES.test(text);

const isWhole = (plain: string) => /^-?\d+$/.test(plain);

/** Whether a double would round the whole number, or its neighbours. */
export const isLongInteger = (plain: string) =>
  plain.length > 15 && isWhole(plain) && BigInt(plain.replace('-', '')) > 2n ** 53n;

/** The narrowest of bigint, double and decimal, from `type` on, that holds the number. */
export function typeHolding(type: DataType, plain: string): DataType | undefined {
  if (type.kind === 'bigint' && isWhole(plain) && parseInteger(plain) !== null) return BIGINT;
  if (type.kind !== 'decimal' && !isLongInteger(plain))
    return Number.isFinite(Number(plain)) || NOT_FINITE.test(plain) ? DOUBLE : undefined;
  const number = parseScaledNumber(plain);
  if (!number) return undefined;
  const scale = Math.max(number.scale, type.kind === 'decimal' ? type.scale : 0);
  if (Math.max(digitCount(number.digits) - number.scale, 0) + scale > MAX_PRECISION) return undefined;
  return type.kind === 'decimal' && scale === type.scale ? type : decimalType(MAX_PRECISION, scale);
}
