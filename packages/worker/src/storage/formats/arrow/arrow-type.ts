import {
  arrayType,
  BIGINT,
  BINARY,
  BOOLEAN,
  CALENDAR_INTERVAL,
  DATE,
  DAY_TIME_INTERVAL,
  type DataType,
  DOUBLE,
  decimalType,
  FLOAT,
  field,
  INT,
  MAX_PRECISION,
  mapType,
  type Schema,
  SMALLINT,
  STRING,
  structType,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  TINYINT,
  UUID,
  VARIANT,
  VOID,
  YEAR_MONTH_INTERVAL,
} from '#planner/types/data-type';
import { nameFinder } from '../column-names.js';
import type { AncientValues } from '../julian-calendar.js';

export const TIME_UNITS = ['second', 'millisecond', 'microsecond', 'nanosecond'] as const;
export type TimeUnit = (typeof TIME_UNITS)[number];

export const EXTENSION = 'ARROW:extension:name';
/** How a variant's struct is marked: in Arrow's way on itself, and in Spark's on its field `metadata`. */
export const VARIANT_NOTES = { arrow: [EXTENSION, 'arrow.parquet.variant'], spark: ['variant', 'true'] } as const;

export interface IntegerType {
  readonly kind: 'int';
  readonly bytes: number;
  readonly signed: boolean;
}

/** How the rows of a string, binary or list column say where their content is. */
export type Extent = 'offsets32' | 'offsets64' | 'views32' | 'views64' | { readonly size: number };

/** A type as Arrow stores it. Plain data. */
export type ArrowType =
  | { readonly kind: 'null' | 'bool' | 'map' | 'runEnds' }
  | { readonly kind: 'struct'; readonly isVariant?: boolean }
  | IntegerType
  | { readonly kind: 'float' | 'time'; readonly bytes: number }
  /** Only Parquet sets `ancient`, here and on timestamps. */
  | { readonly kind: 'date'; readonly bytes: number; readonly ancient?: AncientValues }
  | { readonly kind: 'decimal'; readonly bytes: number; readonly precision: number; readonly scale: number }
  | { readonly kind: 'timestamp'; readonly unit: TimeUnit; readonly zoned: boolean; readonly ancient?: AncientValues }
  | { readonly kind: 'duration'; readonly unit: TimeUnit }
  /** Only Parquet has the one of 12 bytes: months, days and milliseconds, of which it may use the months alone. */
  | { readonly kind: 'interval'; readonly bytes: number; readonly monthsOnly?: boolean }
  /** Parquet's old timestamp: nanoseconds of the day, and a Julian day. */
  | { readonly kind: 'int96'; readonly bytes: 12; readonly ancient?: AncientValues }
  | { readonly kind: 'utf8' | 'binary' | 'list'; readonly extent: Extent; readonly isUuid?: boolean }
  | { readonly kind: 'union'; readonly buffers: number }
  /** The values' children are not the column's: they are stored with the dictionary. */
  | { readonly kind: 'dictionary'; readonly id: number; readonly index: IntegerType; readonly values: ArrowField };

export interface ArrowField {
  readonly name: string;
  readonly type: ArrowType;
  readonly children: readonly ArrowField[];
}

const SIGNED: Readonly<Record<number, DataType>> = { 1: TINYINT, 2: SMALLINT, 4: INT, 8: BIGINT };

const unreadable = (description: string): DataType => ({ kind: 'unreadable', description });

/** As in Spark, whatever comes from a file may be NULL, whatever the file promises. */
export const sparkSchemaOf = (fields: readonly ArrowField[]): Schema =>
  fields.map((each) => field(each.name, sparkTypeOf(each, true)));

/**
 * The narrowest type that holds every value. Decoders give a variant as the struct that stores it, which a scan converts
 * unless its schema asks for the struct.
 */
export function sparkTypeOf({ type, children }: ArrowField, namesVariants = false): DataType {
  const inner = (child: ArrowField) => sparkTypeOf(child, namesVariants);
  switch (type.kind) {
    case 'null':
      return VOID;
    case 'bool':
      return BOOLEAN;
    case 'int':
      if (type.bytes > 8) return unreadable('128-bit integer');
      return SIGNED[type.signed ? type.bytes : 2 * type.bytes] ?? decimalType(20, 0);
    case 'float':
      return type.bytes === 8 ? DOUBLE : FLOAT;
    case 'decimal': {
      const precision = Math.max(type.precision, type.scale);
      const fits = type.precision > 0 && precision <= MAX_PRECISION && type.scale >= 0;
      return fits ? decimalType(precision, type.scale) : unreadable(`decimal(${type.precision},${type.scale})`);
    }
    case 'date':
      return DATE;
    case 'time':
      return unreadable('time of day');
    case 'timestamp':
      return type.zoned ? TIMESTAMP : TIMESTAMP_NTZ;
    case 'int96':
      return TIMESTAMP;
    case 'duration':
      return DAY_TIME_INTERVAL;
    case 'interval':
      return type.bytes === 4 || type.monthsOnly ? YEAR_MONTH_INTERVAL : CALENDAR_INTERVAL;
    case 'utf8':
      return STRING;
    case 'binary':
      return type.isUuid ? UUID : BINARY;
    case 'list':
      return arrayType(inner(children[0]));
    case 'map':
      return mapType(inner(children[0].children[0]), inner(children[0].children[1]));
    case 'struct':
      return type.isVariant && namesVariants
        ? VARIANT
        : structType(children.map((each) => field(each.name, inner(each))));
    case 'union':
      return unreadable('Arrow union');
    case 'runEnds':
      return inner(children[1]);
    case 'dictionary':
      return inner(type.values);
  }
}

/** `whole`, with only those fields of its structs that `wanted` has, in that order. */
export function prunedType(whole: DataType, wanted: DataType): DataType {
  if (whole.kind === 'array' && wanted.kind === 'array')
    return { ...whole, element: prunedType(whole.element, wanted.element) };
  if (whole.kind === 'map' && wanted.kind === 'map')
    return { ...whole, key: prunedType(whole.key, wanted.key), value: prunedType(whole.value, wanted.value) };
  if (whole.kind !== 'struct' || wanted.kind !== 'struct') return whole;
  const find = nameFinder(whole.fields);
  return structType(
    wanted.fields.flatMap(({ name, type }) => {
      const found = whole.fields[find(name)];
      return found ? [field(found.name, prunedType(found.type, type))] : [];
    }),
  );
}

/** A batch has one node for each field, in depth-first order. These are the fields' own, given the first's. */
export function nodeNumbers(fields: readonly ArrowField[], first: number): number[] {
  let next = first;
  return fields.map((each) => {
    const node = next;
    next += nodeCount(each);
    return node;
  });
}

export const nodeCount = ({ children }: ArrowField): number =>
  children.reduce((sum, child) => sum + nodeCount(child), 1);

/** Stands for two buffers and as many more as each batch says. */
export const VARIADIC = -1;

/** The number of buffers of each node. */
export const bufferCounts = (fields: readonly ArrowField[]): number[] =>
  fields.flatMap(({ type, children }) => [ownBufferCount(type), ...bufferCounts(children)]);

function ownBufferCount(type: ArrowType): number {
  switch (type.kind) {
    case 'null':
    case 'runEnds':
      return 0;
    case 'struct':
      return 1;
    case 'union':
      return type.buffers;
    case 'utf8':
    case 'binary':
      return typeof type.extent === 'object' ? 2 : type.extent === 'views32' ? VARIADIC : 3;
    case 'list':
      return typeof type.extent === 'object' ? 1 : type.extent.startsWith('views') ? 3 : 2;
    default:
      return 2;
  }
}
