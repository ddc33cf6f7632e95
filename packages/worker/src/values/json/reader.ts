// The parser of the JSON functions, and of whatever the fast path leaves of a file. It pulls tokens from UTF-8 bytes.
// JSON.parse would lose integers beyond 2^53.
import { bytesEqual, decodeUtf8 } from '../../columns/utf8.js';
import type { JsonDialect } from './dialect.js';

export type JsonKind = 'object' | 'array' | 'string' | 'integer' | 'real' | 'true' | 'false' | 'null';

/** Thrown for any fault of syntax. It is made once, since a column may be full of them. */
export const MALFORMED = new SyntaxError('Malformed JSON');

const MAX_NUMBER_LENGTH = 1000;
const [QUOTE, APOSTROPHE, BACKSLASH, COMMA, COLON, MINUS, PLUS, POINT, SLASH, ZERO] = Buffer.from('"\'\\,:-+./0');
const [OPEN_OBJECT, CLOSE_OBJECT, OPEN_ARRAY, CLOSE_ARRAY, OPEN_TUPLE, CLOSE_TUPLE] = Buffer.from('{}[]()');
const ESCAPES = new Map(Object.entries({ b: '\b', f: '\f', n: '\n', r: '\r', t: '\t' }));
/** The escapes that give a character by its number. */
const CODE = 'u[0-9a-fA-F]{4}';
const LAX_CODE = `${CODE}|x[0-9a-fA-F]{2}|U00(?:0[0-9a-fA-F]|10)[0-9a-fA-F]{4}`;
const [ESCAPE, LAX_ESCAPE] = [CODE, LAX_CODE].map((code) => new RegExp(`\\\\(${code}|.)`, 'gs'));
const [CODE_START, LAX_CODE_START] = [CODE, LAX_CODE].map((code) => new RegExp(`^(?:${code})`));
const KNOWN_ESCAPES = new Set(Buffer.from('"\'\\/bfnrt'));
const isWordByte = (byte: number) =>
  ((byte | 0x20) - 0x61) >>> 0 < 26 || (byte - ZERO) >>> 0 < 10 || byte === 0x5f || byte === 0x24 || byte > 0x7f;

export class JsonReader {
  bytes: Uint8Array = new Uint8Array(0);
  /** Where the last scalar or key lies, without its quotes. */
  from = 0;
  to = 0;
  /** Whether those bytes are the text itself, with nothing to unescape. */
  isPlain = true;
  /** The next byte to look at, which after `MALFORMED` is the one at fault. */
  at = 0;
  /** What should have come there. */
  expected = '';
  private end = 0;
  private depth = 0;
  /** For each depth, the byte that ends an array there. */
  private readonly closers: Uint8Array;

  constructor(private readonly dialect: JsonDialect) {
    this.closers = new Uint8Array(dialect.maxDepth + 1);
  }

  /** Says whether there is anything but blanks. Whatever follows the first value is never looked at. */
  open(bytes: Uint8Array, start: number, end: number): boolean {
    this.bytes = bytes;
    this.at = start;
    this.end = end;
    this.depth = 0;
    return this.hasMore();
  }

  hasMore(): boolean {
    return this.peek() >= 0;
  }

  /** Takes a scalar, or the bracket that opens an object or an array. */
  value(): JsonKind {
    const byte = this.peek();
    if (byte === QUOTE || byte === APOSTROPHE) return this.string(byte);
    const isTuple = byte === OPEN_TUPLE && this.dialect.isPython;
    if (byte !== OPEN_OBJECT && byte !== OPEN_ARRAY && !isTuple) return this.number() ?? this.word();
    const { maxDepth } = this.dialect;
    if (++this.depth > maxDepth) throw this.fault(`at most ${maxDepth} levels of nesting`);
    this.closers[this.depth] = isTuple ? CLOSE_TUPLE : CLOSE_ARRAY;
    this.at++;
    return byte === OPEN_OBJECT ? 'object' : 'array';
  }

  /** Moves to an array's element of this index, or past its end. */
  hasElement(index: number): boolean {
    const closer = this.closers[this.depth];
    if (!this.hasItem(index, closer)) return false;
    // Python writes a tuple of one as `(1,)`.
    return closer === CLOSE_ARRAY || this.hasItem(0, closer);
  }

  /** Takes the key of an object's field of this index, or moves past its end. */
  hasField(index: number): boolean {
    if (!this.hasItem(index, CLOSE_OBJECT)) return false;
    const byte = this.peek();
    if (byte === QUOTE || byte === APOSTROPHE) this.string(byte);
    else if (this.dialect.isPython) this.pythonKey();
    else if (!this.dialect.bareKeys || !this.takeWord(this.at)) throw this.fault('a name in double quotes');
    if (this.peek() !== COLON) throw this.fault("':'");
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
    return written.replace(this.dialect.isLax ? LAX_ESCAPE : ESCAPE, (_, code) =>
      code.length > 1 ? String.fromCodePoint(Number(`0x${code.slice(1)}`)) : (ESCAPES.get(code) ?? code),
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
    else if (byte !== COMMA) throw this.fault(closer === CLOSE_OBJECT ? "',' or '}'" : "',' or ']'");
    this.at++;
    return byte !== closer;
  }

  private fault(expected: string, at = this.at): SyntaxError {
    this.expected = expected;
    this.at = at;
    return MALFORMED;
  }

  private pythonKey(): void {
    const start = this.at;
    const kind = this.value();
    if (kind === 'null') throw this.fault('a name', start);
    this.skip(kind);
    this.isPlain = true;
    this.mark(start, this.at);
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
    if (this.at >= end || (!isLine && bytes[this.at++] !== 0x2a)) throw this.fault('a comment');
    const isLast = (at: number) =>
      isLine ? bytes[at] === 10 || bytes[at] === 13 : bytes[at] === SLASH && bytes[at - 1] === 0x2a;
    do this.at++;
    while (this.at < end && !isLast(this.at));
  }

  private string(quote: number): JsonKind {
    const { bytes, end, dialect } = this;
    if (quote === APOSTROPHE && !dialect.apostrophes) throw this.fault('double quotes');
    let at = this.at + 1;
    this.isPlain = true;
    for (; at < end && bytes[at] !== quote; at++) {
      if (bytes[at] < 0x20 && !dialect.controls) throw this.fault('a control character to be escaped', at);
      if (bytes[at] !== BACKSLASH) continue;
      this.isPlain = false;
      if (++at >= end || KNOWN_ESCAPES.has(bytes[at]) || (dialect.anyEscape && bytes[at] !== 0x75)) continue;
      const code = decodeUtf8(bytes, at, Math.min(at + 9, end));
      if (!(dialect.isLax ? LAX_CODE_START : CODE_START).test(code)) throw this.fault('a known escape', at - 1);
    }
    if (at >= end) throw this.fault('a closing quote', end);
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
      throw this.fault('a number');
    this.isPlain = true;
    this.mark(this.at, at);
    return at === whole ? 'integer' : 'real';
  }

  private digitsFrom(first: number): number {
    let at = first;
    while (at < this.end && (this.bytes[at] - ZERO) >>> 0 <= 9) at++;
    if (at === first) throw this.fault('a digit', at);
    return at;
  }

  private word(): JsonKind {
    const sign = this.peek();
    this.takeWord(sign === MINUS || sign === PLUS ? this.at + 1 : this.at);
    const { isLax, isPython, nonNumbers } = this.dialect;
    const written = this.text();
    const word = isLax ? written.toLowerCase() : written;
    if (word === 'true' || word === 'false' || word === 'null') return word;
    if (isPython && written === 'None') return 'null';
    if ((nonNumbers && NON_NUMBER.test(written)) || (isPython && /^(?:-?inf|nan)$/.test(written))) return 'real';
    throw this.fault('a value', this.from);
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
