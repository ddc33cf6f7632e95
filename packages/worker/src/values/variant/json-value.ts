import { decimalToDouble } from '#planner/literals/decimal';
import { zoneOf } from '#planner/literals/time/zone';
import { Kind, keyAt, kindAt, longAt, memberAt, memberCount, scaleAt, unscaledAt, valueStart } from './encoding.js';
import { isBare, scalarText } from './to-json.js';

/** The JavaScript value of a variant's JSON. `large` converts the integers that a number cannot hold. */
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
