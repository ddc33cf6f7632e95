// A pull parser over UTF-8 bytes that accepts what Jackson does. JSON.parse would lose integers beyond 2^53.
import { bytesEqual, decodeUtf8 } from '../../../columns/utf8.js';
import type { FormatSettings } from './format-settings.js';

export type JsonKind = 'object' | 'array' | 'string' | 'integer' | 'real' | 'true' | 'false' | 'null';

/** Thrown for any fault of syntax. It is made once, since a column may be full of them. */
export const MALFORMED = new SyntaxError('Malformed JSON');

const MAX_DEPTH = 1000;
const MAX_NUMBER_LENGTH = 1000;
const [QUOTE, APOSTROPHE, BACKSLASH, COMMA, COLON, MINUS, PLUS, POINT, SLASH, ZERO] = Buffer.from('"\'\\,:-+./0');
const [OPEN_OBJECT, CLOSE_OBJECT, OPEN_ARRAY, CLOSE_ARRAY] = Buffer.from('{}[]');
const ESCAPES = new Map(Object.entries({ b: '\b', f: '\f', n: '\n', r: '\r', t: '\t' }));
const KNOWN_ESCAPES = new Set(Buffer.from('"\'\\/bfnrt'));
const isWordByte = (byte: number) =>
  ((byte | 0x20) - 0x61) >>> 0 < 26 || (byte - ZERO) >>> 0 < 10 || byte === 0x5f || byte === 0x24 || byte > 0x7f;

export const dialectOf = (settings: FormatSettings) => ({
  comments: settings.flag('allowComments'),
  bareKeys: settings.flag('allowUnquotedFieldNames'),
  apostrophes: settings.flag('allowSingleQuotes', true),
  leadingZeros: settings.flag('allowNumericLeadingZeros'),
  nonNumbers: settings.flag('allowNonNumericNumbers', true),
  anyEscape: settings.flag('allowBackslashEscapingAnyCharacter'),
  controls: settings.flag('allowUnquotedControlChars'),
});

export class JsonReader {
  bytes: Uint8Array = new Uint8Array(0);
  /** Where the last scalar or key lies, without its quotes. */
  from = 0;
  to = 0;
  /** Whether those bytes are the text itself, with nothing to unescape. */
  isPlain = true;
  private at = 0;
  private end = 0;
  private depth = 0;

  constructor(private readonly dialect: ReturnType<typeof dialectOf>) {}

  /** Says whether there is anything but blanks. Whatever follows the first value is never looked at. */
  open(bytes: Uint8Array, start: number, end: number): boolean {
    this.bytes = bytes;
    this.at = start;
    this.end = end;
    this.depth = 0;
    return this.peek() >= 0;
  }

  /** Takes a scalar, or the bracket that opens an object or an array. */
  value(): JsonKind {
    const byte = this.peek();
    if (byte === QUOTE || byte === APOSTROPHE) return this.string(byte);
    if (byte !== OPEN_OBJECT && byte !== OPEN_ARRAY) return this.number() ?? this.word();
    if (++this.depth > MAX_DEPTH) throw MALFORMED;
    this.at++;
    return byte === OPEN_OBJECT ? 'object' : 'array';
  }

  /** Moves to an array's element of this index, or past its end. */
  hasElement(index: number): boolean {
    return this.hasItem(index, CLOSE_ARRAY);
  }

  /** Takes the key of an object's field of this index, or moves past its end. */
  hasField(index: number): boolean {
    if (!this.hasItem(index, CLOSE_OBJECT)) return false;
    const byte = this.peek();
    if (byte === QUOTE || byte === APOSTROPHE) this.string(byte);
    else if (!this.dialect.bareKeys || !this.takeWord(this.at)) throw MALFORMED;
    if (this.peek() !== COLON) throw MALFORMED;
    this.at++;
    return true;
  }

  /** Passes what is left of a value that `value` has begun. */
  skip(kind: JsonKind): void {
    if (kind === 'array') for (let i = 0; this.hasElement(i); i++) this.skip(this.value());
    else if (kind === 'object') for (let i = 0; this.hasField(i); i++) this.skip(this.value());
  }

  text(): string {
    const written = decodeUtf8(this.bytes, this.from, this.to);
    if (this.isPlain) return written;
    return written.replace(/\\(?:u(.{4})|(.))/gs, (_, hex, letter) =>
      hex ? String.fromCharCode(Number(`0x${hex}`)) : (ESCAPES.get(letter) ?? letter),
    );
  }

  textIs(expected: Uint8Array): boolean {
    if (this.isPlain) return bytesEqual(this.bytes, this.from, this.to, expected, 0, expected.length);
    return this.text() === decodeUtf8(expected);
  }

  /** The last number, as the nearest double. */
  real(): number {
    const { bytes, from, to } = this;
    let digits = 0;
    let divisor = 0;
    for (let at = bytes[from] === MINUS ? from + 1 : from; at < to; at++) {
      const digit = bytes[at] - ZERO;
      if (bytes[at] === POINT) divisor = 1;
      else if (digit >>> 0 > 9 || to - from > 15) return Number(this.text().replace('INF', 'Infinity'));
      else {
        digits = 10 * digits + digit;
        divisor *= 10;
      }
    }
    return (bytes[from] === MINUS ? -digits : digits) / (divisor || 1);
  }

  private hasItem(index: number, closer: number): boolean {
    const byte = this.peek();
    if (byte === closer) this.depth--;
    else if (index === 0) return true;
    else if (byte !== COMMA) throw MALFORMED;
    this.at++;
    return byte !== closer;
  }

  private peek(): number {
    for (const { bytes, end } = this; this.at < end; this.at++) {
      const byte = bytes[this.at];
      if (byte === SLASH && this.dialect.comments) this.passComment();
      else if (byte > 0x20 || (byte !== 0x20 && byte !== 10 && byte !== 13 && byte !== 9)) return byte;
    }
    return -1;
  }

  /** Stops on the comment's last byte. */
  private passComment(): void {
    const { bytes, end } = this;
    const isLine = bytes[++this.at] === SLASH;
    if (this.at >= end || (!isLine && bytes[this.at++] !== 0x2a)) throw MALFORMED;
    const isLast = (at: number) =>
      isLine ? bytes[at] === 10 || bytes[at] === 13 : bytes[at] === SLASH && bytes[at - 1] === 0x2a;
    do this.at++;
    while (this.at < end && !isLast(this.at));
  }

  private string(quote: number): JsonKind {
    const { bytes, end, dialect } = this;
    if (quote === APOSTROPHE && !dialect.apostrophes) throw MALFORMED;
    let at = this.at + 1;
    this.isPlain = true;
    for (; at < end && bytes[at] !== quote; at++) {
      if (bytes[at] < 0x20 && !dialect.controls) throw MALFORMED;
      if (bytes[at] !== BACKSLASH) continue;
      this.isPlain = false;
      const isValid =
        bytes[++at] === 0x75
          ? /^[\da-f]{4}$/i.test(decodeUtf8(bytes, at + 1, Math.min(at + 5, end)))
          : dialect.anyEscape || KNOWN_ESCAPES.has(bytes[at]);
      if (!isValid) throw MALFORMED;
    }
    if (at >= end) throw MALFORMED;
    this.mark(this.at + 1, at);
    this.at++;
    return 'string';
  }

  private number(): JsonKind | undefined {
    const { bytes, end } = this;
    const first = bytes[this.at] === MINUS ? this.at + 1 : this.at;
    if (first >= end || (bytes[first] - ZERO) >>> 0 > 9) return undefined;
    const whole = this.digitsFrom(first);
    let at = whole < end && bytes[whole] === POINT ? this.digitsFrom(whole + 1) : whole;
    if (at < end && (bytes[at] | 0x20) === 0x65) {
      at = this.digitsFrom(bytes[at + 1] === PLUS || bytes[at + 1] === MINUS ? at + 2 : at + 1);
    }
    const isPadded = bytes[first] === ZERO && whole > first + 1 && !this.dialect.leadingZeros;
    if (isPadded || at - first > MAX_NUMBER_LENGTH || (this.depth === 0 && at < end && bytes[at] > 0x20))
      throw MALFORMED;
    this.isPlain = true;
    this.mark(this.at, at);
    return at === whole ? 'integer' : 'real';
  }

  private digitsFrom(first: number): number {
    let at = first;
    while (at < this.end && (this.bytes[at] - ZERO) >>> 0 <= 9) at++;
    if (at === first) throw MALFORMED;
    return at;
  }

  private word(): JsonKind {
    const sign = this.bytes[this.at];
    if (!this.takeWord(sign === MINUS || sign === PLUS ? this.at + 1 : this.at)) throw MALFORMED;
    const word = this.text();
    if (word === 'true' || word === 'false' || word === 'null') return word;
    if (this.dialect.nonNumbers && NON_NUMBER.test(word)) return 'real';
    throw MALFORMED;
  }

  private takeWord(first: number): boolean {
    let at = first;
    while (at < this.end && isWordByte(this.bytes[at])) at++;
    this.isPlain = true;
    this.mark(this.at, at);
    return at > first;
  }

  private mark(from: number, to: number): void {
    this.from = from;
    this.to = to;
    this.at = to;
  }
}

export const NON_NUMBER = /^(?:NaN|[+-]INF|[+-]?Infinity)$/;

/** Gives `fallback` for malformed JSON. */
export function orIfMalformed<Result>(fallback: Result, error: unknown): Result {
  if (error === MALFORMED) return fallback;
  throw error;
}
