// The numeric conversions of java.util.Formatter, without sign or padding.
import { decimalText, digitCount, parseScaledNumber, rescale, type ScaledNumber } from '#planner/literals/decimal';

/** Java rounds a double's shortest digits half up, not its exact value. */
export const shortestDigits = (x: number): ScaledNumber =>
  parseScaledNumber(String(Math.abs(x))) ?? { digits: 0, scale: 0 };

export const fixedText = ({ digits, scale }: ScaledNumber, precision: number) =>
  decimalText(rescale(digits, scale, precision), precision);

/** The first `count` digits, rounded, and the power of ten of the first. */
function significant({ digits, scale }: ScaledNumber, count: number): [text: string, exponent: number] {
  if (digits === 0) return ['0'.repeat(count), 0];
  const length = digitCount(digits);
  const text = String(rescale(digits, length, count));
  return [text.slice(0, count), length - 1 - scale + (text.length - count)];
}

export function scientificText(number: ScaledNumber, precision: number): string {
  const [text, exponent] = significant(number, precision + 1);
  const power = String(Math.abs(exponent)).padStart(2, '0');
  return `${text[0]}${precision > 0 ? '.' : ''}${text.slice(1)}e${exponent < 0 ? '-' : '+'}${power}`;
}

export function generalText(number: ScaledNumber, precision: number): string {
  const count = Math.max(precision, 1);
  const [, exponent] = significant(number, count);
  return exponent >= -4 && exponent < count
    ? fixedText(number, count - 1 - exponent)
    : scientificText(number, count - 1);
}

export function groupThousands(text: string): string {
  const whole = text.search(/\D|$/);
  return text.slice(0, whole).replace(/\B(?=(\d{3})+$)/g, ',') + text.slice(whole);
}
