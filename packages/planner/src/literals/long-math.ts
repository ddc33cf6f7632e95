// Exact division and 64-bit wrapping of `Long`s. No divisor may be zero. Adding 0 turns -0 into 0.
import { PartwiseError } from '../errors.js';
import { addLong, fitsInt64, type Long, MAX_INT64, MIN_INT64, multiplyLong, toLong } from '../types/value.js';

export type Rounding = 'halfUp' | 'halfEven' | 'floor' | 'ceiling' | 'down';

export const negateLong = (a: Long): Long => (typeof a === 'number' ? 0 - a : -a);

export const absLong = (a: Long): Long => (a < 0 ? negateLong(a) : a);

/** Rounds toward zero. The quotient of two safe integers never rounds up to a whole number, so `trunc` is exact. */
export const quotientLong = (a: Long, b: Long): Long =>
  typeof a === 'number' && typeof b === 'number' ? Math.trunc(a / b) + 0 : toLong(BigInt(a) / BigInt(b));

/** Has the sign of `a`. It avoids `%`, which on doubles is a slow library call. */
export const remainderLong = (a: Long, b: Long): Long =>
  typeof a === 'number' && typeof b === 'number' ? a - Math.trunc(a / b) * b : toLong(BigInt(a) % BigInt(b));

export const floorDivLong = (a: Long, b: Long): Long =>
  typeof a === 'number' && typeof b === 'number' ? Math.floor(a / b) + 0 : roundedQuotient(a, b, 'floor');

/** From 0 up to `b`, which is positive. */
export function floorModLong(a: Long, b: number): number {
  const remainder = Number(remainderLong(a, b));
  return remainder < 0 ? remainder + b : remainder;
}

export function roundedQuotient(a: Long, b: Long, rounding: Rounding = 'halfUp'): Long {
  const quotient = quotientLong(a, b);
  const remainder = remainderLong(a, b);
  if (remainder === 0 || rounding === 'down') return quotient;
  const sign = a < 0 === b < 0 ? 1 : -1;
  if (rounding === 'floor') return sign < 0 ? addLong(quotient, -1) : quotient;
  if (rounding === 'ceiling') return sign > 0 ? addLong(quotient, 1) : quotient;
  const twice = multiplyLong(absLong(remainder), 2);
  const divisor = absLong(b);
  const away = twice === divisor ? rounding === 'halfUp' || remainderLong(quotient, 2) !== 0 : twice > divisor;
  return away ? addLong(quotient, sign) : quotient;
}

export const wrapInt64 = (a: Long): Long => (typeof a === 'number' ? a : toLong(BigInt.asIntN(64, a)));

export const wrapInt32 = (a: Long): number => (typeof a === 'number' ? a | 0 : Number(BigInt.asIntN(32, a)));

export const clampInt64 = (a: Long): Long => (fitsInt64(a) ? a : a < 0 ? MIN_INT64 : MAX_INT64);

/** Java's `(long) x`: toward zero, saturating, and 0 for NaN. */
export function longFromDouble(x: number): Long {
  if (Math.abs(x) <= Number.MAX_SAFE_INTEGER) return Math.trunc(x) + 0;
  if (Number.isNaN(x)) return 0;
  return Math.abs(x) < 2 ** 63 ? BigInt(x) : x < 0 ? MIN_INT64 : MAX_INT64;
}

export const arithmeticOverflow = (what: string) => new PartwiseError('ARITHMETIC_OVERFLOW', `${what} overflows.`);

export function exactInt64(a: Long): Long {
  if (fitsInt64(a)) return a;
  throw arithmeticOverflow(`The 64-bit result ${a}`);
}

export function exactInt32(a: Long): number {
  if (typeof a === 'number' && (a | 0) === a) return a | 0;
  throw arithmeticOverflow(`The 32-bit result ${a}`);
}
