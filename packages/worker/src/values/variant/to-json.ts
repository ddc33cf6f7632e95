// A variant as Spark prints it.
import { PartwiseError } from '#planner/errors';
import { decimalText } from '#planner/literals/decimal';
import { doubleText, floatText } from '#planner/literals/number-text';
import { dateText, timestampText, twoDigits } from '#planner/literals/time/datetime-text';
import { secondsOf, type Zone, zoneOf } from '#planner/literals/time/zone';
import type { Long } from '#planner/types/value';
import { asBuffer, copyBytes, decodeUtf8, writeUtf8 } from '../../columns/utf8.js';
import { grow } from '../../memory/grow.js';
import { writeScaled } from '../digits.js';
import { quoteText } from '../json/quote-text.js';
import {
  booleanAt,
  contentStart,
  floatingAt,
  Kind,
  keyIdAt,
  keyStart,
  kindAt,
  longAt,
  memberAt,
  memberCount,
  scaleAt,
  unscaledAt,
  valueEnd,
  valueStart,
} from './encoding.js';

/** A variant's own text has its timestamps in UTC. Only casts and writers pass another zone. */
export const variantText = (bytes: Uint8Array) => jsonAt(bytes, 0, valueStart(bytes, 0), zoneOf('UTC'));

export function jsonAt(bytes: Uint8Array, root: number, at: number, zone: Zone): string {
  const printer = new VariantPrinter(zone);
  printer.print(bytes, root, at);
  return decodeUtf8(printer.text, 0, printer.length);
}

const [QUOTE, BACKSLASH, COMMA, COLON, POINT, ZERO, OPEN_OBJECT, OPEN_ARRAY] = Buffer.from('"\\,:.0{[');
/** A sign, a zero, a point and 38 places. */
const NUMBER_BYTES = 41;
/** Many objects may share one long key, so the text of even a small variant has no bound of its own. */
const MAX_TEXT_BYTES = 2 ** 28;

const digits = new Uint8Array(NUMBER_BYTES);

/** Appends JSON to the first `length` of `text`. Plain strings and the usual numbers make no JavaScript string. */
export class VariantPrinter {
  text = new Uint8Array(0);
  length = 0;

  constructor(private readonly zone: Zone) {}

  print(bytes: Uint8Array, root: number, at: number): void {
    const kind = kindAt(bytes, at);
    if (kind >= Kind.Object) {
      const opener = kind === Kind.Object ? OPEN_OBJECT : OPEN_ARRAY;
      this.push(opener);
      for (let i = 0, count = memberCount(bytes, at); i < count; i++) {
        if (i > 0) this.push(COMMA);
        if (kind === Kind.Object) {
          const id = keyIdAt(bytes, at, i);
          this.quote(bytes, keyStart(bytes, root, id), keyStart(bytes, root, id + 1));
          this.push(COLON);
        }
        this.print(bytes, root, memberAt(bytes, at, i));
      }
      this.push(opener + 2);
    } else if (kind === Kind.String) this.quote(bytes, contentStart(bytes, at), valueEnd(bytes, at));
    else {
      const whole = kind === Kind.Integer ? longAt(bytes, at) : kind === Kind.Decimal ? unscaledAt(bytes, at) : null;
      if (typeof whole === 'number') this.number(whole, kind === Kind.Decimal ? scaleAt(bytes, at) : 0);
      else {
        const text = scalarText(bytes, at, this.zone);
        this.append(isBare(bytes, at) ? text : quoteText(text));
      }
    }
  }

  private number(unscaled: number, scale: number): void {
    let end = writeScaled(unscaled, scale, digits);
    if (scale > 0) while (digits[end - 1] === ZERO) end--;
    if (digits[end - 1] === POINT) end--;
    copyBytes(digits, 0, end, this.reserve(end), this.length);
    this.length += end;
  }

  private quote(bytes: Uint8Array, start: number, end: number): void {
    const text = this.reserve(end - start + 2);
    let out = this.length;
    text[out++] = QUOTE;
    for (let at = start; at < end; at++) {
      const byte = bytes[at];
      if (byte < 0x20 || byte === QUOTE || byte === BACKSLASH) {
        this.append(quoteText(decodeUtf8(bytes, start, end)));
        return;
      }
      text[out++] = byte;
    }
    text[out] = QUOTE;
    this.length = out + 1;
  }

  private append(text: string): void {
    this.length = writeUtf8(text, this.reserve(3 * text.length), this.length);
  }

  private push(byte: number): void {
    this.reserve(1)[this.length++] = byte;
  }

  private reserve(size: number): Uint8Array {
    if (this.length + size <= this.text.length) return this.text;
    if (this.length > MAX_TEXT_BYTES)
      throw new PartwiseError(
        'EXCEED_LIMIT_LENGTH',
        `The JSON of some variants would pass ${MAX_TEXT_BYTES / 2 ** 20} MB.`,
      );
    this.text = grow(this.text, this.length + size + NUMBER_BYTES);
    return this.text;
  }
}

/** Whether JSON has a spelling for the scalar other than a string. */
export function isBare(bytes: Uint8Array, at: number): boolean {
  const kind = kindAt(bytes, at);
  return kind === Kind.Double || kind === Kind.Float ? Number.isFinite(floatingAt(bytes, at)) : kind <= Kind.Decimal;
}

export function scalarText(bytes: Uint8Array, at: number, zone: Zone): string {
  switch (kindAt(bytes, at)) {
    case Kind.Boolean:
      return String(booleanAt(bytes, at));
    case Kind.Integer:
      return String(longAt(bytes, at));
    case Kind.Double:
      return doubleText(floatingAt(bytes, at));
    case Kind.Float:
      return floatText(floatingAt(bytes, at));
    case Kind.Decimal: {
      const text = decimalText(unscaledAt(bytes, at), scaleAt(bytes, at));
      return scaleAt(bytes, at) > 0 ? text.replace(/\.?0+$/, '') : text;
    }
    case Kind.Date:
      return dateText(Number(longAt(bytes, at)));
    case Kind.Timestamp:
      return instantText(longAt(bytes, at), zone);
    case Kind.LocalTimestamp:
      return timestampText(longAt(bytes, at));
    case Kind.Time:
      return timestampText(longAt(bytes, at)).split(' ')[1];
    case Kind.Binary:
      return asBuffer(bytes).toString('base64', contentStart(bytes, at), valueEnd(bytes, at));
    case Kind.String:
      return decodeUtf8(bytes, contentStart(bytes, at), valueEnd(bytes, at));
    case Kind.Uuid:
      return asBuffer(bytes)
        .toString('hex', at + 1, at + 17)
        .replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
    default:
      return 'null';
  }
}

function instantText(instant: Long, zone: Zone): string {
  const minutes = Math.trunc(zone.offsetAt(secondsOf(instant)) / 60);
  const offset = `${twoDigits(Math.floor(Math.abs(minutes) / 60))}:${twoDigits(Math.abs(minutes) % 60)}`;
  return timestampText(zone.toLocal(instant)) + (minutes < 0 ? '-' : '+') + offset;
}
