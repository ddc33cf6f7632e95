// Brings a file's column to the type that it has across all files, or that the user's schema gives it.

import { PartwiseError } from '#planner/errors';
import { MICROS_PER_DAY } from '#planner/literals/time/calendar';
import { type DataType, INTEGER_BITS, isFloating, isIntegral, sameType, typeName } from '#planner/types/data-type';
import { type Long, multiplyLong, toLong, type Value } from '#planner/types/value';
import { createBuilder } from '../../columns/builder.js';
import { type Column, type FixedColumn, type ListColumn, type StructColumn, storageOf } from '../../columns/column.js';
import { constantColumn } from '../../columns/constant-column.js';
import { readValue } from '../../columns/read-value.js';
import /* defer */ * as stored from '../../values/variant/unshred.js';
import { nameFinder } from '../formats/column-names.js';

/** The result is borrowed until the next call. */
export type Conversion = (column: Column) => Column;

/** No conversion rounds: a value that `to` cannot hold exactly is an error. `name` is the column's, for errors. */
export function conversion(from: DataType, to: DataType, name: string): Conversion {
  if (sameType(from, to)) return (column) => column;
  if (from.kind === 'void') {
    const nulls = constantColumn(to, null);
    return ({ length }) => nulls(length);
  }
  if (to.kind === 'variant' && from.kind === 'struct' && stored.storesVariants(from)) return stored.unshredder(to);
  const source = storageOf(from);
  const target = storageOf(to);
  if (from.kind === to.kind && source.layout === 'list' && target.layout === 'list') {
    const convert = conversion(source.element, target.element, name);
    return (column) => ({ ...(column as ListColumn), type: to, child: convert((column as ListColumn).child) });
  }
  if (from.kind === 'struct' && to.kind === 'struct') {
    const find = nameFinder(from.fields, to.fields);
    const fields = to.fields.map((field): ((struct: StructColumn) => Column) => {
      const index = find(field.name);
      if (index < 0) {
        const nulls = constantColumn(field.type, null);
        return ({ length }) => nulls(length);
      }
      const convert = conversion(from.fields[index].type, field.type, `${name}.${field.name}`);
      return ({ children }) => convert(children[index]);
    });
    return (column) => {
      const struct = column as StructColumn;
      return { ...struct, type: to, children: fields.map((read) => read(struct)) };
    };
  }
  // As in Spark, a file's times without a zone are taken to be in UTC when a schema gives them one, and the reverse.
  const areTimes = [from, to].every(({ kind }) => kind === 'timestamp' || kind === 'timestamp_ntz');
  if (areTimes || [from, to].every(({ kind }) => kind === 'string' || kind === 'binary'))
    return (column) => ({ ...column, type: to });
  return widening(from, to) ?? valueByValue(from, to, name);
}

/** The conversions between numbers that cannot fail, and so need not look at each value. */
function widening(from: DataType, to: DataType): Conversion | undefined {
  const bits = INTEGER_BITS[from.kind];
  const holdsAll = to.kind === 'double' ? from.kind === 'float' || bits <= 32 : INTEGER_BITS[to.kind] > bits;
  const storage = storageOf(to);
  if (!holdsAll || storage.layout !== 'fixed') return undefined;
  let buffer = new storage.array(0);
  return (column) => {
    const { length, values } = column as FixedColumn;
    if (buffer.length < length * storage.width) buffer = new storage.array(length * storage.width);
    if (storage.width === 1) buffer.set(values.subarray(0, length));
    else {
      for (let row = 0; row < length; row++) {
        buffer[2 * row] = values[row];
        buffer[2 * row + 1] = values[row] >> 31;
      }
    }
    return { ...(column as FixedColumn), type: to, values: buffer.subarray(0, length * storage.width) };
  };
}

function valueByValue(from: DataType, to: DataType, name: string): Conversion {
  const mismatch = (what: string) =>
    new PartwiseError(
      'FAILED_READ_FILE.COLUMN_TYPE_MISMATCH',
      `The column ${name} is ${typeName(from)} in this file, and ${what} cannot be read as ${typeName(to)}.`,
    );
  const convert = exactValue(from, to);
  if (!convert) throw mismatch('so');
  const builder = createBuilder(to);
  return (column) => {
    builder.reset();
    for (let row = 0; row < column.length; row++) {
      const value = readValue(column, row);
      const converted = value === null ? null : convert(value as Long);
      if (converted === undefined) throw mismatch('one of its values');
      builder.append(converted);
    }
    return builder.view();
  };
}

const INTERVAL_STEPS = {
  year: 12n,
  month: 1n,
  day: 86_400_000_000n,
  hour: 3_600_000_000n,
  minute: 60_000_000n,
  second: 1n,
};

/** A function that gives the same value in the other type, or `undefined` where there is none. */
function exactValue(from: DataType, to: DataType): ((value: Long) => Value | undefined) | undefined {
  if (from.kind === 'date' && to.kind === 'timestamp_ntz') return (days) => multiplyLong(days, MICROS_PER_DAY);
  // A file does not keep an interval's fields.
  if (from.kind === to.kind && 'end' in to)
    return (value) => (BigInt(value) % INTERVAL_STEPS[to.end] === 0n ? value : undefined);
  if ((isIntegral(from) || isFloating(from)) && isFloating(to)) {
    const round = to.kind === 'float' ? Math.fround : Number;
    return (value) => {
      const rounded = round(Number(value));
      return rounded < value || rounded > value ? undefined : rounded;
    };
  }
  const scaleOf = (type: DataType) => (type.kind === 'decimal' ? type.scale : isIntegral(type) ? 0 : Number.NaN);
  const shift = scaleOf(to) - scaleOf(from);
  if (Number.isNaN(shift)) return undefined;
  const factor = toLong(10n ** BigInt(Math.abs(shift)));
  const limit = to.kind === 'decimal' ? 10n ** BigInt(to.precision) : 2n ** BigInt(INTEGER_BITS[to.kind] - 1);
  const [least, greatest] = [toLong(to.kind === 'decimal' ? 1n - limit : -limit), toLong(limit - 1n)];
  return (value) => {
    if (shift < 0 && BigInt(value) % BigInt(factor) !== 0n) return undefined;
    const scaled = shift < 0 ? toLong(BigInt(value) / BigInt(factor)) : multiplyLong(value, factor);
    return scaled >= least && scaled <= greatest ? scaled : undefined;
  };
}
