import {
  arrayType,
  BIGINT,
  BINARY,
  BOOLEAN,
  CALENDAR_INTERVAL,
  DATE,
  type DataType,
  DOUBLE,
  decimalType,
  type Field,
  FLOAT,
  field,
  INT,
  MAX_PRECISION,
  mapType,
  SMALLINT,
  STRING,
  structType,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  TINYINT,
  VARIANT,
  VOID,
  withoutSizes,
} from '../types/data-type.js';
import type { Cursor } from './cursor.js';
import { intervalFields } from './intervals.js';
import type { Token } from './lexer.js';
import { stringText, wholeNumber } from './literals.js';
import { isName, name } from './names.js';

const SIMPLE_TYPES: Readonly<Record<string, DataType>> = {
  VOID,
  BOOLEAN,
  TINYINT,
  BYTE: TINYINT,
  SMALLINT,
  SHORT: SMALLINT,
  INT,
  INTEGER: INT,
  BIGINT,
  LONG: BIGINT,
  FLOAT,
  REAL: FLOAT,
  DOUBLE,
  STRING,
  BINARY,
  VARIANT,
  DATE,
  TIMESTAMP,
  TIMESTAMP_LTZ: TIMESTAMP,
  TIMESTAMP_NTZ,
};

/** Spark holds to the length of a CHAR or a VARCHAR only in a table. */
export const dataType = (cursor: Cursor): DataType => withoutSizes(sizedType(cursor));

export function sizedType(cursor: Cursor): DataType {
  if (!isName(cursor.peek())) throw cursor.expected('a type');
  if (['TIME', 'GEOMETRY', 'GEOGRAPHY'].includes(cursor.key())) {
    throw cursor.unsupported(`the ${cursor.key()} type`);
  }
  const first = cursor.next();
  if (first.key === 'ARRAY' || first.key === 'MAP' || first.key === 'STRUCT') {
    return cursor.nested(() => nestedType(cursor, first));
  }
  if (first.key === 'INTERVAL') return intervalFields(cursor) ?? CALENDAR_INTERVAL;
  if (first.key === 'TIMESTAMP' && cursor.accept('WITHOUT', 'TIME', 'ZONE')) return TIMESTAMP_NTZ;

  const sizes = cursor.at('(') ? cursor.list(wholeNumber) : [];
  if (cursor.at('COLLATE')) throw cursor.unsupported('collations (COLLATE)');
  if (sizes.length === 0 && SIMPLE_TYPES[first.key]) return SIMPLE_TYPES[first.key];
  if (['DECIMAL', 'DEC', 'NUMERIC'].includes(first.key) && sizes.length <= 2) return decimal(cursor, first, sizes);
  if (['CHAR', 'CHARACTER', 'VARCHAR'].includes(first.key) && sizes.length <= 1) {
    const size = { name: first.key === 'VARCHAR' ? 'varchar' : 'char', length: sizes[0] } as const;
    if (sizes.length === 1) return { kind: 'string', size };
    throw cursor.error('DATATYPE_MISSING_SIZE', `${first.key} needs a length, as in ${first.key}(10).`, first);
  }
  const written = sizes.length > 0 ? `${first.text}(${sizes})` : first.text;
  throw cursor.error('UNSUPPORTED_DATATYPE', `There is no type ${written}.`, first);
}

function decimal(cursor: Cursor, first: Token, [precision = 10, scale = 0]: readonly number[]): DataType {
  if (precision > MAX_PRECISION) {
    const reason = `A decimal holds at most ${MAX_PRECISION} digits, not ${precision}.`;
    throw cursor.error('DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION', reason, first);
  }
  if (scale > precision) {
    const reason = `The scale ${scale} of a decimal cannot be greater than its precision ${precision}.`;
    throw cursor.error('_LEGACY_ERROR_TEMP_1228', reason, first);
  }
  return decimalType(precision, scale);
}

function nestedType(cursor: Cursor, first: Token): DataType {
  if (first.key === 'STRUCT' && (cursor.accept('<>') || cursor.accept('<', '>'))) return structType([]);
  if (!cursor.accept('<')) {
    const example = { ARRAY: 'int', MAP: 'string, int' }[first.key] ?? 'id: int';
    const reason = `${first.key} needs the types inside it, as in ${first.key}<${example}>.`;
    throw cursor.error(`INCOMPLETE_TYPE_DEFINITION.${first.key}`, reason, first);
  }
  let type: DataType;
  if (first.key === 'STRUCT') {
    type = structType(cursor.commaSeparated(sizedField));
  } else if (first.key === 'ARRAY') {
    type = arrayType(sizedType(cursor));
  } else {
    const key = sizedType(cursor);
    cursor.expect(',');
    type = mapType(key, sizedType(cursor));
  }
  cursor.expect('>');
  return type;
}

/** `name [:] type [NOT NULL] [COMMENT '...']` */
export function fieldDefinition(cursor: Cursor): Field {
  const sized = sizedField(cursor);
  return { ...sized, type: withoutSizes(sized.type) };
}

function sizedField(cursor: Cursor): Field {
  const fieldName = name(cursor);
  cursor.accept(':');
  const type = sizedType(cursor);
  const nullable = !cursor.accept('NOT', 'NULL');
  if (cursor.accept('COMMENT')) stringText(cursor);
  return field(fieldName, type, nullable);
}
