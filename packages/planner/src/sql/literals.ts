import type { Origin } from '../errors.js';
import type { UnresolvedExpression } from '../plan/unresolved-expression.js';
import {
  BIGINT,
  BINARY,
  DATE,
  type DataType,
  DOUBLE,
  decimalType,
  FLOAT,
  INT,
  MAX_PRECISION,
  SMALLINT,
  STRING,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  TINYINT,
} from '../types/data-type.js';
import { toLong, type Value } from '../types/value.js';
import type { Cursor } from './cursor.js';
import type { Token } from './lexer.js';

export const literal = (type: DataType, value: Value, origin: Origin): UnresolvedExpression => ({
  kind: 'literal',
  type,
  value,
  origin,
});

const INTEGER_SUFFIXES: Readonly<Record<string, readonly [type: DataType, bits: number]>> = {
  Y: [TINYINT, 8],
  S: [SMALLINT, 16],
  L: [BIGINT, 64],
};

/** A number with its minus sign, which belongs to it so that `-2147483648` is an int. */
export function numberLiteral(cursor: Cursor): UnresolvedExpression {
  const first = cursor.peek();
  const sign = cursor.accept('-') ? '-' : '';
  if (cursor.peek().kind !== 'number') throw cursor.expected('a number');
  const written = sign + cursor.next().text.toUpperCase();
  const digits = written.replace(/[A-Z]+$/, '');
  const suffix = written.slice(digits.length);
  const origin = cursor.from(first);
  const outOfRange = (type: DataType) =>
    cursor.error('INVALID_NUMERIC_LITERAL_RANGE', `The number ${digits} is outside the range of ${type.kind}.`, first);

  if (suffix === 'F' || suffix === 'D' || (!suffix && digits.includes('E'))) {
    const [type, value] = suffix === 'F' ? [FLOAT, Math.fround(Number(digits))] : [DOUBLE, Number(digits)];
    if (!Number.isFinite(value)) throw outOfRange(type);
    return literal(type, value, origin);
  }
  if (suffix === 'BD' || digits.includes('.')) return decimalLiteral(cursor, digits, first);

  const rounded = Number(digits);
  const candidates = suffix ? [INTEGER_SUFFIXES[suffix]] : [[INT, 32] as const, INTEGER_SUFFIXES.L];
  if (Math.abs(rounded) <= 2 ** 63) {
    const value = BigInt(digits);
    const fitting = candidates.find(([, bits]) => BigInt.asIntN(bits, value) === value);
    if (fitting) return literal(fitting[0], toLong(value), origin);
  }
  if (suffix) throw outOfRange(candidates[0][0]);
  return decimalLiteral(cursor, digits, first);
}

export function wholeNumber(cursor: Cursor): number {
  if (!/^\d+$/.test(cursor.peek().text)) throw cursor.expected('a whole number');
  return Number(cursor.next().text);
}

function decimalLiteral(cursor: Cursor, written: string, first: Token): UnresolvedExpression {
  const [mantissa, exponent = '0'] = written.replace(/^-/, '').split('E');
  const [whole, fraction = ''] = mantissa.split('.');
  const digits = (whole + fraction).replace(/^0+/, '') || '0';
  const places = fraction.length - Number(exponent);
  const scale = Math.max(places, 0);
  const precision = Math.max(digits.length + scale - places, scale);
  if (!(precision <= MAX_PRECISION)) {
    const reason = `This number needs ${precision} digits, and a decimal holds at most ${MAX_PRECISION}.`;
    throw cursor.error('DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION', reason, first);
  }
  const unscaled = BigInt(digits + '0'.repeat(scale - places)) * (written.startsWith('-') ? -1n : 1n);
  return literal(decimalType(precision, scale), toLong(unscaled), cursor.from(first));
}

const ESCAPE = /\\(?:u([\da-fA-F]{4})|U([\da-fA-F]{8})|([01][0-7]{2})|([\s\S]))|''|""/g;
/** `\%` and `\_` keep their backslash, for LIKE. */
const ESCAPED: Readonly<Record<string, string>> = {
  0: '\0',
  b: '\b',
  n: '\n',
  r: '\r',
  t: '\t',
  Z: '\x1a',
  '%': '\\%',
  _: '\\_',
};

export function unquote({ text }: Token): string {
  const quote = text[0];
  if (quote === 'r' || quote === 'R') return text.slice(2, -1);
  return text.slice(1, -1).replace(ESCAPE, (match, unit?: string, point?: string, octal?: string, other?: string) => {
    if (other) return ESCAPED[other] ?? other;
    if (octal) return String.fromCharCode(Number.parseInt(octal, 8));
    const hex = unit ?? point;
    if (!hex) return match[0] === quote ? quote : match;
    const code = Number.parseInt(hex, 16);
    return code <= 0x10ffff ? String.fromCodePoint(code) : '?';
  });
}

/** The text of a string, or of several in a row. */
export function stringText(cursor: Cursor): string {
  if (cursor.peek().kind !== 'string') throw cursor.expected('a quoted string');
  let text = '';
  while (cursor.peek().kind === 'string') text += unquote(cursor.next());
  return text;
}

export function stringLiteral(cursor: Cursor): UnresolvedExpression {
  const first = cursor.peek();
  return literal(STRING, stringText(cursor), cursor.from(first));
}

const DATETIME_PREFIXES: Readonly<Record<string, DataType>> = {
  DATE,
  TIMESTAMP,
  TIMESTAMP_LTZ: TIMESTAMP,
  TIMESTAMP_NTZ,
};

/** `DATE '2024-01-31'` or `X'1F'`. */
export function typedLiteral(cursor: Cursor): UnresolvedExpression {
  if (cursor.at('TIME')) throw cursor.unsupported('the TIME type');
  const prefix = cursor.next();
  const text = stringText(cursor);
  const origin = cursor.from(prefix);
  const type = DATETIME_PREFIXES[prefix.key];
  if (type) return { kind: 'typedLiteral', type, text, origin };
  if (prefix.key !== 'X') {
    const reason = `${prefix.text} is not a type of literal: use DATE, TIMESTAMP, TIMESTAMP_NTZ, INTERVAL or X.`;
    throw cursor.error('UNSUPPORTED_TYPED_LITERAL', reason, prefix);
  }
  if (/[^\da-f]/i.test(text)) throw cursor.error('INVALID_TYPED_LITERAL', `'${text}' is not hexadecimal.`, prefix);
  const pairs = (text.length % 2 ? `0${text}` : text).match(/../g) ?? [];
  const bytes = Uint8Array.from(pairs, (pair) => Number.parseInt(pair, 16));
  return literal(BINARY, bytes, origin);
}
