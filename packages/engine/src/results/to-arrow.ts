import type * as Arrow from 'apache-arrow';
import { type DataType, entryType, type Field, type Schema } from '#planner/types/data-type';
import { arrowValues, monthDayNanos, variantsAsText } from '#worker/entry/arrow';
import type { Batch, Column } from '#worker/entry/rows';
import type { Rows } from '../backend/backend.js';

let arrow: typeof Arrow;

/** apache-arrow is slow to load, and must be the ES module that the caller has, or `instanceof Table` would fail. */
export async function loadArrowConverter() {
  arrow ??= await import('apache-arrow');
  return { toTable, arrowSchema, toRecordBatch };
}

function toTable({ schema, batches }: Rows, timeZone: string): Arrow.Table {
  const converted = arrowSchema(schema, timeZone);
  return new arrow.Table(
    converted,
    batches.map((batch) => toRecordBatch(batch, converted)),
  );
}

const arrowSchema = (schema: Schema, timeZone: string) =>
  new arrow.Schema(schema.map((field) => arrowField(field, timeZone)));

/** The record batch shares the batch's buffers, but for booleans, short decimals and calendar intervals. */
function toRecordBatch({ length, columns }: Batch, schema: Arrow.Schema): Arrow.RecordBatch {
  const children = columns.map((column, i) => toData(column, schema.fields[i].type));
  const data = arrow.makeData({ type: new arrow.Struct(schema.fields), length, nullCount: 0, children });
  // The constructor matches fields by name, which gives columns of one name the same type.
  return Object.assign(new arrow.RecordBatch(new arrow.Schema(), undefined), { schema, data });
}

const arrowField = ({ name, type, nullable }: Field, timeZone: string) =>
  new arrow.Field(
    name,
    arrowType(type, timeZone),
    nullable,
    type.kind === 'variant' ? new Map([['ARROW:extension:name', 'arrow.json']]) : null,
  );

function arrowType(type: DataType, timeZone: string): Arrow.DataType {
  switch (type.kind) {
    case 'void':
    case 'unreadable':
      return new arrow.Null();
    case 'boolean':
      return new arrow.Bool();
    case 'tinyint':
      return new arrow.Int8();
    case 'smallint':
      return new arrow.Int16();
    case 'int':
      return new arrow.Int32();
    case 'bigint':
      return new arrow.Int64();
    case 'float':
      return new arrow.Float32();
    case 'double':
      return new arrow.Float64();
    case 'decimal':
      return new arrow.Decimal(type.scale, type.precision, 128);
    case 'string':
    case 'variant':
      return new arrow.Utf8();
    case 'binary':
      return new arrow.Binary();
    case 'date':
      return new arrow.DateDay();
    case 'timestamp':
      return new arrow.TimestampMicrosecond(timeZone);
    case 'timestamp_ntz':
      return new arrow.TimestampMicrosecond();
    case 'yearMonthInterval':
      return new arrow.IntervalYearMonth();
    case 'dayTimeInterval':
      return new arrow.DurationMicrosecond();
    case 'calendarInterval':
      return new arrow.IntervalMonthDayNano();
    case 'array':
      return new arrow.List(arrowField({ name: 'item', type: type.element, nullable: type.containsNull }, timeZone));
    case 'map':
      return new arrow.Map_(
        arrowField({ name: 'entries', type: entryType(type), nullable: false }, timeZone) as Arrow.Field,
      );
    case 'struct':
      return new arrow.Struct(type.fields.map((field) => arrowField(field, timeZone)));
  }
}

function toData(column: Column, type: Arrow.DataType): Arrow.Data {
  const { length, validity } = column;
  if (arrow.DataType.isNull(type)) return arrow.makeData({ type, length });
  const make = (offsets?: Int32Array, values?: ArrayBufferView, children: readonly Column[] = []) =>
    new arrow.Data(
      type,
      0,
      length,
      validity ? UNKNOWN_NULL_COUNT : 0,
      [offsets, values, validity ?? new Uint8Array(0)] as Partial<Arrow.Data['buffers']>,
      children.map((child, i) => toData(child, type.children[i].type)),
    );
  switch (column.layout) {
    case 'fixed':
      return make(undefined, viewAs(arrowValues(column), type));
    case 'bytes':
      return column.type.kind === 'variant' ? toData(variantsAsText(column), type) : make(column.offsets, column.bytes);
    case 'list':
      return make(column.offsets, undefined, [column.child]);
    case 'struct':
      return column.type.kind === 'struct'
        ? make(undefined, undefined, column.children)
        : make(undefined, monthDayNanos(column));
  }
}

const UNKNOWN_NULL_COUNT = -1;

const viewAs = (values: ArrayBufferView, { ArrayType }: Arrow.DataType): ArrayBufferView =>
  new ArrayType(values.buffer, values.byteOffset, values.byteLength / ArrayType.BYTES_PER_ELEMENT);
