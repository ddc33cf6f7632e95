// The least and the greatest value of a page, a chunk or a file, by which readers skip them.
import { isUtf8 } from 'node:buffer';
import { type Long, toLong, type Value } from '#planner/types/value';
import { decodeUtf8 } from '../../../../columns/utf8.js';
import { asBytes } from '../../../../memory/heap-buffer.js';
import type { ColumnStatistics } from '../../writer.js';
import { CONVERTED, PHYSICAL } from '../footer.js';
import type { Order } from './loops.js';
import type { OutputLeaf } from './stored-schema.js';

type Bound = Long | Uint8Array;

/**
 * `none` where there are no values. `unknown` where there is a NaN: Parquet would have it left out of the bounds, and
 * Spark, for which it is above every number, would then skip rows that it should read.
 */
export type Bounds = 'none' | 'unknown' | { readonly min: Bound; readonly max: Bound; readonly isExact: boolean };

export interface Summary {
  readonly bounds: Bounds;
  readonly nullCount: number;
}

export const NO_VALUES: Summary = { bounds: 'none', nullCount: 0 };

export const ORDER_BYTES: Record<Order, number> = { Int32s: 4, Int64s: 8, Int128s: 16, Floats: 4, Doubles: 8 };
const MAX_BOUND_BYTES = 64;

const READERS: Record<Order, (bytes: Buffer, at: number) => Long> = {
  Int32s: (bytes, at) => bytes.readInt32LE(at),
  Int64s: (bytes, at) => toLong(bytes.readBigInt64LE(at)),
  Int128s: (bytes, at) => toLong((bytes.readBigInt64LE(at + 8) << 64n) | bytes.readBigUInt64LE(at)),
  Floats: (bytes, at) => bytes.readFloatLE(at),
  Doubles: (bytes, at) => bytes.readDoubleLE(at),
};

/** From what a loop of assembly/parquet-output/bounds.ts found. */
export function numberBounds(found: Buffer, order: Order): Bounds {
  const [min, max] = [READERS[order](found, 0), READERS[order](found, 16)];
  return Number.isNaN(min) ? 'unknown' : { min, max, isExact: true };
}

const continuesCharacter = (byte: number) => (byte & 0xc0) === 0x80;

/** Long bounds are cut between characters, and the upper one is then raised. */
export function stringBounds(least: Uint8Array, greatest: Uint8Array): Bounds {
  let minSize = Math.min(least.length, MAX_BOUND_BYTES);
  while (minSize > 0 && continuesCharacter(least[minSize])) minSize--;
  const min = Uint8Array.from(least.subarray(0, minSize));
  if (greatest.length <= MAX_BOUND_BYTES)
    return { min, max: Uint8Array.from(greatest), isExact: minSize === least.length };
  const last = greatest
    .subarray(0, MAX_BOUND_BYTES)
    .findLastIndex(
      (byte, at) => byte !== 0x7f && byte !== 0xbf && byte !== 0xff && !continuesCharacter(greatest[at + 1]),
    );
  if (last < 0) return 'unknown';
  const max = Uint8Array.from(greatest.subarray(0, last + 1));
  max[last]++;
  return { min, max, isExact: false };
}

export function unite(a: Summary, b: Summary): Summary {
  return { bounds: uniteBounds(a.bounds, b.bounds), nullCount: a.nullCount + b.nullCount };
}

function uniteBounds(a: Bounds, b: Bounds): Bounds {
  if (a === 'none' || b === 'unknown') return b;
  if (b === 'none' || a === 'unknown') return a;
  return {
    min: isLess(b.min, a.min) ? b.min : a.min,
    max: isLess(a.max, b.max) ? b.max : a.max,
    isExact: a.isExact && b.isExact,
  };
}

const isLess = (a: Bound, b: Bound) =>
  a instanceof Uint8Array ? Buffer.compare(a, b as Uint8Array) < 0 : a < (b as Long);

/** As the footer has them. The type INTERVAL has no order. */
export function encodeBounds(bounds: Bounds, leaf: OutputLeaf) {
  if (typeof bounds === 'string' || leaf.converted === CONVERTED.interval) return undefined;
  // The two zeros compare equal, so a bound that is one of them must take in both.
  const [min, max] = [bounds.min === 0 ? -0 : bounds.min, bounds.max === 0 ? 0 : bounds.max];
  return { min: encodeBound(min, leaf), max: encodeBound(max, leaf), isExact: bounds.isExact };
}

function encodeBound(bound: Bound, { physical, fixed }: OutputLeaf): Uint8Array {
  if (bound instanceof Uint8Array) return bound;
  if (physical === PHYSICAL.float) return asBytes(Float32Array.of(Number(bound)));
  if (physical === PHYSICAL.double) return asBytes(Float64Array.of(Number(bound)));
  const value = BigInt(bound);
  const bytes = new Uint8Array(Math.ceil(fixed?.width ?? 0));
  for (let at = 0; at < bytes.length; at++) bytes[at] = Number((value >> BigInt(8 * at)) & 255n);
  return physical === PHYSICAL.fixedBytes ? bytes.reverse() : bytes;
}

export function columnStatistics({ path, type }: OutputLeaf, { bounds, nullCount }: Summary): ColumnStatistics {
  const asValue = (bound: Bound): Value | undefined => {
    if (type.kind === 'boolean') return bound === 1;
    if (type.kind !== 'string') return bound;
    return isUtf8(bound as Uint8Array) ? decodeUtf8(bound as Uint8Array) : undefined;
  };
  return { path, nullCount, ...(typeof bounds !== 'string' && { min: asValue(bounds.min), max: asValue(bounds.max) }) };
}
