import { arithmeticOverflow } from '#planner/literals/long-math';
import type { Long } from '#planner/types/value';
import { asBuffer, decodeUtf8, encodeUtf8 } from '../../../columns/utf8.js';

const MAX_UINT64 = 2n ** 64n - 1n;

/** A 64-bit integer read as unsigned. */
export const unsignedText = (n: Long, base: number) =>
  (n >= 0 ? n : BigInt.asUintN(64, BigInt(n))).toString(base).toUpperCase();

export const hexOfBytes = (bytes: Uint8Array) => asBuffer(bytes).toString('hex').toUpperCase();

export function unhex(digits: string): Uint8Array | null {
  if (/[^\da-f]/i.test(digits)) return null;
  return new Uint8Array(Buffer.from(digits.length % 2 === 1 ? `0${digits}` : digits, 'hex'));
}

const UUID_DIGITS = /^([\da-f]{8})-?([\da-f]{4})-?([\da-f]{4})-?([\da-f]{4})-?([\da-f]{12})$/i;

/** Any other text, and any other number of bytes, is cast as it is between string and binary. */
export const uuidBytes = (text: string) =>
  (UUID_DIGITS.test(text) && unhex(text.replaceAll('-', ''))) || encodeUtf8(text);

export const uuidText = (bytes: Uint8Array) =>
  bytes.length === 16 ? asBuffer(bytes).toString('hex').replace(UUID_DIGITS, '$1-$2-$3-$4-$5') : decodeUtf8(bytes);

/** Hive's rules: reading stops at the first character that is no digit, and a number too large is all ones. */
export function convertBase(text: string, from: number, to: number, raisesOnOverflow: boolean): string | null {
  const digits = text.replace(/^ +/, '');
  if (digits === '' || from < 2 || from > 36 || Math.abs(to) < 2 || Math.abs(to) > 36) return null;
  const hasMinus = digits.startsWith('-');
  let value = 0n;
  for (const character of hasMinus ? digits.slice(1) : digits) {
    const digit = Number.parseInt(character, from);
    if (Number.isNaN(digit)) break;
    value = value * BigInt(from) + BigInt(digit);
    if (value <= MAX_UINT64) continue;
    if (raisesOnOverflow) throw arithmeticOverflow(`conv('${text}')`);
    value = MAX_UINT64;
    break;
  }
  const signed = BigInt.asIntN(64, value);
  if (to > 0) return unsignedText(!hasMinus ? value : signed < 0n ? -1n : -signed, to);
  return (hasMinus || signed < 0n ? '-' : '') + unsignedText(signed < 0n ? -signed : signed, -to);
}
