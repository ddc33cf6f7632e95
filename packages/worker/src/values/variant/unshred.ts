// From the struct that a file stores to a variant. Its `metadata` and `value` are bytes. If it is shredded, `typed_value`
// has what fitted a type: a scalar, or a list or struct whose members each have a `value` and a `typed_value` in turn.

import { unsupported } from '#planner/errors';
import { variantHolds } from '#planner/functions/resolve-cast';
import { type StructType, typeName, VARIANT } from '#planner/types/data-type';
import { type BytesColumn, type Column, isValid, type ListColumn, type StructColumn } from '../../columns/column.js';
import { BytesBuilder } from '../../columns/flat-builders.js';
import { readValue } from '../../columns/read-value.js';
import { copyBytes, encodeUtf8 } from '../../columns/utf8.js';
import { VariantBuilder } from './builder.js';
import { malformedVariant, VariantCheck } from './check.js';
import { Basic, Primitive } from './encoding.js';
import { valueWriter } from './from-value.js';

/** One level of a batch. */
interface Level {
  isPresent(row: number): boolean;
  /** Appends `null` for a row that is not present. */
  append(row: number): void;
}

/** Whether a struct has the fields of a stored variant. */
export function storesVariants({ fields }: StructType): boolean {
  const kindOf = (name: string) => fields.find((each) => each.name === name)?.type.kind;
  const isKnown = fields.every(({ name }) => name === 'metadata' || name === 'value' || name === 'typed_value');
  return isKnown && fields.length > 1 && kindOf('metadata') === 'binary';
}

const childNamed = ({ type, children }: StructColumn, name: string): Column | undefined =>
  children[(type as StructType).fields.findIndex((each) => each.name === name)];

/** Reads the rows of an encoded column where they are. */
function bytesOf(column: Column) {
  const entries = (column.encoding?.entries ?? column) as BytesColumn;
  const codes = column.encoding?.codes;
  return { bytes: entries.bytes, offsets: entries.offsets, entryOf: (row: number) => (codes ? codes[row] : row) };
}

export class Unshredder {
  private readonly output = new BytesBuilder(VARIANT);
  private readonly builder = new VariantBuilder();
  private readonly check = new VariantCheck();

  /** The result is borrowed until the next call. */
  convert(column: StructColumn): Column {
    const { output, builder, check } = this;
    const [metadata, value, typed] = ['metadata', 'value', 'typed_value'].map((name) => childNamed(column, name));
    const top = this.level(column);
    const [keys, values] = [bytesOf(metadata as Column), value && bytesOf(value)];
    output.reset();
    for (let row = 0, opened = -1; row < column.length; row++) {
      if (!isValid(column, row) || (!isValid(metadata as Column, row) && !top.isPresent(row))) {
        output.appendNull();
        continue;
      }
      const entry = keys.entryOf(row);
      if (entry !== opened) check.open(keys.bytes, keys.offsets[entry], keys.offsets[entry + 1]);
      opened = entry;
      if (value && values && isValid(value, row) && !(typed && isValid(typed, row))) {
        const index = values.entryOf(row);
        this.join(values.bytes, values.offsets[index], values.offsets[index + 1]);
      } else {
        builder.reset();
        top.append(row);
        output.appendBytes(builder.finish().bytes, 0, builder.length);
      }
    }
    return output.view();
  }

  private join(bytes: Uint8Array, start: number, limit: number): void {
    const { output, check } = this;
    const end = check.value(bytes, start, limit);
    output.appendBytes(check.metadata, check.root, check.end);
    const at = output.reserveBytes(end - start);
    copyBytes(bytes, start, end, output.bytes, at);
    output.offsets[output.length] += end - start;
  }

  private level(column: Column): Level {
    const { builder, check } = this;
    const [value, typed] = ['value', 'typed_value'].map((name) =>
      column.type.kind === 'struct' ? childNamed(column as StructColumn, name) : undefined,
    );
    if (value ? value.type.kind !== 'binary' : !typed)
      throw malformedVariant('it is not shredded as Parquet lays down');
    const values = value && bytesOf(value);
    const hasValue = (row: number) => value !== undefined && isValid(value, row);
    const hasTyped = (row: number) => typed !== undefined && isValid(typed, row);
    const appendValue = (row: number, isRest: boolean) => {
      const { bytes, offsets, entryOf } = values as NonNullable<typeof values>;
      const start = offsets[entryOf(row)];
      check.value(bytes, start, offsets[entryOf(row) + 1]);
      if (!isRest) builder.copy(check.metadata, check.root, bytes, start);
      else if ((bytes[start] & 3) === Basic.Object) builder.copyMembers(check.metadata, check.root, bytes, start);
      else throw malformedVariant('it is an object and also another value');
    };
    const isObject = typed?.type.kind === 'struct';
    const appendTyped = typed && this.typedWriter(typed);
    return {
      isPresent: (row) => isValid(column, row) && (hasTyped(row) || hasValue(row)),
      append(row) {
        if (!appendTyped || !hasTyped(row)) return hasValue(row) ? appendValue(row, false) : builder.null();
        if (!isObject) {
          if (hasValue(row)) throw malformedVariant('it has two values');
          return appendTyped(row);
        }
        const mark = builder.open();
        appendTyped(row);
        if (hasValue(row)) appendValue(row, true);
        builder.close(mark, Basic.Object);
      },
    };
  }

  /** For a struct it appends only the members, since more may follow. */
  private typedWriter(column: Column): (row: number) => void {
    const { builder } = this;
    const { type } = column;
    if (type.kind === 'struct') {
      const levels = (column as StructColumn).children.map((child) => this.level(child));
      const keys = type.fields.map(({ name }) => encodeUtf8(name));
      return (row) => {
        for (let i = 0; i < levels.length; i++) {
          if (!levels[i].isPresent(row)) continue;
          builder.key(keys[i]);
          levels[i].append(row);
        }
      };
    }
    if (type.kind === 'array') {
      const { offsets, child } = column as ListColumn;
      const element = this.level(child);
      return (row) => {
        const mark = builder.open();
        for (let i = offsets[row]; i < offsets[row + 1]; i++) {
          builder.element();
          element.append(i);
        }
        builder.close(mark, Basic.Array);
      };
    }
    if (type.kind === 'string' || type.kind === 'binary') {
      const { bytes, offsets, entryOf } = bytesOf(column);
      const primitive = type.kind === 'string' ? Primitive.String : type.isUuid ? Primitive.Uuid : Primitive.Binary;
      return (row) => builder.content(primitive, bytes, offsets[entryOf(row)], offsets[entryOf(row) + 1]);
    }
    if (type.kind === 'void') return () => builder.null();
    if (type.kind === 'map' || !variantHolds(type))
      throw unsupported(`variants that are shredded as ${typeName(type)}`);
    const write = valueWriter(builder, type);
    return (row) => write(readValue(column, row));
  }
}
