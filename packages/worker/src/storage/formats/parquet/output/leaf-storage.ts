// How each type of values is annotated and stored, which is as Spark does it.
import type { DataType, DecimalType } from '#planner/types/data-type';
import { CONVERTED, LOGICAL, PHYSICAL } from '../footer.js';
import { Struct } from '../thrift.js';
import type { Conversion, Order } from './loops.js';

/** Files from Partwise 0.1 follow arrow-rs in some names and types, and so must the rows that are added to them. */
export type Dialect = 'spark' | 'arrow-rs';

export interface LeafStorage {
  readonly physical: number;
  readonly converted?: number;
  readonly logical?: Struct;
  /** Absent for strings and binary. */
  readonly fixed?: FixedStorage;
}

/** A column's values go through `load` to become numbers of `order`, and those through `store` to take `width` bytes. */
export interface FixedStorage {
  readonly load?: Conversion;
  readonly order: Order;
  readonly store?: Conversion;
  readonly width: number;
}

const INT32: LeafStorage = { physical: PHYSICAL.int32, fixed: { order: 'Int32s', width: 4 } };
const INT64: LeafStorage = { physical: PHYSICAL.int64, fixed: { order: 'Int64s', width: 8 } };
const SMALL: LeafStorage = { ...INT32, fixed: { load: 'widenIntegers', order: 'Int32s', width: 4 } };
const MICROSECONDS = 2;

export const annotation = (kind: keyof typeof LOGICAL, parameters = new Struct()) =>
  new Struct().setStruct(LOGICAL[kind], parameters);

/** Undefined for a type that is no column of values, or that Parquet cannot hold. */
export function leafStorage(type: DataType, dialect: Dialect): LeafStorage | undefined {
  switch (type.kind) {
    case 'void':
      return { ...SMALL, logical: annotation('unknown') };
    case 'boolean':
      return {
        physical: PHYSICAL.boolean,
        fixed: { load: 'widenIntegers', order: 'Int32s', store: 'packBooleans', width: 1 / 8 },
      };
    case 'tinyint':
    case 'smallint': {
      const bytes = type.kind === 'tinyint' ? 1 : 2;
      const logical = annotation('integer', new Struct().setByte(1, 8 * bytes).setBoolean(2, true));
      return { ...SMALL, converted: CONVERTED.int8 + bytes - 1, logical };
    }
    case 'int':
      return INT32;
    case 'bigint':
    case 'dayTimeInterval':
      return INT64;
    case 'float':
      return { physical: PHYSICAL.float, fixed: { order: 'Floats', width: 4 } };
    case 'double':
      return { physical: PHYSICAL.double, fixed: { order: 'Doubles', width: 8 } };
    case 'decimal': {
      const logical = annotation('decimal', new Struct().setInt32(1, type.scale).setInt32(2, type.precision));
      return { ...decimalStorage(type, dialect), converted: CONVERTED.decimal, logical };
    }
    case 'date':
      return { ...INT32, converted: CONVERTED.date, logical: annotation('date') };
    case 'timestamp':
    case 'timestamp_ntz': {
      const unit = new Struct().setStruct(MICROSECONDS, new Struct());
      const logical = annotation('timestamp', new Struct().setBoolean(1, type.kind === 'timestamp').setStruct(2, unit));
      return { ...INT64, converted: CONVERTED.timestampMicros, logical };
    }
    case 'yearMonthInterval': {
      if (dialect === 'spark') return INT32;
      const fixed = { order: 'Int32s', store: 'widenMonths', width: 12 } as const;
      return { physical: PHYSICAL.fixedBytes, converted: CONVERTED.interval, fixed };
    }
    case 'string':
      return { physical: PHYSICAL.bytes, converted: CONVERTED.string, logical: annotation('string') };
    case 'binary':
      return { physical: PHYSICAL.bytes };
    case 'variant':
    case 'array':
    case 'map':
    case 'struct':
    case 'calendarInterval':
    case 'unreadable':
      return undefined;
  }
}

function decimalStorage({ precision }: DecimalType, dialect: Dialect): LeafStorage {
  if (precision <= 9 && (precision > 1 || dialect === 'spark'))
    return { ...INT32, fixed: { load: 'narrowLongs', order: 'Int32s', width: 4 } };
  if (precision <= 18) return INT64;
  const width = Math.ceil((precision * Math.log2(10) + 1) / 8);
  return { physical: PHYSICAL.fixedBytes, fixed: { order: 'Int128s', store: 'reverseDecimals', width } };
}
