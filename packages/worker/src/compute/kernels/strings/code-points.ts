// Moving through the bytes of a string by code point, and through those of a binary value by byte.
import type { DataType } from '#planner/types/data-type';

export interface Units {
  count(bytes: Uint8Array, start: number, end: number): number;
  /** The offset `count` units after `start`, or `end` if there are fewer. */
  skip(bytes: Uint8Array, start: number, end: number, count: number): number;
}

/** The bytes of the character that starts with `lead`. As in Spark, a byte that starts none is a character itself. */
export const widthOfCharacter = (lead: number) =>
  lead < 0xc2 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : lead < 0xf5 ? 4 : 1;

export function countCharacters(bytes: Uint8Array, start: number, end: number): number {
  let count = 0;
  for (let at = start; at < end; at += widthOfCharacter(bytes[at])) count++;
  return count;
}

export function skipCharacters(bytes: Uint8Array, start: number, end: number, count: number): number {
  if (count >= end - start) return end;
  let at = start;
  for (let left = count; left > 0 && at < end; left--) at += widthOfCharacter(bytes[at]);
  return Math.min(at, end);
}

const CHARACTERS: Units = { count: countCharacters, skip: skipCharacters };
const BYTES: Units = {
  count: (_, start, end) => end - start,
  skip: (_, start, end, count) => Math.min(start + Math.max(count, 0), end),
};

export const unitsOf = (type: DataType): Units => (type.kind === 'binary' ? BYTES : CHARACTERS);

/** Whether `part[from .. to)` lies in `bytes` at `at`, where there must be room for it. */
export function matchesAt(bytes: Uint8Array, at: number, part: Uint8Array, from: number, to: number): boolean {
  for (let i = from, j = at; i < to; i++, j++) if (part[i] !== bytes[j]) return false;
  return true;
}

/** The first offset of `part[from .. to)` in `bytes[start .. end)`, or -1. */
export function findBytes(
  bytes: Uint8Array,
  start: number,
  end: number,
  part: Uint8Array,
  from: number,
  to: number,
): number {
  if (from === to) return start;
  const first = part[from];
  for (let at = start, last = end - (to - from); at <= last; at++) {
    if (bytes[at] === first && matchesAt(bytes, at + 1, part, from + 1, to)) return at;
  }
  return -1;
}

/** A number that stands for the character at `at`: its bytes, side by side. */
export function packCharacter(bytes: Uint8Array, at: number, end: number): number {
  let packed = bytes[at];
  for (let i = at + 1, stop = Math.min(at + widthOfCharacter(packed), end); i < stop; i++)
    packed = (packed << 8) | bytes[i];
  return packed;
}

/** Where the character that ends at `at` starts. */
export function previousCharacter(bytes: Uint8Array, start: number, at: number): number {
  let first = at - 1;
  while (first > start && (bytes[first] & 0xc0) === 0x80) first--;
  return first;
}
