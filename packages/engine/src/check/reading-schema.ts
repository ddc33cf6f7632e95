import { sameName } from '#planner/analysis/relation';
import {
  arrayType,
  type DataType,
  decimalType,
  type Field,
  field,
  isDatetime,
  isNumeric,
  MAX_PRECISION,
  mapType,
  type Schema,
  STRING,
  structType,
} from '#planner/types/data-type';

/** The decimal digits that always survive in a double. */
const DOUBLE_DIGITS = 15;

export const fieldNamed = (fields: Schema, name: string): Field | undefined =>
  fields.find((each) => each.name === name) ?? fields.find((each) => sameName(each.name, name));

export const areAlike = (a: DataType, b: DataType) =>
  (isNumeric(a) && isNumeric(b)) || (isDatetime(a) && isDatetime(b));

/**
 * The schema to read text with. It takes every value, as the inferred one does, but keeps the text where something
 * else is expected: `1.50` in a column of strings must not become `1.5`.
 */
export const readingSchema = (found: Schema, expected: Schema): Schema =>
  found.map(({ name, type }) => field(name, readingType(type, fieldNamed(expected, name)?.type ?? type)));

function readingType(found: DataType, expected: DataType): DataType {
  if (expected.kind === 'variant') return expected;
  if (found.kind === 'array' && expected.kind === 'array')
    return arrayType(readingType(found.element, expected.element));
  if (found.kind === 'map' && expected.kind === 'map')
    return mapType(found.key, readingType(found.value, expected.value));
  if (found.kind === 'struct' && expected.kind === 'struct')
    return structType(readingSchema(found.fields, expected.fields));
  if (found.kind === 'double' && expected.kind === 'decimal' && expected.precision > DOUBLE_DIGITS)
    return decimalType(MAX_PRECISION, expected.scale);
  return found.kind !== 'void' && (found.kind === expected.kind || areAlike(found, expected)) ? found : STRING;
}
