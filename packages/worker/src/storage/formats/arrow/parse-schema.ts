// Slot and type numbers are those of Arrow's Schema.fbs.
import { PartwiseError, unsupported } from '#planner/errors';
import { corrupt } from '../../stores/file-errors.js';
import { withUniqueNames } from '../column-names.js';
import { MAX_TYPE_DEPTH } from '../format.js';
import {
  type ArrowField,
  type ArrowType,
  EXTENSION,
  type IntegerType,
  TIME_UNITS,
  VARIANT_NOTES,
} from './arrow-type.js';
import type { Table } from './flatbuffer.js';

/** Up to this metadata version, a union has a validity bitmap. */
const VERSION_4 = 3;

export function parseSchema(schema: Table, version: number): readonly ArrowField[] {
  if (version < VERSION_4) throw unsupported('Arrow files from before version 0.8');
  if (schema.int16(0) !== 0) throw unsupported('big-endian Arrow files');
  // Tables may share children, so that a few bytes could describe billions of fields.
  let allowance = schema.bufferSize / 4;

  const parseFields = (tables: Table[], depth: number): readonly ArrowField[] => {
    allowance -= tables.length;
    if (allowance < 0) throw corrupt('the Arrow schema repeats itself');
    if (depth > MAX_TYPE_DEPTH)
      throw new PartwiseError('EXCEED_LIMIT_LENGTH', `Types may nest at most ${MAX_TYPE_DEPTH} deep.`);
    return withUniqueNames(tables.map((table) => parseField(table, depth)));
  };

  const parseField = (table: Table, depth: number): ArrowField => {
    const name = table.string(0) ?? '';
    const stored = parseType(table.byte(2), table.table(3), version);
    const type = withExtension(stored, table);
    const plain = { name, type, children: parseFields(table.tables(5), depth + 1) };
    if (!hasRightChildren(plain)) throw corrupt(`the Arrow field '${name}' has the wrong children for its type`);
    const encoding = table.table(4);
    if (!encoding) return plain;
    const indexTable = encoding.table(1);
    const index: IntegerType = indexTable ? parseInteger(indexTable) : { kind: 'int', bytes: 4, signed: true };
    return { name, type: { kind: 'dictionary', id: encoding.int64(0), index, values: plain }, children: [] };
  };

  return parseFields(schema.tables(1), 0);
}

const hasNote = (field: Table, key: string, value: string) =>
  field.tables(6).some((pair) => pair.string(0) === key && pair.string(1) === value);

function withExtension(stored: ArrowType, field: Table): ArrowType {
  if (stored.kind === 'binary' && hasNote(field, EXTENSION, 'arrow.uuid')) return { ...stored, isUuid: true };
  const isVariant =
    stored.kind === 'struct' &&
    (hasNote(field, ...VARIANT_NOTES.arrow) || field.tables(5).some((child) => hasNote(child, ...VARIANT_NOTES.spark)));
  return isVariant ? { ...stored, isVariant } : stored;
}

function hasRightChildren({ type, children }: ArrowField): boolean {
  switch (type.kind) {
    case 'struct':
    case 'union':
      return true;
    case 'list':
      return children.length === 1;
    case 'map':
      return children.length === 1 && children[0].type.kind === 'struct' && children[0].children.length === 2;
    case 'runEnds':
      return (
        children.length === 2 &&
        children[0].type.kind === 'int' &&
        children[0].type.signed &&
        children[0].type.bytes <= 8
      );
    default:
      return children.length === 0;
  }
}

/** The types that have no parameters. */
export const PLAIN_TYPES: Readonly<Record<number, ArrowType>> = {
  1: { kind: 'null' },
  4: { kind: 'binary', extent: 'offsets32' },
  5: { kind: 'utf8', extent: 'offsets32' },
  6: { kind: 'bool' },
  12: { kind: 'list', extent: 'offsets32' },
  13: { kind: 'struct' },
  17: { kind: 'map' },
  19: { kind: 'binary', extent: 'offsets64' },
  20: { kind: 'utf8', extent: 'offsets64' },
  21: { kind: 'list', extent: 'offsets64' },
  22: { kind: 'runEnds' },
  23: { kind: 'binary', extent: 'views32' },
  24: { kind: 'utf8', extent: 'views32' },
  25: { kind: 'list', extent: 'views32' },
  26: { kind: 'list', extent: 'views64' },
};

function parseType(id: number, table: Table | undefined, version: number): ArrowType {
  if (id in PLAIN_TYPES) return PLAIN_TYPES[id];
  if (!table) throw corrupt('an Arrow field has no type');
  switch (id) {
    case 2:
      // Only Polars has those of 16 bytes.
      return parseInteger(table, [1, 2, 4, 8, 16]);
    case 3:
      return { kind: 'float', bytes: choose([2, 4, 8], table.int16(0)) };
    case 7: {
      const bytes = widthAmong([4, 8, 16, 32], table.int32(2, 128));
      return { kind: 'decimal', bytes, precision: table.int32(0), scale: table.int32(1) };
    }
    case 8:
      return { kind: 'date', bytes: choose([4, 8], table.int16(0, 1)) };
    case 9:
      return { kind: 'time', bytes: widthAmong([4, 8], table.int32(1, 32)) };
    case 10:
      return { kind: 'timestamp', unit: choose(TIME_UNITS, table.int16(0)), zoned: Boolean(table.string(1)) };
    case 11:
      return { kind: 'interval', bytes: choose([4, 8, 16], table.int16(0)) };
    case 14:
      return { kind: 'union', buffers: choose([1, 2], table.int16(0)) + (version === VERSION_4 ? 1 : 0) };
    case 15:
    case 16: {
      const size = table.int32(0);
      if (size < 0) throw corrupt('an Arrow type has a negative size');
      return { kind: id === 15 ? 'binary' : 'list', extent: { size } };
    }
    case 18:
      return { kind: 'duration', unit: choose(TIME_UNITS, table.int16(0, 1)) };
    default:
      throw corrupt(`the Arrow type number ${id} is unknown`);
  }
}

const parseInteger = (table: Table, widths = [1, 2, 4, 8]): IntegerType => ({
  kind: 'int',
  bytes: widthAmong(widths, table.int32(0)),
  signed: table.byte(1) !== 0,
});

const widthAmong = (widths: readonly number[], bits: number) => choose(widths, widths.indexOf(bits / 8));

function choose<Choice>(choices: readonly Choice[], index: number): Choice {
  if (!(index in choices)) throw corrupt('an Arrow type has an unknown unit or width');
  return choices[index];
}
