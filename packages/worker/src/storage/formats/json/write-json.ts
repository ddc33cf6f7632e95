import { type DataType, isFloating, isNested, isNumeric, type Schema } from '#planner/types/data-type';
import {
  type BytesColumn,
  type Column,
  type FixedColumn,
  isValid,
  type ListColumn,
  type StructColumn,
} from '../../../columns/column.js';
import { encodeUtf8 } from '../../../columns/utf8.js';
import { flagOption } from '../text/options.js';
import { TextOutput } from '../text/output/text-output.js';
import { scalarWriter, type ValueWriter } from '../text/output/write-scalar.js';
import type { WriterSettings } from '../writer.js';

const [QUOTE, COMMA, COLON, BACKSLASH] = [0x22, 0x2c, 0x3a, 0x5c];
const [OPEN_BRACKET, CLOSE_BRACKET, OPEN_BRACE, CLOSE_BRACE] = [0x5b, 0x5d, 0x7b, 0x7d];
const NULL = encodeUtf8('null');

export function jsonWriter(type: DataType, settings: WriterSettings): ValueWriter {
  switch (type.kind) {
    case 'string':
      return (out, column, row) => {
        const { bytes, offsets } = column as BytesColumn;
        writeString(out, bytes, offsets[row], offsets[row + 1]);
      };
    case 'array':
      return listWriter(OPEN_BRACKET, CLOSE_BRACKET, orNull(jsonWriter(type.element, settings)));
    case 'map': {
      const key = type.key.kind === 'string' ? jsonWriter(type.key, settings) : stringWriter(type.key, settings);
      const value = orNull(jsonWriter(type.value, settings));
      return listWriter(OPEN_BRACE, CLOSE_BRACE, (out, entries, row) => {
        const { children } = entries as StructColumn;
        key(out, children[0], row);
        out.byte(COLON);
        value(out, children[1], row);
      });
    }
    case 'struct': {
      const write = objectWriter(type.fields, settings);
      return (out, column, row) => write(out, (column as StructColumn).children, row);
    }
    default: {
      if (!isNumeric(type) && type.kind !== 'boolean') return stringWriter(type, settings);
      const bare = scalarWriter(type, settings);
      if (!isFloating(type)) return bare;
      // JSON has no NaN or infinity, so these are strings, as in Spark.
      const quoted = stringWriter(type, settings);
      return (out, column, row) =>
        (Number.isFinite((column as FixedColumn).values[row]) ? bare : quoted)(out, column, row);
    }
  }
}

export function objectWriter(fields: Schema, settings: WriterSettings) {
  const omitsNulls = flagOption(settings.options, 'ignoreNullFields') ?? false;
  const keys = fields.map(({ name }) => encodeUtf8(`${JSON.stringify(name)}:`));
  const writers = fields.map(({ type }) => jsonWriter(type, settings));
  return (out: TextOutput, columns: readonly Column[], row: number): void => {
    out.byte(OPEN_BRACE);
    const start = out.length;
    for (let i = 0; i < writers.length; i++) {
      const hasValue = isValid(columns[i], row);
      if (!hasValue && omitsNulls) continue;
      if (out.length > start) out.byte(COMMA);
      out.span(keys[i]);
      if (hasValue) writers[i](out, columns[i], row);
      else out.span(NULL);
    }
    out.byte(CLOSE_BRACE);
  };
}

function orNull(write: ValueWriter): ValueWriter {
  return (out, column, row) => (isValid(column, row) ? write(out, column, row) : out.span(NULL));
}

function listWriter(opener: number, closer: number, writeMember: ValueWriter): ValueWriter {
  return (out, column, row) => {
    const { offsets, child } = column as ListColumn;
    out.byte(opener);
    for (let member = offsets[row]; member < offsets[row + 1]; member++) {
      if (member > offsets[row]) out.byte(COMMA);
      writeMember(out, child, member);
    }
    out.byte(closer);
  };
}

/** Writes a value's text as a JSON string. */
function stringWriter(type: DataType, settings: WriterSettings): ValueWriter {
  const write = isNested(type) ? jsonWriter(type, settings) : scalarWriter(type, settings);
  const text = new TextOutput();
  return (out, column, row) => {
    text.length = 0;
    write(text, column, row);
    writeString(out, text.bytes, 0, text.length);
  };
}

function writeString(out: TextOutput, source: Uint8Array, start: number, end: number): void {
  let target = out.reserve(end - start + 2);
  let length = out.length;
  target[length++] = QUOTE;
  for (let at = start; at < end; at++) {
    const byte = source[at];
    if (byte >= 0x20 && byte !== QUOTE && byte !== BACKSLASH) target[length++] = byte;
    else {
      out.length = length;
      out.text(JSON.stringify(String.fromCharCode(byte)).slice(1, -1));
      target = out.reserve(end - at);
      length = out.length;
    }
  }
  target[length] = QUOTE;
  out.length = length + 1;
}
