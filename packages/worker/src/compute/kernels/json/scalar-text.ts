import { PartwiseError } from '#planner/errors';
import { parseDecimal } from '#planner/literals/decimal';
import { parseCalendarInterval, parseDayTimeInterval, parseYearMonthInterval } from '#planner/literals/interval-text';
import type { DataType } from '#planner/types/data-type';
import type { Value } from '#planner/types/value';
import type { FormatSettings } from './format-settings.js';

const orNull = (parse: (text: string) => Value) => (text: string) => {
  try {
    return parse(text);
  } catch (error) {
    if (error instanceof PartwiseError) return null;
    throw error;
  }
};

/** Reads the types that JSON strings and CSV cells spell alike. Null means that the text does not fit. */
export function textParser(type: DataType, settings: FormatSettings): (text: string) => Value {
  switch (type.kind) {
    case 'date':
    case 'timestamp':
    case 'timestamp_ntz':
      return settings.datetimeParser(type.kind);
    case 'decimal':
      return (text) => (text === text.trim() ? parseDecimal(text.replaceAll(',', ''), type) : null);
    case 'yearMonthInterval':
      return orNull((text) => parseYearMonthInterval(text, type));
    case 'dayTimeInterval':
      return orNull((text) => parseDayTimeInterval(text, type));
    case 'calendarInterval':
      return orNull((text) => parseCalendarInterval(text).value);
    case 'void':
    case 'unreadable':
    case 'variant':
    case 'boolean':
    case 'tinyint':
    case 'smallint':
    case 'int':
    case 'bigint':
    case 'float':
    case 'double':
    case 'string':
    case 'binary':
    case 'array':
    case 'map':
    case 'struct':
      return () => null;
  }
}
