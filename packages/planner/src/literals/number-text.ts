// Numbers and booleans to and from text, as Java writes them and Spark's casts read them.

import { fitsInt64, type Long, toLong } from '../types/value.js';
import { parseScaledNumber } from './decimal.js';

/** As Java's `Double.toString`: the shortest digits that read back, with an exponent outside 0.001 to 10^7. */
export function doubleText(x: number): string {
  const size = Math.abs(x);
  if (size >= 1e-3 && size < 1e7) return Number.isInteger(x) ? `${x}.0` : String(x);
  if (x === 0) return 1 / x < 0 ? '-0.0' : '0.0';
  if (!Number.isFinite(x)) return String(x);
  const shortest = x.toExponential();
  // Java always writes two digits, and takes the nearest two: 4.9E-324, not 5.0E-324.
  return (shortest.includes('.') ? shortest : x.toExponential(1)).replace(/e\+?/, 'E');
}

/** The double that has a float's shortest digits: 0.1 for the float nearest to 0.1. */
function shortestOfFloat(x: number): number {
  if (x === 0 || !Number.isFinite(x)) return x;
  // More numbers round to a power of two from above than from below, so the middle of them is not the float itself.
  const middle = Number.isInteger(Math.log2(Math.abs(x))) ? x * (1 + 2 ** -26) : x;
  // A normal float with fewer than six digits shows them, padded with zeros, at six.
  for (let digits = Math.abs(x) < 1.2e-38 ? 2 : 6; ; digits++) {
    const nearest = Number(x.toPrecision(digits));
    if (Math.fround(nearest) === x) return evenOfTie(x, digits) ?? nearest;
    const above = middle === x ? nearest : Number(middle.toPrecision(digits));
    if (Math.fround(above) === x) return above;
  }
}

/** Halfway between two spellings, JavaScript takes the larger and Java the even one. */
function evenOfTie(x: number, digits: number): number | undefined {
  const longer = x.toExponential(digits);
  if (!/[02468]5e/.test(longer) || Number(longer) !== x) return undefined;
  const even = Number(longer.replace('5e', 'e'));
  return Math.fround(even) === x ? even : undefined;
}

export const floatText = (x: number): string => doubleText(shortestOfFloat(x));

/** Takes off the spaces and control characters at both ends, as Spark's casts do. */
export function trimBlanks(text: string): string {
  let start = 0;
  let end = text.length;
  while (start < end && isBlank(text.charCodeAt(start))) start++;
  while (end > start && isBlank(text.charCodeAt(end - 1))) end--;
  return text.slice(start, end);
}

const isBlank = (unit: number) => unit <= 0x20 || unit === 0x7f;

export function parseDouble(text: string): number | null {
  const trimmed = trimBlanks(text);
  const plain = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?)[fd]?$/i.exec(trimmed);
  if (plain) return Number(plain[1]);
  const sign = trimmed.startsWith('-') ? -1 : 1;
  if (/^[+-]?inf(inity)?$/i.test(trimmed)) return sign * Infinity;
  if (/^nan$/i.test(trimmed) || /^[+-]NaN$/.test(trimmed)) return NaN;
  const hex = /^[+-]?0x(?=\.?[\da-f])([\da-f]*)(?:\.([\da-f]*))?p([+-]?\d+)[fd]?$/i.exec(trimmed);
  if (!hex) return null;
  const [, whole, fraction = '', exponent] = hex;
  const digits = Number(`0x${whole}${fraction}`);
  const shift = digits === 0 ? 0 : Number(exponent) - 4 * fraction.length;
  // In two steps, since the power alone may be out of range when the product is not.
  return sign * digits * 2 ** Math.trunc(shift / 2) * 2 ** (shift - Math.trunc(shift / 2));
}

/** Rounding to a double and then to a float errs if the double lands halfway between two floats: the digits decide. */
export function parseFloat32(text: string): number | null {
  const double = parseDouble(text);
  if (double === null) return null;
  const near = Math.fround(double);
  const far = 2 * double - near;
  if (near === double || !Number.isFinite(near) || Math.fround(far) !== far) return near;
  const written = parseScaledNumber(trimBlanks(text).replace(/[fd]$/i, ''));
  if (!written) return near;
  // Both sides are made whole: the midpoint of two floats is a multiple of 2^-150.
  const [up, down] = [-written.scale, written.scale].map((exponent) => 10n ** BigInt(Math.max(exponent, 0)));
  const excess = ((BigInt(written.digits) * up) << 150n) - BigInt(double * 2 ** 150) * down;
  return excess === 0n ? near : excess > 0n ? Math.max(near, far) : Math.min(near, far);
}

/** A 64-bit integer. With `dropFraction`, as outside ANSI mode, `1.9` reads as 1. */
export function parseInteger(text: string, dropFraction = false): Long | null {
  const match = /^([+-]?)(?=[\d.])(\d*)(\.\d*)?$/.exec(trimBlanks(text));
  if (!match || (match[3] !== undefined && !dropFraction)) return null;
  const digits = match[2].replace(/^0+/, '') || '0';
  if (digits.length <= 15) return Number(match[1] + digits) + 0;
  if (digits.length > 19) return null;
  const value = toLong(BigInt(match[1] + digits));
  return fitsInt64(value) ? value : null;
}

export function parseBoolean(text: string): boolean | null {
  const word = trimBlanks(text);
  return /^(t|true|y|yes|1)$/i.test(word) ? true : /^(f|false|n|no|0)$/i.test(word) ? false : null;
}
