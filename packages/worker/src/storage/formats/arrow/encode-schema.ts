// Slot and type numbers are those of Arrow's Schema.fbs.

import { PartwiseError } from '#planner/errors';
import { BINARY, type DataType, entryType, type Schema, typeName } from '#planner/types/data-type';
import { VARIANT_NOTES } from './arrow-type.js';
import { byte, int16, int32, type TableValue, table } from './build-flatbuffer.js';

const MICROSECOND = int16(2);

/** Every field may be NULL, but for a map's entries and keys, which Arrow does not allow to be. */
export const schemaTable = (schema: Schema): TableValue =>
  table(
    undefined,
    schema.map(({ name, type }) => fieldTable(name, type, true)),
  );

function fieldTable(
  name: string,
  type: DataType,
  nullable: boolean,
  children = childTables(type),
  note: readonly string[] | undefined = type.kind === 'variant' ? VARIANT_NOTES.arrow : undefined,
): TableValue {
  const [id, parameters] = typeTable(type);
  return table(
    name,
    byte(nullable ? 1 : 0),
    byte(id),
    parameters,
    undefined,
    children,
    ...(note ? [[table(...note)]] : []),
  );
}

function childTables(type: DataType): TableValue[] {
  if (type.kind === 'array') return [fieldTable('item', type.element, true)];
  if (type.kind === 'struct') return type.fields.map((each) => fieldTable(each.name, each.type, true));
  if (type.kind === 'variant')
    return [fieldTable('value', BINARY, false), fieldTable('metadata', BINARY, false, [], VARIANT_NOTES.spark)];
  if (type.kind !== 'map') return [];
  const pair = [fieldTable('key', type.key, false), fieldTable('value', type.value, true)];
  return [fieldTable('entries', entryType(type), false, pair)];
}

const integer = (bits: number): [number, TableValue] => [2, table(int32(bits), byte(1))];

function typeTable(type: DataType): [id: number, parameters: TableValue] {
  switch (type.kind) {
    case 'void':
      return [1, table()];
    case 'tinyint':
      return integer(8);
    case 'smallint':
      return integer(16);
    case 'int':
      return integer(32);
    case 'bigint':
      return integer(64);
    case 'float':
      return [3, table(int16(1))];
    case 'double':
      return [3, table(int16(2))];
    case 'binary':
      return [4, table()];
    case 'string':
      return [5, table()];
    case 'boolean':
      return [6, table()];
    case 'decimal':
      return [7, table(int32(type.precision), int32(type.scale), int32(128))];
    case 'date':
      return [8, table(int16(0))];
    case 'timestamp':
      return [10, table(MICROSECOND, 'UTC')];
    case 'timestamp_ntz':
      return [10, table(MICROSECOND)];
    case 'yearMonthInterval':
      return [11, table(int16(0))];
    case 'calendarInterval':
      return [11, table(int16(2))];
    case 'array':
      return [12, table()];
    case 'struct':
    case 'variant':
      return [13, table()];
    case 'map':
      return [17, table()];
    case 'dayTimeInterval':
      return [18, table(MICROSECOND)];
    case 'unreadable':
      throw new PartwiseError('UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE', `A ${typeName(type)} cannot be written.`);
  }
}
