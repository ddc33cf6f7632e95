// What the statistics of a column chunk or of a page can be trusted to say.
import { isFloating } from '#planner/types/data-type';
import { type Long, multiplyLong, toLong } from '#planner/types/value';
import { asBuffer } from '../../../columns/utf8.js';
import { sparkTypeOf } from '../arrow/arrow-type.js';
import { nameFinder } from '../column-names.js';
import { FIRST_AGREED_MICROS, FIRST_GREGORIAN_DAY } from '../julian-calendar.js';
import { type Bound, compareBounds, type LeafFinder, type Summary } from '../may-match.js';
import { CHUNK_METADATA, PHYSICAL } from './footer.js';
import type { StoredRowGroup } from './row-groups.js';
import type { ParquetField } from './schema.js';

// Field numbers from parquet.thrift. The old bounds were compared as signed numbers, whatever the type.
export const STATISTICS = { oldMax: 1, oldMin: 2, nullCount: 3, distinctCount: 4, max: 5, min: 6 } as const;

/** `fields` are the file's columns that a scan reads. */
export const leafFinder =
  (fields: readonly ParquetField[]): LeafFinder<ParquetField> =>
  ([name, ...inside]) => {
    const field = fields[nameFinder(fields)(name)];
    if (inside.length > 0) return field?.type.kind === 'struct' ? leafFinder(field.children)(inside) : undefined;
    return field?.leaf && { leaf: field, type: sparkTypeOf(field) };
  };

/** Of a leaf that is in no list. */
export function summarize(field: ParquetField, group: StoredRowGroup): Summary | undefined {
  const { leaf, type } = field;
  const metadata = leaf && group.columns[leaf.column];
  const statistics = metadata?.struct(CHUNK_METADATA.statistics);
  if (!leaf || !statistics) return undefined;
  const isSigned =
    (leaf.physical === PHYSICAL.int32 || leaf.physical === PHYSICAL.int64) && (type.kind !== 'int' || type.signed);
  const isInOrder = !(group.hasCategoryBounds && metadata?.number(CHUNK_METADATA.dictionaryOffset));
  const bound = (id: number, oldId: number) =>
    isInOrder ? (statistics.bytes(id) ?? (isSigned ? statistics.bytes(oldId) : undefined)) : undefined;
  const [min, max] = [bound(STATISTICS.min, STATISTICS.oldMin), bound(STATISTICS.max, STATISTICS.oldMax)];
  return summaryOf(field, { min, max, nullCount: statistics.number(STATISTICS.nullCount) }, group.rowCount);
}

interface StoredStatistics {
  readonly min?: Uint8Array;
  readonly max?: Uint8Array;
  readonly nullCount: number | undefined;
}

export function summaryOf(field: ParquetField, stored: StoredStatistics, rowCount: number): Summary {
  const [min, max] = [stored.min, stored.max].map((bytes) => {
    const value = bytes && decodeBound(asBuffer(bytes), field);
    return Number.isNaN(value) || isAncient(value, field) ? undefined : value;
  });
  const isInOrder = min !== undefined && max !== undefined && compareBounds(min, max) <= 0;
  return {
    min: isInOrder ? min : undefined,
    max: isInOrder ? max : undefined,
    hasNulls: stored.nullCount !== 0 || field.type.kind === 'null',
    hasValues: stored.nullCount !== rowCount,
    mayHoldNaN: isFloating(sparkTypeOf(field)),
  };
}

/** Whether the bound is in another calendar than the values that are read. */
const isAncient = (bound: Bound | undefined, { type }: ParquetField) =>
  'ancient' in type &&
  type.ancient !== undefined &&
  (bound as Long) < (type.kind === 'date' ? FIRST_GREGORIAN_DAY : FIRST_AGREED_MICROS);

function decodeBound(bytes: Buffer, { type, leaf }: ParquetField): Bound | undefined {
  // A copy, or the whole footer would travel with it.
  if (type.kind === 'utf8' || type.kind === 'binary') return new Uint8Array(bytes);
  if (type.kind === 'decimal' && leaf?.physical === PHYSICAL.fixedBytes && bytes.length === leaf.width)
    return toLong(BigInt.asIntN(8 * bytes.length, BigInt(`0x${bytes.toString('hex')}`)));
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
