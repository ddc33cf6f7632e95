// Parquet has no annotation for Spark's intervals, so they are stored as integers and named in the footer: in Spark's
// way, which has both kinds, and in Arrow's for durations. Polars refuses a file whose Arrow schema has months.
import { containsType, type DataType, INT, type Schema, structType, typeName } from '#planner/types/data-type';
import { encodeUtf8 } from '../../../../columns/utf8.js';
import { encodeSchema } from '../../arrow/encode-message.js';
import { Struct } from '../thrift.js';
import { HINT_KEYS } from '../writer-types.js';

/** The footer's keys and values. */
export function intervalHints(schema: Schema): Struct[] {
  const row = structType(schema);
  if (!containsType(row, ({ kind }) => kind === 'dayTimeInterval' || kind === 'yearMonthInterval')) return [];
  const arrow = Buffer.concat(encodeSchema(schema.map(withPlainMonths)).pieces).toString('base64');
  return [pair(HINT_KEYS.spark, JSON.stringify(sparkJson(row))), pair(HINT_KEYS.arrow, arrow)];
}

const pair = (key: string, value: string) => new Struct().setBytes(1, encodeUtf8(key)).setBytes(2, encodeUtf8(value));

const withPlainMonths = (field: Schema[number]) => ({ ...field, type: plainMonths(field.type) });

function plainMonths(type: DataType): DataType {
  if (type.kind === 'array') return { ...type, element: plainMonths(type.element) };
  if (type.kind === 'map') return { ...type, key: plainMonths(type.key), value: plainMonths(type.value) };
  if (type.kind === 'struct') return structType(type.fields.map(withPlainMonths));
  return type.kind === 'yearMonthInterval' ? INT : type;
}

function sparkJson(type: DataType): unknown {
  if (type.kind === 'array') return { type: 'array', elementType: sparkJson(type.element), containsNull: true };
  if (type.kind === 'map')
    return { type: 'map', keyType: sparkJson(type.key), valueType: sparkJson(type.value), valueContainsNull: true };
  if (type.kind !== 'struct') return SPARK_NAMES[type.kind] ?? typeName(type);
  const fields = type.fields.map(({ name, type }) => ({ name, type: sparkJson(type), nullable: true, metadata: {} }));
  return { type: 'struct', fields };
}

const SPARK_NAMES: Partial<Record<DataType['kind'], string>> = {
  tinyint: 'byte',
  smallint: 'short',
  int: 'integer',
  bigint: 'long',
};
