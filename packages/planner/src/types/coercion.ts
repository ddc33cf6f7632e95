import {
  arrayType,
  BIGINT,
  childTypes,
  DAY_TIME_INTERVAL,
  type DataType,
  type DecimalType,
  DOUBLE,
  decimalType,
  INT,
  isAnsiInterval,
  isDatetime,
  isFloating,
  isIntegral,
  isNested,
  isNumeric,
  isOrderable,
  MAX_PRECISION,
  mapType,
  STRING,
  sameType,
  structType,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  VOID,
} from './data-type.js';

/** A family of types. An argument outside it is cast to the family's usual type, where Spark would do so. */
export type TypeClass =
  'any' | 'orderable' | 'numeric' | 'integral' | 'decimal' | 'array' | 'map' | 'struct' | 'ansiInterval';

const NUMERIC_ORDER = ['tinyint', 'smallint', 'int', 'bigint', 'float', 'double'];
const INTEGRAL_DIGITS: Readonly<Record<string, number>> = { tinyint: 3, smallint: 5, int: 10, bigint: 20 };
const INTERVAL_UNITS = ['year', 'month', 'day', 'hour', 'minute', 'second'];

/** The decimal that holds every value of a numeric type. */
export function asDecimal(type: DataType): DecimalType {
  if (type.kind === 'decimal') return type;
  if (isFloating(type)) return type.kind === 'float' ? decimalType(14, 7) : decimalType(30, 15);
  return isIntegral(type) ? decimalType(INTEGRAL_DIGITS[type.kind], 0) : decimalType(38, 18);
}

/** The type that both widen to, as for the branches of a CASE or the sides of a UNION. */
export function commonType(a: DataType, b: DataType, ansi: boolean, mixesStrings = true): DataType | undefined {
  if (a.kind === 'void') return b;
  if (b.kind === 'void') return a;
  if (isNested(a) || isNested(b)) return commonNestedType(a, b, (x, y) => commonType(x, y, ansi, mixesStrings));
  if (sameType(a, b)) return a;
  if (isNumeric(a) && isNumeric(b)) return commonNumericType(a, b, ansi);
  if (isDatetime(a) && isDatetime(b))
    return a.kind === 'timestamp' || b.kind === 'timestamp' ? TIMESTAMP : TIMESTAMP_NTZ;
  if ('start' in a && 'start' in b && a.kind === b.kind) {
    const earlier = (x: string, y: string) => INTERVAL_UNITS.indexOf(x) < INTERVAL_UNITS.indexOf(y);
    return {
      kind: a.kind,
      start: earlier(a.start, b.start) ? a.start : b.start,
      end: earlier(a.end, b.end) ? b.end : a.end,
    } as DataType;
  }
  if (!mixesStrings) return undefined;
  if (a.kind === 'string') return commonWithString(b, ansi);
  return b.kind === 'string' ? commonWithString(a, ansi) : undefined;
}

/** The type that both sides of a comparison are cast to. */
export function comparisonType(a: DataType, b: DataType, ansi: boolean): DataType | undefined {
  if (isNested(a) || isNested(b)) return tightestType(a, b, ansi);
  if (ansi || (a.kind === 'string') === (b.kind === 'string')) return commonType(a, b, ansi);
  const other = a.kind === 'string' ? b : a;
  if (isAnsiInterval(other) || other.kind === 'calendarInterval') return undefined;
  return other.kind === 'void' ? STRING : other.kind === 'decimal' ? DOUBLE : other;
}

/** As `comparisonType`, but without ANSI mode a boolean may equal a number. */
export function equalityType(a: DataType, b: DataType, ansi: boolean): DataType | undefined {
  const other = a.kind === 'boolean' ? b : b.kind === 'boolean' ? a : undefined;
  return !ansi && other && isNumeric(other) ? other : comparisonType(a, b, ansi);
}

/** Inside compared arrays and structs, Spark mixes no strings with other types and widens no decimal. */
function tightestType(a: DataType, b: DataType, ansi: boolean): DataType | undefined {
  if (isNested(a) && isNested(b)) return commonNestedType(a, b, (x, y) => tightestType(x, y, ansi));
  const type = commonType(a, b, ansi, false);
  const decimals = [a, b].filter(({ kind }) => kind === 'decimal');
  return type && decimals.every((decimal) => sameType(decimal, type)) ? type : undefined;
}

/** The same type, with NULL allowed at every depth. */
export function allowingNulls(type: DataType): DataType {
  if (type.kind === 'array') return arrayType(allowingNulls(type.element));
  if (type.kind === 'map') return mapType(allowingNulls(type.key), allowingNulls(type.value));
  if (type.kind !== 'struct') return type;
  return structType(type.fields.map(({ name, type }) => ({ name, type: allowingNulls(type), nullable: true })));
}

/** Whether widening may lose a value, which then is NULL. */
function mayLoseValues(from: DataType, to: DataType): boolean {
  if (from.kind === 'void' || sameType(from, to)) return false;
  if (from.kind === 'string') return to.kind !== 'binary';
  if (to.kind !== 'decimal') return false;
  const { precision, scale } = asDecimal(from);
  return scale > to.scale && precision - scale >= to.precision - to.scale;
}

function commonNumericType(a: DataType, b: DataType, ansi: boolean): DataType {
  if (a.kind !== 'decimal' && b.kind !== 'decimal') {
    const wider = NUMERIC_ORDER.indexOf(a.kind) > NUMERIC_ORDER.indexOf(b.kind) ? a : b;
    return ansi && wider.kind === 'float' ? DOUBLE : wider;
  }
  if (isFloating(a) || isFloating(b)) return DOUBLE;
  const [x, y] = [asDecimal(a), asDecimal(b)];
  const whole = Math.max(x.precision - x.scale, y.precision - y.scale);
  const scale = Math.min(Math.max(x.scale, y.scale), MAX_PRECISION - whole);
  return decimalType(whole + scale, scale);
}

function commonWithString(other: DataType, ansi: boolean): DataType | undefined {
  if (other.kind === 'calendarInterval') return undefined;
  if (!ansi) return other.kind === 'boolean' || other.kind === 'binary' ? undefined : STRING;
  if (isAnsiInterval(other)) return undefined;
  return isIntegral(other) ? BIGINT : isNumeric(other) ? DOUBLE : other;
}

function commonNestedType(
  a: DataType,
  b: DataType,
  common: (a: DataType, b: DataType) => DataType | undefined,
): DataType | undefined {
  if (a.kind === 'array' && b.kind === 'array') {
    const element = common(a.element, b.element);
    return (
      element &&
      arrayType(
        element,
        [a, b].some((each) => each.containsNull || mayLoseValues(each.element, element)),
      )
    );
  }
  if (a.kind === 'map' && b.kind === 'map') {
    const [key, value] = [common(a.key, b.key), common(a.value, b.value)];
    if (!key || mayLoseValues(a.key, key) || mayLoseValues(b.key, key)) return undefined;
    return (
      value &&
      mapType(
        key,
        value,
        [a, b].some((each) => each.valueContainsNull || mayLoseValues(each.value, value)),
      )
    );
  }
  if (a.kind !== 'struct' || b.kind !== 'struct' || a.fields.length !== b.fields.length) return undefined;
  const fields = [];
  for (const [i, { name, type: left, nullable }] of a.fields.entries()) {
    const other = b.fields[i];
    const type = name.toLowerCase() === other.name.toLowerCase() && common(left, other.type);
    if (!type) return undefined;
    fields.push({
      name,
      type,
      nullable: nullable || other.nullable || mayLoseValues(left, type) || mayLoseValues(other.type, type),
    });
  }
  return structType(fields);
}

export function belongsTo(type: DataType, target: DataType | TypeClass): boolean {
  switch (target) {
    case 'any':
      return true;
    case 'orderable':
      return isOrderable(type);
    case 'numeric':
      return isNumeric(type);
    case 'integral':
      return isIntegral(type);
    case 'ansiInterval':
      return isAnsiInterval(type);
    default:
      if (typeof target === 'string') return type.kind === target;
      return isAnsiInterval(target) ? type.kind === target.kind : sameType(type, target);
  }
}

/** The type that an argument is cast to for a parameter that takes `target`, if Spark casts it at all. */
export function implicitCastType(from: DataType, target: DataType | TypeClass, ansi: boolean): DataType | undefined {
  if (belongsTo(from, target)) return from;
  if (typeof target === 'string') return implicitCastToClass(from, target);
  if (from.kind === 'void') return target;
  if (from.kind === 'array' && target.kind === 'array') {
    const element = implicitCastType(from.element, target.element, ansi);
    return element && arrayType(element, from.containsNull);
  }
  if (from.kind === 'calendarInterval' && target.kind === 'string') return ansi ? target : undefined;
  if (isNested(from) || isNested(target) || from.kind === 'calendarInterval') return undefined;
  if (target.kind === 'string') return target;
  if (from.kind === 'string') {
    return ansi || isNumeric(target) || isDatetime(target) || target.kind === 'binary' ? target : undefined;
  }
  return (isNumeric(from) && isNumeric(target)) || (isDatetime(from) && isDatetime(target)) ? target : undefined;
}

function implicitCastToClass(from: DataType, target: TypeClass): DataType | undefined {
  const untyped = from.kind === 'void' || from.kind === 'string';
  switch (target) {
    case 'numeric':
      return untyped ? DOUBLE : undefined;
    case 'integral':
      return from.kind === 'void' ? INT : undefined;
    case 'decimal':
      return untyped || isNumeric(from) ? asDecimal(from) : undefined;
    case 'ansiInterval':
      return from.kind === 'void' ? DAY_TIME_INTERVAL : undefined;
    case 'array':
      return from.kind === 'void' ? arrayType(VOID) : undefined;
    case 'map':
      return from.kind === 'void' ? mapType(VOID, VOID) : undefined;
    default:
      return undefined;
  }
}

/** The same type but for field names and nullability. */
export function sameShape(a: DataType, b: DataType): boolean {
  if (!isNested(a) || a.kind !== b.kind) return sameType(a, b);
  const [left, right] = [childTypes(a), childTypes(b)];
  return left.length === right.length && left.every((child, i) => sameShape(child, right[i]));
}
