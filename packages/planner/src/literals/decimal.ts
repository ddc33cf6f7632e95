// A decimal is its unscaled `Long`; its scale is in its type.
import { PartwiseError } from '../errors.js';
import { type DecimalType, typeName } from '../types/data-type.js';
import { type Long, multiplyLong, toLong } from '../types/value.js';
import { absLong, type Rounding, roundedQuotient } from './long-math.js';

/** `digits * 10^-scale`, of any size, and with a scale that may be negative. */
export interface ScaledNumber {
  readonly digits: Long;
  readonly scale: number;
}

const powers: Long[] = [1];

export function powerOfTen(exponent: number): Long {
  if (exponent > 400) return 10n ** BigInt(exponent);
  while (powers.length <= exponent) powers.push(multiplyLong(powers[powers.length - 1], 10));
  return powers[exponent];
}

export const fitsPrecision = (unscaled: Long, precision: number) =>
  (precision > 15 && typeof unscaled === 'number') || absLong(unscaled) < powerOfTen(precision);

export const digitCount = (value: Long) => String(absLong(value)).length;

export function rescale(unscaled: Long, from: number, to: number, rounding: Rounding = 'halfUp'): Long {
  if (to === from) return unscaled;
  if (to > from) return multiplyLong(unscaled, powerOfTen(to - from));
  return roundedQuotient(unscaled, powerOfTen(from - to), rounding);
}

/** Rounds half up to the type's scale; null if the result is beyond its precision. */
export function fitDecimal({ digits, scale }: ScaledNumber, type: DecimalType): Long | null {
  if (digits === 0) return 0;
  if (Math.abs(scale - type.scale) > 100) {
    // An exponent may be huge, so its power of ten is made only if the digits are as many.
    if (scale < type.scale) return null;
    if (scale - type.scale > digitCount(digits)) return 0;
  }
  const unscaled = rescale(digits, scale, type.scale);
  return fitsPrecision(unscaled, type.precision) ? unscaled : null;
}

export function decimalText(unscaled: Long, scale: number): string {
  if (scale === 0) return String(unscaled);
  const digits = String(absLong(unscaled)).padStart(scale + 1, '0');
  return `${unscaled < 0 ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

/** As Java's `BigDecimal.toString`, which gives a number below a millionth an exponent. */
export function scientificDecimalText(unscaled: Long, scale: number): string {
  const count = digitCount(unscaled);
  const exponent = count - 1 - scale;
  return exponent >= -6 ? decimalText(unscaled, scale) : `${decimalText(unscaled, count - 1)}E${exponent}`;
}

export function parseScaledNumber(text: string): ScaledNumber | null {
  const match = /^[\0- ]*([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d{1,10}))?[\0- ]*$/.exec(text);
  if (!match) return null;
  const [, sign, whole, fraction = '', exponent = '0'] = match;
  const written = sign + whole + fraction;
  const digits = written.length <= 15 ? Number(written) + 0 : toLong(BigInt(written));
  return { digits, scale: fraction.length - Number(exponent) };
}

/** Null if the text is not a number, or is too large for the type. */
export function parseDecimal(text: string, type: DecimalType): Long | null {
  const number = parseScaledNumber(text);
  return number && fitDecimal(number, type);
}

/** The nearest double. One division of exact operands is correctly rounded. */
export const decimalToDouble = (unscaled: Long, scale: number): number =>
  typeof unscaled === 'number' && scale >= 0 && scale <= 15
    ? unscaled / Number(powerOfTen(scale))
    : Number(`${unscaled}e${-scale}`);

/** Rounds the double's shortest digits, as Spark does. Null for NaN, an infinity, or a number too large. */
export function decimalFromDouble(x: number, type: DecimalType): Long | null {
  const rounded = type.scale <= 15 ? roundClearOfTie(x * Number(powerOfTen(type.scale))) : NaN;
  if (Number.isNaN(rounded)) return parseDecimal(String(x), type);
  return fitsPrecision(rounded, type.precision) ? rounded : null;
}

/** The nearest integer, or NaN if the number is so near a tie, or so large, that its rounding error could decide. */
export function roundClearOfTie(x: number): number {
  const rounded = Math.floor(x + 0.5);
  return Math.abs(x - rounded) < 0.499 && Math.abs(x) < 1e12 ? rounded + 0 : NaN;
}

export const decimalOutOfRange = (text: string, type: DecimalType) =>
  new PartwiseError('NUMERIC_VALUE_OUT_OF_RANGE.WITH_SUGGESTION', `${text} does not fit in ${typeName(type)}.`);
