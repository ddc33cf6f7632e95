// A variant as Spark prints it, and as the JavaScript value of that JSON.
import { decimalText, decimalToDouble } from '#planner/literals/decimal';
import { doubleText, floatText } from '#planner/literals/number-text';
import { dateText, timestampText, twoDigits } from '#planner/literals/time/datetime-text';
import { secondsOf, type Zone, zoneOf } from '#planner/literals/time/zone';
import type { Long } from '#planner/types/value';
import { asBuffer, decodeUtf8 } from '../../columns/utf8.js';
import { quoteText } from '../json/quote-text.js';
import {
  booleanAt,
  contentStart,
  floatingAt,
  Kind,
  keyAt,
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
export const variantText = (bytes: Uint8Array, timeZone = 'UTC') =>
  jsonAt(bytes, 0, valueStart(bytes, 0), zoneOf(timeZone));

export function jsonAt(bytes: Uint8Array, root: number, at: number, zone: Zone): string {
  const kind = kindAt(bytes, at);
  if (kind < Kind.Object) {
    const text = scalarText(bytes, at, zone);
    return isBare(bytes, at) ? text : quoteText(text);
  }
  let members = '';
  for (let i = 0, count = memberCount(bytes, at); i < count; i++) {
    if (i > 0) members += ',';
    if (kind === Kind.Object) members += `${quoteText(keyAt(bytes, root, at, i))}:`;
    members += jsonAt(bytes, root, memberAt(bytes, at, i), zone);
  }
  return kind === Kind.Object ? `{${members}}` : `[${members}]`;
}

/** Whether JSON has a spelling for the scalar other than a string. */
function isBare(bytes: Uint8Array, at: number): boolean {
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

/** `large` converts the integers that a number cannot hold. */
export function jsonValueOf(bytes: Uint8Array, large: (value: bigint) => unknown, at = valueStart(bytes, 0)): unknown {
  const kind = kindAt(bytes, at);
  if (kind >= Kind.Object) {
    const member = (i: number) => jsonValueOf(bytes, large, memberAt(bytes, at, i));
    const length = memberCount(bytes, at);
    if (kind === Kind.Array) return Array.from({ length }, (_, i) => member(i));
    return Object.fromEntries(Array.from({ length }, (_, i) => [keyAt(bytes, 0, at, i), member(i)]));
  }
  if (kind === Kind.Decimal && scaleAt(bytes, at) > 0)
    return decimalToDouble(unscaledAt(bytes, at), scaleAt(bytes, at));
  if (kind === Kind.Integer || kind === Kind.Decimal) {
    const whole = kind === Kind.Integer ? longAt(bytes, at) : unscaledAt(bytes, at);
    return typeof whole === 'number' ? whole : large(whole);
  }
  const text = scalarText(bytes, at, zoneOf('UTC'));
  return isBare(bytes, at) ? JSON.parse(text) : text;
}
