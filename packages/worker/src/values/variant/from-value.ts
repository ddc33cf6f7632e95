import { internalError } from '#planner/errors';
import type { DataType } from '#planner/types/data-type';
import type { Long, Value } from '#planner/types/value';
import { encodeUtf8 } from '../../columns/utf8.js';
import type { VariantBuilder } from './builder.js';
import { Basic, Primitive, valueStart } from './encoding.js';

type ValueWriter = (value: Value) => void;

const TIMES = { date: Primitive.Date, timestamp: Primitive.Timestamp, timestamp_ntz: Primitive.LocalTimestamp };

/** Appends values of a type. Structs and maps become objects, and NULL becomes `null`. */
export function valueWriter(builder: VariantBuilder, type: DataType): ValueWriter {
  const write = presentWriter(builder, type) as ValueWriter;
  return (value) => (value === null ? builder.null() : write(value));
}

function presentWriter(builder: VariantBuilder, type: DataType): (value: never) => void {
  const container =
    <Member>(basic: Basic.Object | Basic.Array, write: (member: Member, index: number) => void) =>
    (members: readonly Member[]) => {
      const mark = builder.open();
      members.forEach(write);
      builder.close(mark, basic);
    };
  switch (type.kind) {
    case 'boolean':
      return (value: boolean) => builder.boolean(value);
    case 'tinyint':
    case 'smallint':
    case 'int':
    case 'bigint':
      return (value: Long) => builder.integer(value);
    case 'float':
    case 'double':
      return (value: number) => builder.floating(type.kind === 'float' ? Primitive.Float : Primitive.Double, value);
    case 'decimal':
      return (unscaled: Long) => builder.decimal(unscaled, type.scale);
    case 'string':
      return (text: string) => builder.text(text);
    case 'binary':
      return (bytes: Uint8Array) => builder.content(Primitive.Binary, bytes);
    case 'date':
    case 'timestamp':
    case 'timestamp_ntz': {
      const primitive = TIMES[type.kind];
      return (value: Long) => builder.long(primitive, value);
    }
    case 'variant':
      return (bytes: Uint8Array) => builder.copy(bytes, 0, valueStart(bytes, 0));
    case 'array': {
      const write = valueWriter(builder, type.element);
      return container(Basic.Array, (element: Value) => {
        builder.element();
        write(element);
      });
    }
    case 'map': {
      const write = valueWriter(builder, type.value);
      return container(Basic.Object, ([key, value]: readonly [string, Value]) => {
        builder.key(encodeUtf8(key));
        write(value);
      });
    }
    case 'struct': {
      const fields = type.fields.map(({ name, type }) => ({
        key: encodeUtf8(name),
        write: valueWriter(builder, type),
      }));
      return container(Basic.Object, (value: Value, i) => {
        builder.key(fields[i].key);
        fields[i].write(value);
      });
    }
    case 'void':
    case 'unreadable':
    case 'yearMonthInterval':
    case 'dayTimeInterval':
    case 'calendarInterval':
      throw internalError(`A variant cannot hold a ${type.kind}.`);
  }
}
