import { PartwiseError } from '../errors.js';
import { readNumberPicture } from '../literals/number-picture.js';
import { type Expression, literal } from '../plan/expression.js';
import { isConstant } from '../plan/walk-expression.js';
import {
  BIGINT,
  BINARY,
  BOOLEAN,
  DATE,
  type DataType,
  DOUBLE,
  decimalType,
  FLOAT,
  INT,
  isDatetime,
  isNumeric,
  SMALLINT,
  STRING,
  TIMESTAMP,
  TINYINT,
  typeName,
} from '../types/data-type.js';
import { castFor } from './match-parameters.js';
import { type CallSite, lowered, scalar } from './signature.js';

const castTo = (type: DataType, argument: string, result: string) =>
  lowered({
    doc: `Casts to ${typeName(type)}.`,
    example: [`${type.kind}(${argument})`, result],
    parameters: { value: 'any' },
    lower: ([value], site) => site.cast(value, type),
  });

/** As `typeName`, but with the names of fields never quoted. */
function plainTypeName(type: DataType): string {
  if (type.kind === 'array') return `array<${plainTypeName(type.element)}>`;
  if (type.kind === 'map') return `map<${plainTypeName(type.key)},${plainTypeName(type.value)}>`;
  if (type.kind !== 'struct') return typeName(type);
  return `struct<${type.fields.map((field) => `${field.name}:${plainTypeName(field.type)}`).join(',')}>`;
}

function constantPicture([value, format]: readonly Expression[], site: CallSite): Expression[] {
  const picture = site.constant(format, 'the format');
  if (picture !== null) readNumberPicture(String(picture));
  return [value, literal(picture, STRING)];
}

function pictureType(format: Expression): DataType {
  if (format.kind !== 'literal' || format.value === null) return decimalType(10, 0);
  return readNumberPicture(String(format.value)).type;
}

function bytesToChar(bytes: Expression, format: Expression, site: CallSite): Expression {
  const written = isConstant(format) ? site.evaluate(format) : null;
  if (written === null)
    throw new PartwiseError('NON_FOLDABLE_ARGUMENT', `The format of ${site.name} must be a constant.`);
  const name = String(written).trim().toLowerCase();
  if (name === 'hex' || name === 'base64') return site.call(name, bytes);
  if (name === 'utf-8') return site.call('decode', bytes, literal(name, STRING));
  throw new PartwiseError(
    'INVALID_PARAMETER_VALUE.BINARY_FORMAT',
    "The format of a binary must be 'base64', 'hex' or 'utf-8'.",
  );
}

export const conversionFunctions = {
  boolean: castTo(BOOLEAN, "'yes'", 'true'),
  tinyint: castTo(TINYINT, "'7'", '7'),
  smallint: castTo(SMALLINT, "'7'", '7'),
  int: castTo(INT, '7.9', '7'),
  bigint: castTo(BIGINT, '7e10', '70000000000'),
  float: castTo(FLOAT, '7', '7.0'),
  double: castTo(DOUBLE, "'1e-4'", '1.0E-4'),
  decimal: castTo(decimalType(10, 0), '7.5', '8'),
  string: castTo(STRING, 'array(1, NULL)', '[1, null]'),
  binary: castTo(BINARY, "'hi'", 'hi'),
  date: castTo(DATE, "'2024-2-1'", '2024-02-01'),
  timestamp: castTo(TIMESTAMP, "'2024-02-01T08:30'", '2024-02-01 08:30:00'),
  typeof: lowered({
    doc: "The name of the argument's type. The argument is not evaluated.",
    example: ['typeof(1.50)', 'decimal(3,2)'],
    parameters: { value: 'any' },
    lower: ([value]) => literal(plainTypeName(value.type), STRING),
  }),
  to_number: scalar({
    doc: 'Reads a decimal in a format made of 0 and 9 for digits, `,` or G, `.` or D, $, and S, MI or PR for the sign.',
    example: ["to_number('$1,250.5-', '$9,999.99MI')", '-1250.50'],
    parameters: { text: STRING, format: STRING },
    coerce: constantPicture,
    returns: ([, format]) => pictureType(format),
  }),
  try_to_number: lowered({
    doc: 'As `to_number`, but NULL for text that does not fit the format.',
    example: ["try_to_number('1234', '999') IS NULL", 'true'],
    parameters: { text: STRING, format: STRING },
    lower: (args, site) => site.inMode('try').call('to_number', ...args),
  }),
  to_char: scalar({
    aliases: ['to_varchar'],
    doc: "Writes a number in a format of `to_number`, a datetime in a pattern, or a binary as 'base64', 'hex' or 'utf-8'.",
    example: ["to_char(1250.5, '$9,999.00')", '$1,250.50'],
    parameters: { value: 'any', format: STRING },
    redirect([value, format], site) {
      if (isDatetime(value.type)) return site.call('date_format', value, format);
      return value.type.kind === 'binary' ? bytesToChar(value, format, site) : undefined;
    },
    coerce: ([value, format], site) =>
      constantPicture([castFor(value, 'decimal', 'argument 1 (value)', site), format], site),
    returns: STRING,
  }),
  format_number: scalar({
    doc: "Writes a number with commas and so many places, or in a pattern of Java's DecimalFormat. A tie rounds to even.",
    example: ['format_number(1234567.891, 2)', '1,234,567.89'],
    parameters: { value: 'any', format: 'any' },
    coerce([value, format], site) {
      const isValid =
        (isNumeric(value.type) || value.type.kind === 'void') && ['int', 'string', 'void'].includes(format.type.kind);
      if (!isValid) throw site.mismatch('UNEXPECTED_INPUT_TYPE', 'it takes a number, and then an int or a string');
      return [value, format];
    },
    returns: STRING,
    nullable: true,
  }),
};
