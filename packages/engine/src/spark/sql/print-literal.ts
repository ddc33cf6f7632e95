import { decimalText, digitCount } from '#planner/literals/decimal';
import { type DataType, quoteName, typeName } from '#planner/types/data-type';
import type { Long, Value } from '#planner/types/value';
import { valueFormatter } from '#worker/entry/rows';

const SUFFIXES: Readonly<Record<string, string>> = {
  tinyint: 'Y',
  smallint: 'S',
  int: '',
  bigint: 'L',
  float: 'F',
  double: 'D',
};

export const printName = (parts: readonly string[]) => parts.map(quoteName).join('.');
export const printNames = (names: readonly string[]) => names.map(quoteName).join(', ');

/** Spark would put a variable's value in the place of `${`, even inside quotes. */
export const printString = (text: string) =>
  `'${text.replace(/['\\]/g, '\\$&').replace(/\p{Cc}|\$(?=\{)/gu, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`)}'`;

/** SQL that Spark reads as this very value and type, under any settings. */
export function printLiteral(value: Value, type: DataType): string {
  const cast = (sql: string) => `CAST(${sql} AS ${typeName(type)})`;
  if (value === null) return type.kind === 'void' ? 'NULL' : cast('NULL');
  const text = () => valueFormatter(type, 'UTC')(value);
  const items = value as readonly Value[];
  switch (type.kind) {
    case 'string':
      return printString(value as string);
    case 'binary':
      return `X'${Buffer.from(value as Uint8Array).toString('hex')}'`;
    case 'variant':
      return `parse_json(${printString(text())})`;
    case 'float':
    case 'double': {
      if (!Number.isFinite(value)) return cast(`'${text()}'`);
      // Spark's parser refuses the usual spelling of the largest float, which is a little beyond it.
      return (text() + SUFFIXES[type.kind]).replace('3.4028235E38F', '3.4028234E38F');
    }
    case 'decimal': {
      const digits = `${decimalText(value as Long, type.scale)}BD`;
      return Math.max(digitCount(value as Long), type.scale) === type.precision ? digits : cast(digits);
    }
    case 'date':
    case 'timestamp_ntz':
      return `${type.kind.toUpperCase()} '${text()}'`;
    case 'timestamp':
      return `TIMESTAMP_LTZ '${text()}Z'`;
    case 'calendarInterval':
      return `make_interval(0, ${items[0]}, 0, ${items[1]}, 0, ${BigInt(items[2] as Long) / 60_000_000n}, ${decimalText(BigInt(items[2] as Long) % 60_000_000n, 6)}BD)`;
    case 'array':
      return items.length === 0
        ? cast('array()')
        : `array(${items.map((item) => printLiteral(item, type.element)).join(', ')})`;
    case 'map': {
      const entries = (items as Value[][]).map(
        ([key, item]) => `${printLiteral(key, type.key)}, ${printLiteral(item, type.value)}`,
      );
      return items.length === 0 ? cast('map()') : `map(${entries.join(', ')})`;
    }
    case 'struct':
      return `named_struct(${type.fields.map((each, i) => `${printString(each.name)}, ${printLiteral(items[i], each.type)}`).join(', ')})`;
    case 'void':
    case 'unreadable':
    case 'boolean':
    case 'tinyint':
    case 'smallint':
    case 'int':
    case 'bigint':
    case 'yearMonthInterval':
    case 'dayTimeInterval':
      return text() + (SUFFIXES[type.kind] ?? '');
  }
}
