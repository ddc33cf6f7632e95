// Generated from the registry by `npm run generate`.
import type { Named, Operand } from '../column/column-types.js';
import { invoke, type Result, type Strict } from '../column/invoke.js';

/** Euler's number. */
export const e = (): Result<number> => invoke('e', []);

/** A circle's circumference over its diameter. */
export const pi = (): Result<number> => invoke('pi', []);

/** The square root. */
export const sqrt = <A extends Operand>(x: A): Result<number | null, Named<A>> => invoke('sqrt', [x]);

/** The cube root. */
export const cbrt = <A extends Operand>(x: A): Result<number | null, Named<A>> => invoke('cbrt', [x]);

/** e to the power of x. */
export const exp = <A extends Operand>(x: A): Result<number | null, Named<A>> => invoke('exp', [x]);

/** exp(x) - 1, accurate near zero. */
export const expm1 = <A extends Operand>(x: A): Result<number | null, Named<A>> => invoke('expm1', [x]);

/** x to the power of y. */
export const pow = <A extends Operand, B extends Operand>(x: A, y: B): Strict<number, Named<A> | Named<B>> =>
  invoke('pow', [x, y]);

/** Another name for `pow`. */
export const power: typeof pow = (x, y) => invoke('power', [x, y]);

/** The distance of (x, y) from the origin. */
export const hypot = <A extends Operand, B extends Operand>(x: A, y: B): Strict<number, Named<A> | Named<B>> =>
  invoke('hypot', [x, y]);

/** The natural logarithm; NULL unless x is positive. */
export const ln = <A extends Operand>(x: A): Result<number | null, Named<A>> => invoke('ln', [x]);

/** The logarithm to base 2; NULL unless x is positive. */
export const log2 = <A extends Operand>(x: A): Result<number | null, Named<A>> => invoke('log2', [x]);

/** The logarithm to base 10; NULL unless x is positive. */
export const log10 = <A extends Operand>(x: A): Result<number | null, Named<A>> => invoke('log10', [x]);

/** ln(1 + x), accurate near zero. */
export const log1p = <A extends Operand>(x: A): Result<number | null, Named<A>> => invoke('log1p', [x]);

/** The logarithm of x to a base, or the natural logarithm of a lone argument; NULL unless they are positive. */
export const log = <A extends Operand, B extends Operand = never>(
  base: A,
  x?: B,
): Result<number | null, Named<A> | Named<B>> => invoke('log', [base, x]);

/** The sine of an angle in radians. */
export const sin = <A extends Operand>(x: A): Result<number | null, Named<A>> => invoke('sin', [x]);

/** The cosine of an angle in radians. */
export const cos = <A extends Operand>(x: A): Result<number | null, Named<A>> => invoke('cos', [x]);

/** The tangent of an angle in radians. */
export const tan = <A extends Operand>(x: A): Result<number | null, Named<A>> => invoke('tan', [x]);

/** 1 / tan(x). */
export const cot = <A extends Operand>(x: A): Result<number | null, Named<A>> => invoke('cot', [x]);

/** 1 / cos(x). */
export const sec = <A extends Operand>(x: A): Result<number | null, Named<A>> => invoke('sec', [x]);

/** 1 / sin(x). */
export const csc = <A extends Operand>(x: A): Result<number | null, Named<A>> => invoke('csc', [x]);

/** The angle whose sine is x. */
export const asin = <A extends Operand>(x: A): Result<number | null, Named<A>> => invoke('asin', [x]);

/** The angle whose cosine is x. */
export const acos = <A extends Operand>(x: A): Result<number | null, Named<A>> => invoke('acos', [x]);

/** The angle whose tangent is x. */
export const atan = <A extends Operand>(x: A): Result<number | null, Named<A>> => invoke('atan', [x]);

/** The angle from the x axis to the point (x, y). */
export const atan2 = <A extends Operand, B extends Operand>(y: A, x: B): Strict<number, Named<A> | Named<B>> =>
  invoke('atan2', [y, x]);

/** The hyperbolic sine. */
export const sinh = <A extends Operand>(x: A): Result<number | null, Named<A>> => invoke('sinh', [x]);

/** The hyperbolic cosine. */
export const cosh = <A extends Operand>(x: A): Result<number | null, Named<A>> => invoke('cosh', [x]);

/** The hyperbolic tangent. */
export const tanh = <A extends Operand>(x: A): Result<number | null, Named<A>> => invoke('tanh', [x]);

/** The inverse hyperbolic sine. */
export const asinh = <A extends Operand>(x: A): Result<number | null, Named<A>> => invoke('asinh', [x]);

/** The inverse hyperbolic cosine. */
export const acosh = <A extends Operand>(x: A): Result<number | null, Named<A>> => invoke('acosh', [x]);

/** The inverse hyperbolic tangent. */
export const atanh = <A extends Operand>(x: A): Result<number | null, Named<A>> => invoke('atanh', [x]);

/** An angle in radians, in degrees. */
export const degrees = <A extends Operand>(x: A): Result<number | null, Named<A>> => invoke('degrees', [x]);

/** An angle in degrees, in radians. */
export const radians = <A extends Operand>(x: A): Result<number | null, Named<A>> => invoke('radians', [x]);

/** -1, 0 or 1, as the number or interval is negative, zero or positive. */
export const signum = <A extends Operand>(x: A): Result<number | null, Named<A>> => invoke('signum', [x]);

/** Another name for `signum`. */
export const sign: typeof signum = (x) => invoke('sign', [x]);

/** The product of 1 to n; NULL unless n is from 0 to 20. */
export const factorial = <A extends Operand>(n: A): Result<number | null, Named<A>> => invoke('factorial', [n]);

/** Whether the value is NaN. It is false for NULL. */
export const isnan = <A extends Operand>(x: A): Result<boolean, Named<A>> => invoke('isnan', [x]);

/** The value, or the fallback when it is NaN. */
export const nanvl = <A extends Operand, B extends Operand>(
  value: A,
  fallback: B,
): Strict<number, Named<A> | Named<B>> => invoke('nanvl', [value, fallback]);

/**
 * Which of `count` equal buckets from `low` to `high` the value is in: 0 before the first, count + 1 after the last.
 */
export const widthBucket = <A extends Operand, B extends Operand, C extends Operand, D extends Operand>(
  value: A,
  low: B,
  high: C,
  count: D,
): Result<number | null, Named<A> | Named<B> | Named<C> | Named<D>> =>
  invoke('width_bucket', [value, low, high, count]);

/** A bigint's bits, in two's complement. */
export const bin = <A extends Operand>(n: A): Strict<string, Named<A>> => invoke('bin', [n]);

/** A bigint, or the bytes of a string or binary, in hexadecimal. */
export const hex = <A extends Operand>(value: A): Strict<string, Named<A>> => invoke('hex', [value]);

/** The bytes that hexadecimal digits stand for; NULL if there is any other character. */
export const unhex = <A extends Operand>(digits: A): Result<Uint8Array | null, Named<A>> => invoke('unhex', [digits]);

/** Rewrites a 64-bit number from one base (2 to 36) in another. It is unsigned unless `to` is negative. */
export const conv = <A extends Operand, B extends Operand, C extends Operand>(
  digits: A,
  from: B,
  to: C,
): Result<string | null, Named<A> | Named<B> | Named<C>> => invoke('conv', [digits, from, to]);
