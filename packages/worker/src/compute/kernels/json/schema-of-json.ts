import { PartwiseError } from '#planner/errors';
import { digitCount, parseScaledNumber } from '#planner/literals/decimal';
import { parseInteger } from '#planner/literals/number-text';
import type { Call } from '#planner/plan/expression';
import { commonType } from '#planner/types/coercion';
import {
  arrayType,
  BIGINT,
  BOOLEAN,
  type DataType,
  type DecimalType,
  DOUBLE,
  decimalType,
  field,
  isDatetime,
  isFloating,
  isNumeric,
  MAX_PRECISION,
  quoteIfNeeded,
  STRING,
  sameType,
  structType,
  TIMESTAMP,
  typeName,
  VOID,
} from '#planner/types/data-type';
import { jsonDialect } from '../../../values/json/dialect.js';
import { type JsonKind, JsonReader, MALFORMED } from '../../../values/json/reader.js';
import { FormatSettings } from './format-settings.js';

/** As Spark's `DataType.sql`. */
export function sqlTypeName(type: DataType, struct = 'STRUCT'): string {
  if (type.kind === 'array') return `ARRAY<${sqlTypeName(type.element, struct)}>`;
  if (type.kind !== 'struct') return typeName(type).toUpperCase();
  return `${struct}<${type.fields.map((each) => `${quoteIfNeeded(each.name)}: ${sqlTypeName(each.type, struct)}`).join(', ')}>`;
}

const decimalOrDouble = (precision: number, scale: number) =>
  precision > MAX_PRECISION ? DOUBLE : decimalType(precision, scale);

export function typeOfDecimal(text: string): DataType {
  const number = parseScaledNumber(text);
  if (!number || number.scale < 0) return DOUBLE;
  return decimalOrDouble(Math.max(digitCount(number.digits), number.scale), number.scale);
}

export const sortedStruct = (types: Map<string, DataType>) =>
  structType([...types].map(([name, type]) => field(name, type)).sort((a, b) => (a.name < b.name ? -1 : 1)));

/** `otherwise` is for values that have no type in common. */
export function unite(a: DataType, b: DataType, otherwise = STRING): DataType {
  if (a.kind === 'void' || b.kind === 'void') return a.kind === 'void' ? b : a;
  if (a.kind === 'array' && b.kind === 'array') return arrayType(unite(a.element, b.element, otherwise));
  if (a.kind === 'struct' && b.kind === 'struct') {
    const types = new Map<string, DataType>();
    for (const { name, type } of [...a.fields, ...b.fields])
      types.set(name, unite(types.get(name) ?? VOID, type, otherwise));
    return sortedStruct(types);
  }
  if (sameType(a, b)) return a;
  if (isDatetime(a) && isDatetime(b)) return commonType(a, b, false) as DataType;
  if (!isNumeric(a) || !isNumeric(b)) return otherwise;
  if (isFloating(a) || isFloating(b)) return commonType(a, b, false) as DataType;
  const decimals = [a, b].map((type): DecimalType => (type.kind === 'decimal' ? type : decimalType(20, 0)));
  const scale = Math.max(...decimals.map((type) => type.scale));
  return decimalOrDouble(Math.max(...decimals.map((type) => type.precision - type.scale)) + scale, scale);
}

/** What was only ever `null` becomes a string, and a struct without fields is dropped. */
function settle(type: DataType, dropsNulls: boolean): DataType | undefined {
  if (type.kind === 'void') return dropsNulls ? undefined : STRING;
  if (type.kind === 'array') {
    const element = settle(type.element, dropsNulls);
    return element && arrayType(element);
  }
  if (type.kind !== 'struct') return type;
  const fields = type.fields.flatMap(({ name, type }) => {
    const settled = name === '' ? undefined : settle(type, dropsNulls);
    return settled ? [field(name, settled)] : [];
  });
  return fields.length > 0 ? structType(fields) : undefined;
}

function infer(reader: JsonReader, kind: JsonKind, settings: FormatSettings): DataType {
  const next = () => infer(reader, reader.value(), settings);
  if (kind === 'array') {
    let element = VOID;
    for (let i = 0; reader.hasElement(i); i++) element = unite(element, next());
    return arrayType(element);
  }
  if (kind === 'object') {
    const types = new Map<string, DataType>();
    for (let i = 0; reader.hasField(i); i++) types.set(reader.text(), next());
    return sortedStruct(types);
  }
  const text = reader.text();
  if (kind === 'null' || text === '') return VOID;
  const decimal = settings.flag('prefersDecimal') ? typeOfDecimal(text) : DOUBLE;
  if (kind === 'string') {
    if (decimal.kind === 'decimal') return decimal;
    return settings.flag('inferTimestamp') && settings.datetimeParser('timestamp')(text) !== null ? TIMESTAMP : STRING;
  }
  if (settings.flag('primitivesAsString')) return STRING;
  if (kind === 'integer') return parseInteger(text) === null ? typeOfDecimal(text) : BIGINT;
  return kind === 'real' ? decimal : BOOLEAN;
}

export function jsonInferrer(call: Call) {
  const settings = new FormatSettings(call);
  const reader = new JsonReader(jsonDialect(settings));
  return (bytes: Uint8Array, start: number, end: number) => {
    try {
      const type = reader.open(bytes, start, end) ? infer(reader, reader.value(), settings) : VOID;
      const isStructs = type.kind === 'array' && type.element.kind === 'struct';
      const fallback = type.kind === 'struct' ? structType([]) : isStructs ? arrayType(structType([])) : STRING;
      return sqlTypeName(settle(type, settings.flag('dropFieldIfAllNull')) ?? fallback);
    } catch (error) {
      throw error === MALFORMED
        ? new PartwiseError('MALFORMED_RECORD_IN_PARSING', 'The sample is not valid JSON.')
        : error;
    }
  };
}
