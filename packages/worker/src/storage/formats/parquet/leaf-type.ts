import { corrupt } from '../../stores/file-errors.js';
import { type ArrowType, TIME_UNITS } from '../arrow/arrow-type.js';
import { CONVERTED, ELEMENT, LOGICAL, PHYSICAL } from './footer.js';
import type { Leaf } from './schema.js';
import type { Struct } from './thrift.js';

/** `hint` is the type that the writer had, for those that Parquet has no annotation for. */
export function leafType(element: Struct, { physical, width }: Leaf, hint: ArrowType | undefined): ArrowType {
  const logical = element.struct(ELEMENT.logical);
  const converted = element.number(ELEMENT.converted);
  const is = (kind: keyof typeof LOGICAL & keyof typeof CONVERTED) =>
    logical?.has(LOGICAL[kind]) || converted === CONVERTED[kind];

  if (logical?.has(LOGICAL.unknown)) return { kind: 'null' };
  if (is('decimal')) {
    const decimal = logical?.struct(LOGICAL.decimal);
    const scale = decimal?.number(1) ?? element.number(ELEMENT.scale) ?? 0;
    const precision = decimal?.number(2) ?? element.count(ELEMENT.precision);
    return { kind: 'decimal', bytes: decimalBytes(physical), precision, scale };
  }
  if (logical?.has(LOGICAL.time) || converted === CONVERTED.timeMillis || converted === CONVERTED.timeMicros)
    return { kind: 'time', bytes: physical === PHYSICAL.int32 ? 4 : 8 };
  switch (physical) {
    case PHYSICAL.boolean:
      return { kind: 'bool' };
    case PHYSICAL.int32:
      if (hint?.kind === 'interval' && hint.bytes === 4) return hint;
      return is('date') ? { kind: 'date', bytes: 4 } : integerType(logical, converted, 4);
    case PHYSICAL.int64:
      return (
        timestampType(logical, converted) ?? (hint?.kind === 'duration' ? hint : integerType(logical, converted, 8))
      );
    case PHYSICAL.int96:
      return { kind: 'int96', bytes: 12 };
    case PHYSICAL.float:
      return { kind: 'float', bytes: 4 };
    case PHYSICAL.double:
      return { kind: 'float', bytes: 8 };
    case PHYSICAL.bytes:
      return { kind: is('string') || is('enum') || is('json') ? 'utf8' : 'binary', extent: 'offsets32' };
    case PHYSICAL.fixedBytes:
      if (width <= 0) throw corrupt('a Parquet column of fixed-length values has no length');
      if (logical?.has(LOGICAL.float16) && width === 2) return { kind: 'float', bytes: 2 };
      if (converted === CONVERTED.interval && width === 12)
        return { kind: 'interval', bytes: 12, monthsOnly: hint?.kind === 'interval' && hint.bytes === 4 };
      if (hint?.kind === 'int' && hint.bytes === 16) return hint;
      return { kind: 'binary', extent: { size: width }, isUuid: logical?.has(LOGICAL.uuid) };
    default:
      throw corrupt('a Parquet column has an unknown type');
  }
}

function decimalBytes(physical: number): number {
  if (physical === PHYSICAL.int32 || physical === PHYSICAL.int64) return physical === PHYSICAL.int32 ? 4 : 8;
  if (physical === PHYSICAL.bytes || physical === PHYSICAL.fixedBytes) return 16;
  throw corrupt('a Parquet decimal is stored as a type that cannot hold one');
}

function integerType(logical: Struct | undefined, converted = -1, storedBytes: number): ArrowType {
  const integer = logical?.struct(LOGICAL.integer);
  // The converted types count up from UINT_8 to UINT_64, and then from INT_8 to INT_64.
  const isConverted = converted >= CONVERTED.uint8 && converted < CONVERTED.int8 + 4;
  const bits = integer?.number(1) ?? (isConverted ? 8 << ((converted - CONVERTED.uint8) % 4) : 0);
  const signed = integer?.boolean(2) ?? !(isConverted && converted < CONVERTED.int8);
  return { kind: 'int', bytes: storedBytes === 4 && (bits === 8 || bits === 16) ? bits / 8 : storedBytes, signed };
}

function timestampType(logical: Struct | undefined, converted: number | undefined): ArrowType | undefined {
  const timestamp = logical?.struct(LOGICAL.timestamp);
  if (timestamp) {
    const unit = TIME_UNITS.find((_, index) => index > 0 && timestamp.struct(2)?.has(index));
    if (!unit) throw corrupt('a Parquet timestamp has an unknown unit');
    return { kind: 'timestamp', unit, zoned: timestamp.boolean(1) ?? true };
  }
  if (converted !== CONVERTED.timestampMillis && converted !== CONVERTED.timestampMicros) return undefined;
  const unit = converted === CONVERTED.timestampMillis ? 'millisecond' : 'microsecond';
  return { kind: 'timestamp', unit, zoned: true };
}
