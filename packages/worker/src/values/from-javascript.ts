import { inspect, types } from 'node:util';
import { decimalFromDouble, fitsPrecision, parseDecimal } from '#planner/literals/decimal';
import { daysOf, MICROS_PER_DAY } from '#planner/literals/time/calendar';
import { parseDate, parseTimestamp, parseTimestampNtz } from '#planner/literals/time/datetime-text';
import { zoneOf } from '#planner/literals/time/zone';
import {
  BIGINT,
  type DataType,
  type Field,
  field,
  INT,
  MAX_PRECISION,
  type MapType,
  typeName,
} from '#planner/types/data-type';
import { addLong, fitsInt64, type Long, multiplyLong, toLong, type Value } from '#planner/types/value';
import { encodeUtf8 } from '../columns/utf8.js';
import /* defer */ * as variants from './variant/builder.js';
import /* defer */ * as encoding from './variant/encoding.js';

/** A program's value that is not of the type it should be. Whoever catches it knows where it came from. */
export class WrongValue extends Error {
  /** Where inside the outermost value, such as `.items[2]`. */
  path = '';
}

export type Reader = (value: unknown) => Value;
/** Gives null for a value that does not fit. */
type PresentReader = (value: NonNullable<unknown>) => Value;

const show = (value: unknown) => inspect(value, { depth: 1, maxArrayLength: 5, maxStringLength: 60, breakLength: 200 });

/** The reverse of `toJavaScript`. It checks every value: nothing is wrapped around, and no string passes for a number. */
export function fromJavaScript(type: DataType, nullable: boolean, timeZone: string): Reader {
  const read = presentReader(type, timeZone);
  return (value) => {
    const missing = value === null || value === undefined;
    const result = missing ? null : read(value);
    if (result !== null || (missing && nullable)) return result;
    throw new WrongValue(`${show(value)} is not a ${missing ? 'non-null' : 'valid'} ${typeName(type)}`);
  };
}

function presentReader(type: DataType, timeZone: string): PresentReader {
  switch (type.kind) {
    case 'boolean':
      return (value) => (typeof value === 'boolean' ? value : null);
    case 'tinyint':
    case 'smallint':
    case 'int':
      return smallInteger(2 ** { tinyint: 7, smallint: 15, int: 31 }[type.kind]);
    case 'bigint':
      return (value) => int64(integerOf(value));
    case 'float':
      return (value) => (typeof value === 'number' ? Math.fround(value) : null);
    case 'double':
      return (value) => (typeof value === 'number' ? value : null);
    case 'decimal':
      return (value) => {
        if (typeof value === 'number') return Number.isFinite(value) ? decimalFromDouble(value, type) : null;
        return typeof value === 'string' || typeof value === 'bigint' ? parseDecimal(String(value), type) : null;
      };
    case 'string':
      return (value) => (typeof value === 'string' ? value : null);
    case 'binary':
      return (value) => (types.isUint8Array(value) ? value : null);
    case 'variant': {
      const builder = new variants.VariantBuilder();
      return (value) => builder.build(() => appendJavaScript(builder, value));
    }
    case 'date':
      return (value) => {
        const micros = microsOf(value);
        return typeof value === 'string' ? parseDate(value) : micros === null ? null : daysOf(micros);
      };
    case 'timestamp':
      return (value) => (typeof value === 'string' ? parseTimestamp(value, zoneOf(timeZone)) : microsOf(value));
    case 'timestamp_ntz':
      return (value) => (typeof value === 'string' ? parseTimestampNtz(value) : microsOf(value));
    case 'yearMonthInterval':
      return (value) => (typeof value === 'string' ? monthsOf(value) : null);
    case 'dayTimeInterval':
      return (value) => (typeof value === 'string' ? durationOf(value) : null);
    case 'calendarInterval':
      return structReader(
        [field('months', INT, false), field('days', INT, false), field('microseconds', BIGINT, false)],
        timeZone,
      );
    case 'array': {
      const element = fromJavaScript(type.element, type.containsNull, timeZone);
      return (value) =>
        Array.isArray(value) || types.isTypedArray(value)
          ? Array.from(value as ArrayLike<unknown>, (each, i) => within(i, element, each))
          : null;
    }
    case 'map':
      return mapReader(type, timeZone);
    case 'struct':
      return structReader(type.fields, timeZone);
    case 'void':
    case 'unreadable':
      return () => null;
  }
}

/** What JSON has, and also bigints, Dates, bytes and Maps. */
function appendJavaScript(builder: variants.VariantBuilder, value: unknown): void {
  const [integer, micros] = [int64(integerOf(value)), microsOf(value)];
  if (value === null || value === undefined) builder.null();
  else if (typeof value === 'boolean') builder.boolean(value);
  else if (typeof value === 'string') builder.text(value);
  else if (integer !== null) builder.integer(integer);
  else if (typeof value === 'number') builder.floating(encoding.Primitive.Double, value);
  else if (typeof value === 'bigint' && fitsPrecision(value, MAX_PRECISION)) builder.decimal(value, 0);
  else if (micros !== null) builder.long(encoding.Primitive.Timestamp, micros);
  else if (types.isUint8Array(value)) builder.content(encoding.Primitive.Binary, value);
  else {
    const isArray = Array.isArray(value);
    const entries =
      isArray || types.isMap(value) ? value.entries() : isRecord(value) ? Object.entries(value) : undefined;
    if (!entries) throw new WrongValue(`${show(value)} is not a valid variant`);
    const mark = builder.open();
    for (const [key, member] of entries) {
      if (isArray) builder.element();
      else if (typeof key !== 'string') throw new WrongValue(`${show(value)} has a key that is not a string`);
      else if (member === undefined) continue;
      else builder.key(encodeUtf8(key));
      within(key as string | number, (each) => appendJavaScript(builder, each), member);
    }
    builder.close(mark, isArray ? encoding.Basic.Array : encoding.Basic.Object);
  }
}

function within<Result>(step: string | number, read: (value: unknown) => Result, value: unknown): Result {
  try {
    return read(value);
  } catch (error) {
    if (error instanceof WrongValue) error.path = (typeof step === 'number' ? `[${step}]` : `.${step}`) + error.path;
    throw error;
  }
}

/** A plain object or an instance of the program's own class, but no Date, Map or Promise. */
const isRecord = (value: unknown): value is Record<string, unknown> =>
  Object.prototype.toString.call(value) === '[object Object]';

/** Takes an object by its fields' names, or an array by their positions. */
function structReader(fields: readonly Field[], timeZone: string): PresentReader {
  const readers = fields.map(({ type, nullable }) => fromJavaScript(type, nullable, timeZone));
  return (value) => {
    if (Array.isArray(value)) {
      return value.length === fields.length ? fields.map(({ name }, i) => within(name, readers[i], value[i])) : null;
    }
    if (!isRecord(value)) return null;
    const own = (name: string) => (name in Object.prototype && !Object.hasOwn(value, name) ? null : value[name]);
    return fields.map(({ name }, i) => within(name, readers[i], own(name)));
  };
}

function mapReader(type: MapType, timeZone: string): PresentReader {
  const readKey = fromJavaScript(type.key, false, timeZone);
  const readValue = fromJavaScript(type.value, type.valueContainsNull, timeZone);
  return (value) => {
    const entries = types.isMap(value) ? [...value] : isRecord(value) ? Object.entries(value) : undefined;
    const pairs = entries?.map(([key, each], i) => [within(i, readKey, key), within(i, readValue, each)]);
    // Keys that JavaScript tells apart, such as two Dates of one time, may be equal here.
    const distinct = new Set(pairs?.map(([key]) => (typeof key === 'object' ? inspect(key, WHOLE) : key)));
    if (pairs && distinct.size < pairs.length) throw new WrongValue(`${show(value)} has equal keys`);
    return pairs ?? null;
  };
}

const WHOLE = { depth: null, maxArrayLength: null, maxStringLength: null };

const integerOf = (value: unknown): Long | null =>
  typeof value === 'bigint' ? toLong(value) : Number.isSafeInteger(value) ? (value as number) + 0 : null;

const int64 = (value: Long | null) => (value !== null && fitsInt64(value) ? value : null);

const smallInteger = (bound: number) => (value: unknown) => {
  const integer = integerOf(value);
  return integer !== null && integer >= -bound && integer < bound ? integer : null;
};

export const microsOf = (value: unknown): Long | null =>
  types.isDate(value) && !Number.isNaN(value.getTime()) ? multiplyLong(value.getTime(), 1000) : null;

function monthsOf(text: string): Value {
  const match = /^(-?)P(?=.)(?:(\d+)Y)?(?:(\d+)M)?$/.exec(text);
  return match && smallInteger(2 ** 31)((match[1] ? -1 : 1) * (12 * Number(match[2] ?? 0) + Number(match[3] ?? 0)));
}

function durationOf(text: string): Value {
  const match = /^(-?)P(?=.)(?:(\d+)D)?(?:T(?=.)(?:(\d+)H)?(?:(\d+)M)?(?:(\d+)(?:\.(\d{1,6}))?S)?)?$/.exec(text);
  if (!match) return null;
  const parts = [MICROS_PER_DAY, 3.6e9, 6e7, 1e6].map((unit, i) =>
    multiplyLong(toLong(BigInt(match[i + 2] ?? 0)), unit),
  );
  const micros = parts.reduce(addLong, Number((match[6] ?? '').padEnd(6, '0')));
  return int64(multiplyLong(micros, match[1] ? -1 : 1));
}
