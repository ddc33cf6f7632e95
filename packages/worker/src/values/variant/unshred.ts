// From the struct that a file stores to a variant. Its `metadata` and `value` are bytes. If it is shredded, `typed_value`
// has what fitted a type: a scalar, or a list or struct whose members each have a `value` and a `typed_value` in turn.
import { unsupported } from '#planner/errors';
import { variantHolds } from '#planner/functions/resolve-cast';
import { type SimpleType, type StructType, typeName, type VariantKeys } from '#planner/types/data-type';
import { type Column, isValid, type ListColumn, type StructColumn } from '../../columns/column.js';
import { BytesBuilder } from '../../columns/flat-builders.js';
import { readValue } from '../../columns/read-value.js';
import { copyBytes, encodeUtf8 } from '../../columns/utf8.js';
import { heapMemory } from '../../memory/arena.js';
import type { BufferOwner } from '../../memory/heap-buffer.js';
import { withScope } from '../../memory/task-scope.js';
import { VariantBuilder } from './builder.js';
import { CheckedCopy, keysAddress, malformedVariant, StoredBytes } from './check.js';
import { Basic, Primitive } from './encoding.js';
import { valueWriter } from './from-value.js';

/** A `value` and a `typed_value`, either of which a file may lack. */
interface Level {
  hasValue(row: number): boolean;
  hasTyped(row: number): boolean;
  /** Copies the `value`, and gives its address. */
  copyValue(row: number, withMetadata: boolean): number;
  /** Appends `null` for a row that has neither. */
  append(row: number): void;
}

/** Whether a struct has the fields of a stored variant. */
export function storesVariants({ fields }: StructType): boolean {
  const isKnown = fields.every(({ name }) => name === 'metadata' || name === 'value' || name === 'typed_value');
  return isKnown && fields.length > 1 && fields.some(({ name, type }) => name === 'metadata' && type.kind === 'binary');
}

function childNamed(column: Column, name: string): Column | undefined {
  const index = column.type.kind === 'struct' ? column.type.fields.findIndex((each) => each.name === name) : -1;
  return index < 0 ? undefined : (column as StructColumn).children[index];
}

/** A result is borrowed until the next call. */
export function unshredder(type: SimpleType): (stored: Column) => Column {
  const [output, builder] = [new BytesBuilder(type), new VariantBuilder()];
  return (stored) =>
    withScope((scope) => {
      output.reset();
      output.appendRange(new StoredBatch(builder, scope).variants(stored, type), 0, stored.length);
      return output.view();
    });
}

class StoredBatch {
  private readonly heap = new Uint8Array(heapMemory().buffer);
  private readonly copy: CheckedCopy;

  constructor(
    private readonly builder: VariantBuilder,
    private readonly owner: BufferOwner,
  ) {
    this.copy = new CheckedCopy(owner.heapBuffer());
  }

  variants(stored: Column, type: SimpleType): Column {
    const { builder, copy, owner } = this;
    const { length, validity } = stored;
    const metadata = new StoredBytes(childNamed(stored, 'metadata') as Column, owner);
    const top = this.level(stored, type.wanted);
    const offsets = owner
      .heapBuffer()
      .ints(length + 1)
      .fill(0);
    for (let row = 0; row < length; offsets[++row] = copy.length) {
      if (!isValid(stored, row)) continue;
      copy.open(metadata, row);
      if (top.hasValue(row) && !top.hasTyped(row)) top.copyValue(row, true);
      else {
        builder.reset();
        top.append(row);
        copy.length = offsets[row];
        copyBytes(builder.finish().bytes, 0, builder.length, this.heap, copy.reserve(builder.length));
        copy.length += builder.length;
      }
    }
    return { layout: 'bytes', type, length, validity, offsets, bytes: copy.buffer.bytes(copy.length) };
  }

  private level(column: Column, keys: VariantKeys | undefined): Level {
    const { builder, copy, heap, owner } = this;
    const [value, typed] = [childNamed(column, 'value'), childNamed(column, 'typed_value')];
    if (value ? value.type.kind !== 'binary' : !typed)
      throw malformedVariant('it is not shredded as Parquet lays down');
    const [values, wanted] = [value && new StoredBytes(value, owner), keysAddress(keys, owner)];
    const appendTyped = typed && this.typedWriter(typed, keys);
    const isObject = typed?.type.kind === 'struct';
    const [hasValue, hasTyped] = [value, typed].map((part) => {
      const nulls = { validity: part?.validity ?? null };
      return (row: number) => part !== undefined && isValid(nulls, row);
    });
    const copyValue = (row: number, withMetadata: boolean) =>
      copy.append(values as StoredBytes, row, wanted, withMetadata);
    function append(row: number): void {
      const rest = hasValue(row) ? copyValue(row, false) : 0;
      if (!appendTyped || !hasTyped(row)) {
        if (rest === 0) builder.null();
        else builder.copy(heap, copy.root, rest);
      } else if (isObject && (rest === 0 || (heap[rest] & 3) === Basic.Object)) {
        const mark = builder.open();
        if (rest !== 0) builder.copyMembers(heap, copy.root, rest);
        appendTyped(row);
        builder.close(mark, Basic.Object);
      } else if (rest === 0) appendTyped(row);
      else throw malformedVariant('it has two values');
    }
    return { hasValue, hasTyped, copyValue, append };
  }

  /** For a struct it appends only the members, since the `value` may have more. */
  private typedWriter(column: Column, keys: VariantKeys | undefined): (row: number) => void {
    const { builder, heap } = this;
    const { type } = column;
    if (type.kind === 'struct') {
      const fields = (column as StructColumn).children.flatMap((child, i) => {
        const { name } = type.fields[i];
        const found = keys?.find(({ key }) => key === name);
        return keys && !found ? [] : [{ child, key: encodeUtf8(name), level: this.level(child, found?.inside) }];
      });
      return (row) => {
        for (const { child, key, level } of fields) {
          if (!isValid(child, row) || !(level.hasTyped(row) || level.hasValue(row))) continue;
          builder.key(key);
          level.append(row);
        }
      };
    }
    if (type.kind === 'array') {
      const { offsets, child } = column as ListColumn;
      const element = this.level(child, keys);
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
      const stored = new StoredBytes(column, this.owner);
      const primitive = type.kind === 'string' ? Primitive.String : type.isUuid ? Primitive.Uuid : Primitive.Binary;
      return (row) => builder.content(primitive, heap, stored.start(row), stored.end(row));
    }
    if (type.kind === 'void') return () => builder.null();
    if (type.kind === 'map' || !variantHolds(type))
      throw unsupported(`variants that are shredded as ${typeName(type)}`);
    const write = valueWriter(builder, type);
    return (row) => write(readValue(column, row));
  }
}
