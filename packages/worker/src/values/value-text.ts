import { decimalText, scientificDecimalText } from '#planner/literals/decimal';
import { doubleText, floatText } from '#planner/literals/number-text';
import { dateText, timestampText } from '#planner/literals/time/datetime-text';
import {
  type CalendarInterval,
  calendarIntervalText,
  dayTimeIntervalText,
  yearMonthIntervalText,
} from '#planner/literals/time/format-interval';
import { zoneOf } from '#planner/literals/time/zone';
import type { DataType } from '#planner/types/data-type';
import type { Long, Value } from '#planner/types/value';
import /* defer */ * as variants from './variant/to-json.js';

/** `show` writes NULL in capitals and bytes in hexadecimal; `legacy` gives tiny decimals an exponent. */
export type TextStyle = 'cast' | 'legacy' | 'show';

/** Writes values of a type as Spark's cast to string does. */
export function valueFormatter(type: DataType, timeZone: string, style: TextStyle = 'cast'): (value: Value) => string {
  const format = presentFormatter(type, timeZone, style) as (value: Value) => string;
  const nullText = style === 'show' ? 'NULL' : 'null';
  return (value) => (value === null ? nullText : format(value));
}

function presentFormatter(type: DataType, timeZone: string, style: TextStyle): (value: never) => string {
  const inner = (child: DataType) => valueFormatter(child, timeZone, style);
  switch (type.kind) {
    case 'double':
      return doubleText;
    case 'float':
      return floatText;
    case 'decimal': {
      const format = style === 'legacy' ? scientificDecimalText : decimalText;
      return (unscaled: Long) => format(unscaled, type.scale);
    }
    case 'binary': {
      if (style === 'show') return (bytes: Uint8Array) => `[${Array.from(bytes, hexByte).join(' ')}]`;
      const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
      return (bytes: Uint8Array) => decoder.decode(bytes);
    }
    case 'variant':
      return (bytes: Uint8Array) => variants.variantText(bytes);
    case 'date':
      return dateText;
    case 'timestamp': {
      const zone = zoneOf(timeZone);
      return (instant: Long) => timestampText(zone.toLocal(instant));
    }
    case 'timestamp_ntz':
      return (local: Long) => timestampText(local);
    case 'yearMonthInterval':
      return (months: number) => yearMonthIntervalText(months, type);
    case 'dayTimeInterval':
      return (micros: Long) => dayTimeIntervalText(micros, type);
    case 'calendarInterval':
      return (interval: CalendarInterval) => calendarIntervalText(interval);
    case 'array': {
      const element = inner(type.element);
      return (elements: readonly Value[]) => `[${elements.map(element).join(', ')}]`;
    }
    case 'map': {
      const [key, value] = [inner(type.key), inner(type.value)];
      return (entries: readonly (readonly Value[])[]) =>
        `{${entries.map((entry) => `${key(entry[0])} -> ${value(entry[1])}`).join(', ')}}`;
    }
    case 'struct': {
      const formats = type.fields.map((field) => inner(field.type));
      return (fields: readonly Value[]) => `{${formats.map((format, i) => format(fields[i])).join(', ')}}`;
    }
    case 'void':
    case 'unreadable':
    case 'boolean':
    case 'tinyint':
    case 'smallint':
    case 'int':
    case 'bigint':
    case 'string':
      return String;
  }
}

const hexByte = (byte: number) => byte.toString(16).toUpperCase().padStart(2, '0');
