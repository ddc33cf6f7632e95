export type IntegralKind = 'tinyint' | 'smallint' | 'int' | 'bigint';

export interface SimpleType {
  readonly kind:
    | 'void'
    | 'boolean'
    | IntegralKind
    | 'float'
    | 'double'
    | 'string'
    | 'binary'
    | 'variant'
    | 'date'
    | 'timestamp'
    | 'timestamp_ntz'
    | 'calendarInterval';
  /** Marks binary values that their file calls UUIDs. They are cast to and from the usual text of one. */
  readonly isUuid?: true;
  /** Of a variant of which a query reads only some keys. Under the others, a scan may give anything or nothing. */
  readonly wanted?: VariantKeys;
  /** For a CHAR or a VARCHAR. Only a column's declaration has one, and its values are plain strings. */
  readonly size?: { readonly name: 'char' | 'varchar'; readonly length: number };
}

/** Keys of an object, or of each object in an array. Without `inside`, all that is under one is wanted. */
export type VariantKeys = readonly { readonly key: string; readonly inside?: VariantKeys }[];

export interface DecimalType {
  readonly kind: 'decimal';
  readonly precision: number;
  readonly scale: number;
}

export interface YearMonthIntervalType {
  readonly kind: 'yearMonthInterval';
  readonly start: 'year' | 'month';
  readonly end: 'year' | 'month';
}

export type DayTimeUnit = 'day' | 'hour' | 'minute' | 'second';

export interface DayTimeIntervalType {
  readonly kind: 'dayTimeInterval';
  readonly start: DayTimeUnit;
  readonly end: DayTimeUnit;
}

export interface ArrayType {
  readonly kind: 'array';
  readonly element: DataType;
  readonly containsNull: boolean;
}

export interface MapType {
  readonly kind: 'map';
  readonly key: DataType;
  readonly value: DataType;
  readonly valueContainsNull: boolean;
}

export interface Field {
  readonly name: string;
  readonly type: DataType;
  readonly nullable: boolean;
  /** For a table's column that has a CHAR or a VARCHAR, for which `type` has a string: its type as DDL. */
  readonly declaredType?: string;
}

export interface StructType {
  readonly kind: 'struct';
  readonly fields: readonly Field[];
}

/** A file column with no Spark counterpart, such as an Arrow union. Only a query that uses it fails. */
export interface UnreadableType {
  readonly kind: 'unreadable';
  readonly description: string;
}

export type DataType =
  | SimpleType
  | DecimalType
  | YearMonthIntervalType
  | DayTimeIntervalType
  | ArrayType
  | MapType
  | StructType
  | UnreadableType;

export type Schema = readonly Field[];

export const VOID: DataType = { kind: 'void' };
export const BOOLEAN: DataType = { kind: 'boolean' };
export const TINYINT: DataType = { kind: 'tinyint' };
export const SMALLINT: DataType = { kind: 'smallint' };
export const INT: DataType = { kind: 'int' };
export const BIGINT: DataType = { kind: 'bigint' };
export const FLOAT: DataType = { kind: 'float' };
export const DOUBLE: DataType = { kind: 'double' };
export const STRING: DataType = { kind: 'string' };
export const BINARY: DataType = { kind: 'binary' };
export const UUID: DataType = { kind: 'binary', isUuid: true };
export const VARIANT: DataType = { kind: 'variant' };
export const DATE: DataType = { kind: 'date' };
export const TIMESTAMP: DataType = { kind: 'timestamp' };
export const TIMESTAMP_NTZ: DataType = { kind: 'timestamp_ntz' };
export const CALENDAR_INTERVAL: DataType = { kind: 'calendarInterval' };
export const YEAR_MONTH_INTERVAL: DataType = { kind: 'yearMonthInterval', start: 'year', end: 'month' };
export const DAY_TIME_INTERVAL: DataType = { kind: 'dayTimeInterval', start: 'day', end: 'second' };

export const INTEGER_BITS: Readonly<Record<string, number>> = { tinyint: 8, smallint: 16, int: 32, bigint: 64 };
export const MAX_PRECISION = 38;

export const decimalType = (precision: number, scale: number): DecimalType => ({ kind: 'decimal', precision, scale });
export const arrayType = (element: DataType, containsNull = true): ArrayType => ({
  kind: 'array',
  element,
  containsNull,
});
export const structType = (fields: readonly Field[]): StructType => ({ kind: 'struct', fields });
export const field = (name: string, type: DataType, nullable = true): Field => ({ name, type, nullable });
export const mapType = (key: DataType, value: DataType, valueContainsNull = true): MapType => ({
  kind: 'map',
  key,
  value,
  valueContainsNull,
});

/** A map is stored, and handed to kernels, as an array of these. */
export const entryType = (map: MapType): StructType =>
  structType([field('key', map.key, false), field('value', map.value, map.valueContainsNull)]);

export const isIntegral = ({ kind }: DataType) =>
  kind === 'int' || kind === 'bigint' || kind === 'smallint' || kind === 'tinyint';
export const isFloating = ({ kind }: DataType) => kind === 'double' || kind === 'float';
export const isNumeric = (type: DataType) => isIntegral(type) || isFloating(type) || type.kind === 'decimal';
export const isDatetime = ({ kind }: DataType) => kind === 'date' || kind === 'timestamp' || kind === 'timestamp_ntz';
export const isAnsiInterval = ({ kind }: DataType) => kind === 'yearMonthInterval' || kind === 'dayTimeInterval';
export const isNested = ({ kind }: DataType) => kind === 'array' || kind === 'map' || kind === 'struct';

export function childTypes(type: DataType): readonly DataType[] {
  if (type.kind === 'array') return [type.element];
  if (type.kind === 'map') return [type.key, type.value];
  return type.kind === 'struct' ? type.fields.map((each) => each.type) : [];
}

const sizes = new WeakMap<DataType, number>();

/** How many types `type` is made of, counting a shared one each time. */
export function typeSize(type: DataType): number {
  if (!isNested(type)) return 1;
  const size = sizes.get(type) ?? childTypes(type).reduce((sum, child) => sum + typeSize(child), 1);
  sizes.set(type, size);
  return size;
}

/** Whether `type`, or any type inside it, passes `test`. */
export const containsType = (type: DataType, test: (type: DataType) => boolean): boolean =>
  test(type) || childTypes(type).some((child) => containsType(child, test));

export const containsVariant = (type: DataType) => containsType(type, ({ kind }) => kind === 'variant');

/** Whether equal values of the type are sure to be stored alike. */
export const isComparable = (type: DataType) => !containsType(type, ({ kind }) => kind === 'map' || kind === 'variant');

export const isOrderable = (type: DataType) =>
  isComparable(type) && !containsType(type, ({ kind }) => kind === 'calendarInterval');

/** With strings in place of CHAR and VARCHAR. */
export function withoutSizes(type: DataType): DataType {
  if (type.kind === 'array') return { ...type, element: withoutSizes(type.element) };
  if (type.kind === 'map') return { ...type, key: withoutSizes(type.key), value: withoutSizes(type.value) };
  if (type.kind === 'struct')
    return structType(type.fields.map((each) => ({ ...each, type: withoutSizes(each.type) })));
  return type.kind === 'string' ? STRING : type;
}

/** Whether two types are the same but for nullability. */
export const sameType = (a: DataType, b: DataType) => a === b || (a.kind === b.kind && typeName(a) === typeName(b));

/** The type as DDL, which `parseDataType` reads back. */
export function typeName(type: DataType): string {
  switch (type.kind) {
    case 'decimal':
      return `decimal(${type.precision},${type.scale})`;
    case 'calendarInterval':
      return 'interval';
    case 'yearMonthInterval':
    case 'dayTimeInterval':
      return type.start === type.end ? `interval ${type.start}` : `interval ${type.start} to ${type.end}`;
    case 'array':
      return `array<${typeName(type.element)}>`;
    case 'map':
      return `map<${typeName(type.key)},${typeName(type.value)}>`;
    case 'struct':
      return `struct<${type.fields.map((each) => `${quoteIfNeeded(each.name)}:${typeName(each.type)}`).join(',')}>`;
    case 'unreadable':
      return type.description;
    case 'string':
      return type.size ? `${type.size.name}(${type.size.length})` : type.kind;
    case 'void':
    case 'boolean':
    case 'tinyint':
    case 'smallint':
    case 'int':
    case 'bigint':
    case 'float':
    case 'double':
    case 'binary':
    case 'variant':
    case 'date':
    case 'timestamp':
    case 'timestamp_ntz':
      return type.kind;
  }
}

export const schemaToDdl = (schema: Schema, withNotNull = false) =>
  schema
    .map(
      ({ name, type, nullable }) =>
        `${quoteIfNeeded(name)} ${typeName(type)}${withNotNull && !nullable ? ' NOT NULL' : ''}`,
    )
    .join(', ');

export const quoteName = (name: string) => `\`${name.replaceAll('`', '``')}\``;
export const quoteIfNeeded = (name: string) => (/^[A-Za-z_]\w*$/.test(name) ? name : quoteName(name));
