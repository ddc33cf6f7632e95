import { type DataType, quoteIfNeeded } from '#planner/types/data-type';
import type { Value } from '#planner/types/value';
import { valueFormatter } from '#worker/entry/rows';

type Format = (value: Value) => string;

/** Writes values as SQL would, but that strings are quoted only inside a collection. */
export const cellFormatter = (type: DataType, timeZone: string): Format =>
  type.kind === 'string' ? valueFormatter(type, timeZone, 'show') : quotingFormatter(type, timeZone);

/** Unlike Spark's `show`, it names a struct's fields and tells `'NULL'` from `NULL`. */
function quotingFormatter(type: DataType, timeZone: string): Format {
  const inner = (child: DataType) => quotingFormatter(child, timeZone);
  const listing = (open: string, item: (value: Value, index: number) => string, close: string) => (value: Value) =>
    value === null ? 'NULL' : open + (value as readonly Value[]).map(item).join(', ') + close;
  switch (type.kind) {
    case 'string':
      return (value) => (value === null ? 'NULL' : `'${(value as string).replace(/['\\]/g, '\\$&')}'`);
    case 'array':
      return listing('[', inner(type.element), ']');
    case 'map': {
      const formats = [inner(type.key), inner(type.value)];
      return listing('{', (entry) => (entry as Value[]).map((part, i) => formats[i](part)).join(' -> '), '}');
    }
    case 'struct': {
      const formats = type.fields.map((field) => inner(field.type));
      return listing('{', (value, i) => `${quoteIfNeeded(type.fields[i].name)}: ${formats[i](value)}`, '}');
    }
    case 'void':
    case 'unreadable':
    case 'boolean':
    case 'tinyint':
    case 'smallint':
    case 'int':
    case 'bigint':
    case 'float':
    case 'double':
    case 'decimal':
    case 'binary':
    case 'variant':
    case 'date':
    case 'timestamp':
    case 'timestamp_ntz':
    case 'yearMonthInterval':
    case 'dayTimeInterval':
    case 'calendarInterval':
      return valueFormatter(type, timeZone, 'show');
  }
}
