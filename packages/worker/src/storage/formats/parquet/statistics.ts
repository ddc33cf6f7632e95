// Decides from a row group's statistics that none of its rows can pass a condition. When in doubt, it is read.

import type { Expression } from '#planner/plan/expression';
import { type DataType, isFloating, isIntegral, sameType } from '#planner/types/data-type';
import { type Long, multiplyLong, toLong, type Value } from '#planner/types/value';
import { asBuffer, encodeUtf8 } from '../../../columns/utf8.js';
import { sparkTypeOf } from '../arrow/arrow-type.js';
import { nameFinder } from '../column-names.js';
import { FIRST_AGREED_MICROS, FIRST_GREGORIAN_DAY } from '../julian-calendar.js';
import { CHUNK_METADATA, PHYSICAL } from './footer.js';
import type { StoredRowGroup } from './row-groups.js';
import type { ParquetField } from './schema.js';

// Field numbers from parquet.thrift. The old bounds were compared as signed numbers, whatever the type.
const STATISTICS = { oldMax: 1, oldMin: 2, nullCount: 3, max: 5, min: 6 } as const;

const MIRRORED: Readonly<Record<string, string>> = {
  '=': '=',
  '<=>': '<=>',
  '<': '>',
  '<=': '>=',
  '>': '<',
  '>=': '<=',
};

type Bound = Long | Uint8Array;

/** What is known of a column in one row group. */
interface Summary {
  readonly min?: Bound;
  readonly max?: Bound;
  readonly hasNulls: boolean;
  readonly hasValues: boolean;
  readonly mayHoldNaN: boolean;
}

/** `fields` are the file's top-level columns that the scan reads. */
export function mayMatch(filter: Expression, fields: readonly ParquetField[], group: StoredRowGroup): boolean {
  if (filter.kind !== 'call' || filter.args.length === 0) return true;
  const { name, args } = filter;
  if (name === 'and') return args.every((arg) => mayMatch(arg, fields, group));
  if (name === 'or') return args.some((arg) => mayMatch(arg, fields, group));
  const isMirrored = Object.hasOwn(MIRRORED, name) && args[0].kind === 'literal';
  const [subject, ...others] = isMirrored ? args.toReversed() : args;
  const field = fieldOf(subject, fields);
  const summary = field && summarize(field, group);
  if (!summary) return true;
  if (name === 'isnull') return summary.hasNulls;
  if (name === 'isnotnull') return summary.hasValues;
  if (name !== 'in' && !Object.hasOwn(MIRRORED, name)) return true;
  const operator = name === 'in' ? '=' : isMirrored ? MIRRORED[name] : name;
  return others.some(
    (other) =>
      other.kind !== 'literal' || !sameOrder(other.type, subject.type) || mayHold(summary, operator, other.value),
  );
}

/** Whether values of the two types are the same numbers or bytes. */
const sameOrder = (a: DataType, b: DataType) => sameType(a, b) || (isIntegral(a) && isIntegral(b));

function fieldOf(expression: Expression, fields: readonly ParquetField[]): ParquetField | undefined {
  if (expression.kind === 'cast') {
    const isWidening = expression.type.kind === 'bigint' && isIntegral(expression.child.type);
    return isWidening ? fieldOf(expression.child, fields) : undefined;
  }
  if (expression.kind !== 'column') return undefined;
  const field = fields[nameFinder(fields)(expression.name)];
  return field && sameOrder(sparkTypeOf(field), expression.type) ? field : undefined;
}

function mayHold({ min, max, hasValues, mayHoldNaN }: Summary, operator: string, value: Value): boolean {
  if (value === null) return true;
  if (!hasValues) return false;
  if (min === undefined || max === undefined || Number.isNaN(value)) return true;
  const bound = (typeof value === 'string' ? encodeUtf8(value) : value) as Bound;
  const [low, high] = [compare(min, bound), compare(max, bound)];
  if (operator === '<' || operator === '<=') return operator === '<' ? low < 0 : low <= 0;
  // Spark's NaN is above every number, and writers leave it out of the bounds.
  if (operator === '>' || operator === '>=') return mayHoldNaN || (operator === '>' ? high > 0 : high >= 0);
  return low <= 0 && high >= 0;
}

function compare(a: Bound, b: Bound): number {
  if (a instanceof Uint8Array && b instanceof Uint8Array) return Buffer.compare(a, b);
  return a < b ? -1 : a > b ? 1 : 0;
}

function summarize(field: ParquetField, { columns, rowCount }: StoredRowGroup): Summary | undefined {
  const { leaf, type } = field;
  const statistics = leaf && columns[leaf.column].struct(CHUNK_METADATA.statistics);
  if (!statistics) return undefined;
  const isSigned =
    (leaf.physical === PHYSICAL.int32 || leaf.physical === PHYSICAL.int64) && (type.kind !== 'int' || type.signed);
  const bound = (id: number, oldId: number) => {
    const bytes = statistics.bytes(id) ?? (isSigned ? statistics.bytes(oldId) : undefined);
    const value = bytes && decodeBound(asBuffer(bytes), field);
    return Number.isNaN(value) || isAncient(value, field) ? undefined : value;
  };
  const nullCount = statistics.number(STATISTICS.nullCount);
  return {
    min: bound(STATISTICS.min, STATISTICS.oldMin),
    max: bound(STATISTICS.max, STATISTICS.oldMax),
    hasNulls: nullCount !== 0 || type.kind === 'null',
    hasValues: nullCount !== rowCount,
    mayHoldNaN: isFloating(sparkTypeOf(field)),
  };
}

/** Whether the bound is in another calendar than the values that are read. */
const isAncient = (bound: Bound | undefined, { type }: ParquetField) =>
  'ancient' in type &&
  type.ancient !== undefined &&
  (bound as Long) < (type.kind === 'date' ? FIRST_GREGORIAN_DAY : FIRST_AGREED_MICROS);

function decodeBound(bytes: Buffer, { type, leaf }: ParquetField): Bound | undefined {
  if (type.kind === 'utf8' || type.kind === 'binary') return bytes;
  if (type.kind === 'float' && type.bytes === bytes.length && type.bytes > 2)
    return type.bytes === 4 ? bytes.readFloatLE() : bytes.readDoubleLE();
  if (bytes.length !== (leaf?.physical === PHYSICAL.int32 ? 4 : leaf?.physical === PHYSICAL.int64 ? 8 : -1))
    return undefined;
  const signed = bytes.length === 4 ? BigInt(bytes.readInt32LE()) : bytes.readBigInt64LE();
  if (type.kind === 'int') return toLong(type.signed ? signed : BigInt.asUintN(8 * bytes.length, signed));
  if (type.kind === 'date' || type.kind === 'decimal') return toLong(signed);
  if (type.kind !== 'timestamp') return undefined;
  // Rounded down, as the values are.
  if (type.unit === 'nanosecond') return toLong((signed - (signed < 0n ? 999n : 0n)) / 1000n);
  return multiplyLong(toLong(signed), type.unit === 'millisecond' ? 1000 : 1);
}
