import type { DataType } from '#planner/types/data-type';
import type { Value } from '#planner/types/value';
import { valueFormatter } from '../../../values/value-text.js';

/** What Java's `toString` gives for Spark's own form of a value. It shows in `format_string` and in JSON's keys. */
export function internalText(value: Value, type: DataType): string {
  if (value === null) return 'null';
  switch (type.kind) {
    case 'array':
      return `[${(value as Value[]).map((element) => internalText(element, type.element))}]`;
    case 'struct':
      return `[${type.fields.map((field, i) => internalText((value as Value[])[i], field.type))}]`;
    case 'map': {
      const side = (i: number, inner: DataType) => (value as Value[][]).map((entry) => internalText(entry[i], inner));
      return `keys: [${side(0, type.key)}], values: [${side(1, type.value)}]`;
    }
    case 'float':
    case 'double':
    case 'decimal':
    case 'binary':
    case 'variant':
    case 'calendarInterval':
      return valueFormatter(type, 'UTC', 'legacy')(value);
    case 'void':
    case 'unreadable':
    case 'boolean':
    case 'tinyint':
    case 'smallint':
    case 'int':
    case 'bigint':
    case 'string':
    case 'date':
    case 'timestamp':
    case 'timestamp_ntz':
    case 'yearMonthInterval':
    case 'dayTimeInterval':
      return String(value);
  }
}
