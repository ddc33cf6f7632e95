// Parquet's variant encoding. In a column, a variant is its metadata, which lists the keys, and then its value. Whatever
// comes from outside passes check.ts first, so nothing here looks at bounds. `root` is where the metadata starts.
import { floorDivLong } from '#planner/literals/long-math';
import type { Long } from '#planner/types/value';
import { bytesEqual, decodeUtf8 } from '../../columns/utf8.js';
import { readInt64, readInt128 } from '../../columns/words.js';

/** Spark's limits. */
export const MAX_VARIANT_BYTES = 128 * 2 ** 20;
export const MAX_VARIANT_DEPTH = 1000;

export const VERSION = 1;
/** JSON's `null`, as a `Value`. */
export const VARIANT_NULL = Uint8Array.of(VERSION, 0, 0, 0);

/** The low two bits of a value's first byte. */
// biome-ignore format: a list of names
export enum Basic { Primitive, ShortString, Object, Array }

/** The other six, for a primitive. */
// biome-ignore format: a list of names
export enum Primitive {
  Null, True, False, Int8, Int16, Int32, Int64, Double, Decimal4, Decimal8, Decimal16, Date, Timestamp, LocalTimestamp,
  Float, Binary, String, Time, NanoTimestamp, NanoLocalTimestamp, Uuid,
}

/** What a value is, whatever its width. */
// biome-ignore format: a list of names
export enum Kind {
  Null, Boolean, Integer, Double, Decimal, Date, Timestamp, LocalTimestamp, Float, Binary, String, Time, Uuid, Object, Array,
}

// biome-ignore format: a table
const KINDS = Uint8Array.of(
  Kind.Null, Kind.Boolean, Kind.Boolean, Kind.Integer, Kind.Integer, Kind.Integer, Kind.Integer, Kind.Double,
  Kind.Decimal, Kind.Decimal, Kind.Decimal, Kind.Date, Kind.Timestamp, Kind.LocalTimestamp, Kind.Float, Kind.Binary,
  Kind.String, Kind.Time, Kind.Timestamp, Kind.LocalTimestamp, Kind.Uuid,
);
/** The bytes of each primitive, with its first. Those of a string or binary follow. */
export const PRIMITIVE_SIZES = Uint8Array.of(1, 1, 1, 2, 3, 5, 9, 9, 6, 10, 18, 5, 9, 9, 5, 5, 5, 9, 9, 9, 17);

/** An unsigned number of 1 to 4 bytes. */
function unsignedAt(bytes: Uint8Array, at: number, size: number): number {
  if (size === 1) return bytes[at];
  const low = bytes[at] | (bytes[at + 1] << 8);
  return size === 2 ? low : size === 3 ? low | (bytes[at + 2] << 16) : wordAt(bytes, at) >>> 0;
}

const wordAt = (bytes: Uint8Array, at: number) =>
  bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);

const keyCount = (metadata: Uint8Array, root: number) => unsignedAt(metadata, root + 1, (metadata[root] >> 6) + 1);

/** Where the key of this number starts, and the one before it ends. */
export function keyStart(metadata: Uint8Array, root: number, id: number): number {
  const size = (metadata[root] >> 6) + 1;
  const text = root + 1 + (unsignedAt(metadata, root + 1, size) + 2) * size;
  return text + unsignedAt(metadata, root + 1 + (id + 1) * size, size);
}

export const valueStart = (bytes: Uint8Array, root: number) => keyStart(bytes, root, keyCount(bytes, root));

export function kindAt(bytes: Uint8Array, at: number): Kind {
  const basic = bytes[at] & 3;
  if (basic === Basic.Primitive) return KINDS[bytes[at] >> 2];
  return basic === Basic.ShortString ? Kind.String : basic === Basic.Object ? Kind.Object : Kind.Array;
}

// An object or array has a count, for an object the numbers of its keys, offsets, and then its members.

const countSize = (head: number) => (head & ((head & 3) === Basic.Object ? 0x40 : 0x10) ? 4 : 1);
const idSize = (head: number) => ((head & 3) === Basic.Object ? ((head >> 4) & 3) + 1 : 0);
const offsetSize = (head: number) => ((head >> 2) & 3) + 1;

export const memberCount = (bytes: Uint8Array, at: number) => unsignedAt(bytes, at + 1, countSize(bytes[at]));

/** Where a member starts. One past the last gives the end of them all. */
export function memberAt(bytes: Uint8Array, at: number, index: number): number {
  const head = bytes[at];
  const count = memberCount(bytes, at);
  const size = offsetSize(head);
  const offsets = at + 1 + countSize(head) + count * idSize(head);
  return offsets + (count + 1) * size + unsignedAt(bytes, offsets + index * size, size);
}

export function keyIdAt(bytes: Uint8Array, at: number, index: number): number {
  const size = idSize(bytes[at]);
  return unsignedAt(bytes, at + 1 + countSize(bytes[at]) + index * size, size);
}

export function keyAt(bytes: Uint8Array, root: number, at: number, index: number): string {
  const id = keyIdAt(bytes, at, index);
  return decodeUtf8(bytes, keyStart(bytes, root, id), keyStart(bytes, root, id + 1));
}

/** -1 unless the value is an object with this key. Writers disagree on the order of keys, so none is relied on. */
export function findField(bytes: Uint8Array, root: number, at: number, key: Uint8Array): number {
  const head = bytes[at];
  if ((head & 3) !== Basic.Object) return -1;
  const count = memberCount(bytes, at);
  const ids = at + 1 + countSize(head);
  const size = idSize(head);
  const width = (bytes[root] >> 6) + 1;
  const text = root + 1 + (keyCount(bytes, root) + 2) * width;
  for (let i = 0; i < count; i++) {
    const entry = root + 1 + (unsignedAt(bytes, ids + i * size, size) + 1) * width;
    const start = text + unsignedAt(bytes, entry, width);
    if (bytesEqual(bytes, start, text + unsignedAt(bytes, entry + width, width), key, 0, key.length))
      return memberAt(bytes, at, i);
  }
  return -1;
}

/** -1 unless the value is an array that long. */
export const findElement = (bytes: Uint8Array, at: number, index: number) =>
  (bytes[at] & 3) === Basic.Array && index < memberCount(bytes, at) ? memberAt(bytes, at, index) : -1;

/** Of a string or binary. */
export const contentStart = (bytes: Uint8Array, at: number) => at + ((bytes[at] & 3) === Basic.ShortString ? 1 : 5);

export function valueEnd(bytes: Uint8Array, at: number): number {
  const basic = bytes[at] & 3;
  const rest = bytes[at] >> 2;
  if (basic === Basic.ShortString) return at + 1 + rest;
  if (basic !== Basic.Primitive) return memberAt(bytes, at, memberCount(bytes, at));
  const hasContent = rest === Primitive.Binary || rest === Primitive.String;
  return at + PRIMITIVE_SIZES[rest] + (hasContent ? unsignedAt(bytes, at + 1, 4) : 0);
}

const words = new Int32Array(4);
const [floats, doubles] = [new Float32Array(words.buffer), new Float64Array(words.buffer)];

function signedAt(bytes: Uint8Array, at: number, size: number): Long {
  if (size <= 4) return (unsignedAt(bytes, at, size) << (32 - 8 * size)) >> (32 - 8 * size);
  for (let i = 0; i < size >> 2; i++) words[i] = wordAt(bytes, at + 4 * i);
  return size === 8 ? readInt64(words, 0) : readInt128(words, 0);
}

export const booleanAt = (bytes: Uint8Array, at: number) => bytes[at] >> 2 === Primitive.True;

/** An integer, a date's days, or a time's microseconds. */
export function longAt(bytes: Uint8Array, at: number): Long {
  const type = bytes[at] >> 2;
  const value = signedAt(bytes, at + 1, PRIMITIVE_SIZES[type] - 1);
  return type >= Primitive.NanoTimestamp ? floorDivLong(value, 1000) : value;
}

export function floatingAt(bytes: Uint8Array, at: number): number {
  words[0] = wordAt(bytes, at + 1);
  if (bytes[at] >> 2 === Primitive.Float) return floats[0];
  words[1] = wordAt(bytes, at + 5);
  return doubles[0];
}

export const scaleAt = (bytes: Uint8Array, at: number) => bytes[at + 1];
export const unscaledAt = (bytes: Uint8Array, at: number) =>
  signedAt(bytes, at + 2, PRIMITIVE_SIZES[bytes[at] >> 2] - 2);
