// Whether rows fit a table's columns, and which columns it must gain for them.
import { PartwiseError } from '#planner/errors';
import type { ColumnDefinition } from '#planner/plan/table-change';
import { commonType } from '#planner/types/coercion';
import {
  childTypes,
  type DataType,
  isNested,
  type Schema,
  type StructType,
  sameType,
  typeName,
} from '#planner/types/data-type';
import { nameFinder } from '../../formats/column-names.js';
import { type JsonField, type JsonType, metadataOf, typeOf } from './schema.js';

const JSON_NAMES: Readonly<Record<string, string>> = {
  tinyint: 'byte',
  smallint: 'short',
  int: 'integer',
  bigint: 'long',
};
const NOT_IN_DELTA = ['void', 'calendarInterval', 'yearMonthInterval', 'dayTimeInterval', 'unreadable'];

/** The fields with those added that only the rows have, which is an error unless `mayGrow`. New ones are nullable. */
export function fitFields(fields: readonly JsonField[], rows: Schema, mayGrow: boolean, parent = ''): JsonField[] {
  const fitted = [...fields];
  const find = nameFinder(fields);
  const seen = new Set<string>();
  for (const { name, type } of rows) {
    const [index, path] = [find(name), parent + name];
    if (seen.has(name.toLowerCase()))
      throw new PartwiseError('COLUMN_ALREADY_EXISTS', `The column ${path} is there twice. Rename one of them.`);
    seen.add(name.toLowerCase());
    if (index >= 0) fitted[index] = { ...fields[index], type: fitType(fields[index].type, type, mayGrow, path) };
    else if (mayGrow) fitted.push({ name, type: jsonTypeOf(type, path), nullable: true, metadata: {} });
    else
      throw new PartwiseError('DELTA_SCHEMA_MISMATCH', `The table has no column ${path}. To add it, set mergeSchema.`);
  }
  return fitted;
}

function fitType(json: JsonType, given: DataType, mayGrow: boolean, path: string): JsonType {
  if (given.kind === 'void') return json;
  const inside = (inner: JsonType, type: DataType, name: string) => fitType(inner, type, mayGrow, `${path}.${name}`);
  if (typeof json !== 'string') {
    if (json.type === 'struct' && given.kind === 'struct')
      return { ...json, fields: fitFields(json.fields, given.fields, mayGrow, `${path}.`) };
    if (json.type === 'array' && given.kind === 'array')
      return { ...json, elementType: inside(json.elementType, given.element, 'element') };
    if (json.type === 'map' && given.kind === 'map')
      return {
        ...json,
        keyType: inside(json.keyType, given.key, 'key'),
        valueType: inside(json.valueType, given.value, 'value'),
      };
  }
  const own = typeOf(json);
  const wider = isNested(own) ? undefined : commonType(own, given, true, false);
  if (wider && sameType(wider, own)) return json;
  const reason = `The column ${path} is ${typeName(own)} in the table, and ${typeName(given)} in the rows. Cast it, or set overwriteSchema.`;
  throw new PartwiseError('DELTA_FAILED_TO_MERGE_FIELDS', reason);
}

function jsonTypeOf(type: DataType, path: string): JsonType {
  if (NOT_IN_DELTA.includes(type.kind) || (type.kind === 'struct' && type.fields.length === 0)) {
    const reason = `A Delta table cannot hold ${path}, which has the type ${typeName(type)}. Cast it to another.`;
    throw new PartwiseError('UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE', reason);
  }
  if (type.kind === 'struct') return { type: 'struct', fields: fitFields([], type.fields, true, `${path}.`) };
  if (type.kind === 'array')
    return { type: 'array', elementType: jsonTypeOf(type.element, `${path}.element`), containsNull: true };
  if (type.kind !== 'map') return JSON_NAMES[type.kind] ?? typeName(type);
  const [keyType, valueType] = [jsonTypeOf(type.key, `${path}.key`), jsonTypeOf(type.value, `${path}.value`)];
  return { type: 'map', keyType, valueType, valueContainsNull: true };
}

/** New fields, with all that the columns declare. */
export const declaredFields = (columns: readonly ColumnDefinition[]) =>
  asDeclared(fitFields([], columns, true), columns);

const asDeclared = (fields: readonly JsonField[], columns: readonly ColumnDefinition[]): JsonField[] =>
  columns.map((column, i) => ({
    name: column.name,
    type: declaredType(fields[i].type, column.type),
    nullable: column.nullable,
    metadata: metadataOf(column),
  }));

function declaredType(json: JsonType, type: DataType): JsonType {
  if (typeof json === 'string') return json;
  if (json.type === 'struct') return { ...json, fields: asDeclared(json.fields, (type as StructType).fields) };
  const [first, second] = childTypes(type);
  if (json.type === 'array') return { ...json, elementType: declaredType(json.elementType, first) };
  return { ...json, keyType: declaredType(json.keyType, first), valueType: declaredType(json.valueType, second) };
}
