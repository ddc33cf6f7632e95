import type { DataType } from '#planner/types/data-type';
import type { Value } from '#planner/types/value';
import { storageOf } from '../columns/column.js';
import { asBuffer } from '../columns/utf8.js';

export type Comparator = (a: Value, b: Value) => number;

/** Spark's order of doubles: NaN equals itself and is the greatest, and -0.0 equals 0.0. */
export const compareDoubles = (a: number, b: number) =>
  a < b ? -1 : a > b ? 1 : a === b ? 0 : Number(Number.isNaN(a)) - Number(Number.isNaN(b));

/** The order of the strings' UTF-8 bytes, in which surrogate pairs come after U+FFFF. */
export function compareStrings(a: string, b: string): number {
  const shared = Math.min(a.length, b.length);
  for (let i = 0; i < shared; i++) {
    const x = a.charCodeAt(i);
    const y = b.charCodeAt(i);
    if (x !== y) return (x >= 0xd800 && x < 0xe000 ? x + 0x2800 : x) - (y >= 0xd800 && y < 0xe000 ? y + 0x2800 : y);
  }
  return a.length - b.length;
}

/** Spark's ascending order of a type's values, with NULL first at every depth. */
export function comparatorOf(type: DataType): Comparator {
  const compare = comparatorOfPresent(type);
  return (a, b) => (a === null || b === null ? Number(b === null) - Number(a === null) : compare(a, b));
}

function comparatorOfPresent(type: DataType): Comparator {
  if (type.kind === 'string') return compareStrings as Comparator;
  if (type.kind === 'binary' || type.kind === 'variant') return Buffer.compare as Comparator;
  if (type.kind === 'double' || type.kind === 'float') return compareDoubles as Comparator;
  const storage = storageOf(type);
  if (storage.layout === 'list') {
    const element = comparatorOf(storage.element);
    return compareItems(() => element);
  }
  if (storage.layout === 'struct') {
    const fields = storage.fields.map((field) => comparatorOf(field.type));
    return compareItems((i) => fields[i]);
  }
  return (a, b) => (a === b ? 0 : (a as number) < (b as number) ? -1 : 1);
}

const compareItems = (comparatorAt: (index: number) => Comparator) =>
  ((a: readonly Value[], b: readonly Value[]) => {
    for (let i = 0; i < a.length && i < b.length; i++) {
      const order = comparatorAt(i)(a[i], b[i]);
      if (order !== 0) return order;
    }
    return a.length - b.length;
  }) as Comparator;

/** A key for a `Map` or `Set` that is the same for values of one type that Spark groups together. */
export function valueKey(value: Value): unknown {
  return value === null || typeof value !== 'object' ? value : keyText(value);
}

function keyText(value: Value): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (value instanceof Uint8Array) return `x${asBuffer(value).toString('hex')}`;
  return Array.isArray(value) ? `[${value.map(keyText).join()}]` : String(value);
}
