// Spark's rules for the precision and scale of decimal results.

import { digitCount } from '../../literals/decimal.js';
import type { Expression } from '../../plan/expression.js';
import type { Settings } from '../../settings.js';
import { asDecimal } from '../../types/coercion.js';
import { type DecimalType, decimalType, isIntegral, MAX_PRECISION } from '../../types/data-type.js';
import type { Long } from '../../types/value.js';

/** A result too wide for 38 digits gives up fraction digits, but keeps this many. */
const KEPT_SCALE = 6;

/** The decimal that an operand becomes beside another decimal. An integer literal takes only the digits that it has. */
export function operandDecimal(operand: Expression): DecimalType {
  const { type } = operand;
  const isCounted = operand.kind === 'literal' && operand.value !== null && isIntegral(type) && type.kind !== 'tinyint';
  return isCounted ? decimalType(digitCount(operand.value as Long), 0) : asDecimal(type);
}

export const boundedDecimal = (precision: number, scale: number) =>
  decimalType(Math.min(precision, MAX_PRECISION), Math.min(scale, MAX_PRECISION));

export function decimalResult(operator: string, a: DecimalType, b: DecimalType, { config }: Settings): DecimalType {
  const mayLose = config['spark.sql.decimalOperations.allowPrecisionLoss']?.trim().toLowerCase() !== 'false';
  const sized = (whole: number, scale: number) =>
    whole + scale <= MAX_PRECISION || !mayLose
      ? boundedDecimal(whole + scale, scale)
      : decimalType(MAX_PRECISION, Math.max(MAX_PRECISION - whole, Math.min(scale, KEPT_SCALE)));
  const [wholeA, wholeB] = [a.precision - a.scale, b.precision - b.scale];
  switch (operator) {
    case '+':
    case '-':
      return sized(Math.max(wholeA, wholeB) + 1, Math.max(a.scale, b.scale));
    case '*':
      return sized(wholeA + wholeB + 1, a.scale + b.scale);
    case '/': {
      const [whole, scale] = [wholeA + b.scale, Math.max(KEPT_SCALE, a.scale + b.precision + 1)];
      return mayLose
        ? sized(whole, scale)
        : shareDigits(Math.min(whole, MAX_PRECISION), Math.min(scale, MAX_PRECISION));
    }
    default:
      return sized(Math.min(wholeA, wholeB), Math.max(a.scale, b.scale));
  }
}

/** Hive's rule for a quotient: both sides of the point give up half of the excess. */
function shareDigits(whole: number, scale: number): DecimalType {
  const excess = whole + scale - MAX_PRECISION;
  return excess > 0 ? decimalType(MAX_PRECISION, scale - (excess >> 1) - 1) : decimalType(whole + scale, scale);
}
