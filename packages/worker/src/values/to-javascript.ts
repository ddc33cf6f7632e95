import { PartwiseError } from '#planner/errors';
import { decimalText } from '#planner/literals/decimal';
import { absLong, floorDivLong } from '#planner/literals/long-math';
import { daysOf, timeOfDay } from '#planner/literals/time/calendar';
import { dateText, fractionText, timestampText } from '#planner/literals/time/datetime-text';
import type { DataType, Schema } from '#planner/types/data-type';
import type { Long, Value } from '#planner/types/value';
import /* defer */ * as variants from './variant/json-value.js';

/** `number` refuses what a double cannot hold; `either` gives a bigint only then. */
export type Int64Style = 'number' | 'bigint' | 'either';

export type Converter = (value: Value) => unknown;

/** Turns values of a type into what programs see. There is no converter where that is the value itself. */
export function toJavaScript(type: DataType, int64: Int64Style): Converter | undefined {
  const convert = presentConverter(type, int64) as Converter | undefined;
  return convert && ((value) => (value === null ? null : convert(value)));
}

const same: Converter = (value) => value;

function presentConverter(type: DataType, int64: Int64Style): ((value: never) => unknown) | undefined {
  switch (type.kind) {
    case 'bigint':
      return { number: exactNumber, bigint: BigInt, either: undefined }[int64];
    case 'decimal':
      return (value: Long) => decimalText(value, type.scale);
    case 'variant':
      return (bytes: Uint8Array) => variants.jsonValueOf(bytes, int64 === 'number' ? exactNumber : same);
    case 'date':
      return dateText;
    case 'timestamp':
      return dateOf;
    case 'timestamp_ntz':
      return (value: Long) => timestampText(value, 'T');
    case 'yearMonthInterval':
      return (months: number) =>
        `${months < 0 ? '-' : ''}P${Math.trunc(Math.abs(months) / 12)}Y${Math.abs(months) % 12}M`;
    case 'dayTimeInterval':
      return isoDuration;
    case 'calendarInterval': {
      const micros = toJavaScript({ kind: 'bigint' }, int64) ?? same;
      return ([months, days, rest]: readonly Value[]) => ({ months, days, microseconds: micros(rest) });
    }
    case 'array': {
      const element = toJavaScript(type.element, int64);
      return element && ((elements: readonly Value[]) => elements.map(element));
    }
    case 'map': {
      const [key, value] = [toJavaScript(type.key, int64) ?? same, toJavaScript(type.value, int64) ?? same];
      return (pairs: readonly (readonly Value[])[]) => new Map(pairs.map((pair) => [key(pair[0]), value(pair[1])]));
    }
    case 'struct': {
      const { keys, blank } = objectShape(type.fields);
      const fields = type.fields.map((field) => toJavaScript(field.type, int64) ?? same);
      return (values: readonly Value[]) => {
        const object = { ...blank };
        for (let i = 0; i < keys.length; i++) object[keys[i]] = fields[i](values[i]);
        return object;
      };
    }
    case 'void':
    case 'unreadable':
    case 'boolean':
    case 'tinyint':
    case 'smallint':
    case 'int':
    case 'float':
    case 'double':
    case 'string':
    case 'binary':
      return undefined;
  }
}

/**
 * The keys of an object for these fields, where a repeated name becomes `name_1`, `name_2`. A spread copy of `blank`
 * owns every key already, so that assigning even to `__proto__` only sets a property.
 */
export function objectShape(fields: Schema): { keys: string[]; blank: Record<string, unknown> } {
  const names = new Set(fields.map(({ name }) => name));
  const used = new Set<string>();
  const keys = fields.map(({ name }) => {
    let key = name;
    for (let n = 1; used.has(key) || (key !== name && names.has(key)); n++) key = `${name}_${n}`;
    used.add(key);
    return key;
  });
  return { keys, blank: Object.fromEntries(keys.map((key) => [key, null])) };
}

function exactNumber(value: Long): number {
  if (typeof value === 'number') return value;
  throw new PartwiseError(
    'BIGINT_NOT_A_SAFE_NUMBER',
    `The bigint ${value} is beyond 2^53, so a number cannot hold it. Use collect({ int64: 'bigint' }) or toArrow().`,
  );
}

function dateOf(micros: Long): Date {
  const date = new Date(Number(floorDivLong(micros, 1000)));
  if (!Number.isNaN(date.getTime())) return date;
  const reason = `A Date cannot hold the timestamp ${timestampText(micros)} UTC. Cast it to a string, or use toArrow().`;
  throw new PartwiseError('DATETIME_OVERFLOW', reason);
}

function isoDuration(micros: Long): string {
  const length = absLong(micros);
  const time = timeOfDay(length);
  const seconds = Math.floor(time / 1e6);
  const clock = `${Math.floor(seconds / 3600)}H${Math.floor(seconds / 60) % 60}M${seconds % 60}${fractionText(time % 1e6)}S`;
  return `${micros < 0 ? '-' : ''}P${daysOf(length)}DT${clock}`;
}
