// The text of everything but strings and nested values, which CSV and JSON spell alike.

import { doubleText } from '#planner/literals/number-text';
import { civilFromDays, daysOf, MICROS_PER_SECOND, timeOfDay } from '#planner/literals/time/calendar';
import { type DatetimeKind, dateText } from '#planner/literals/time/datetime-text';
import { offsetText, secondsOf, zoneOf } from '#planner/literals/time/zone';
import { type DataType, isDatetime } from '#planner/types/data-type';
import type { Long } from '#planner/types/value';
import type { Column, FixedColumn } from '../../../../columns/column.js';
import { readValue } from '../../../../columns/read-value.js';
import { asBuffer } from '../../../../columns/utf8.js';
import { readInt64 } from '../../../../columns/words.js';
import { patternFormatter } from '../../../../values/time/format-pattern.js';
import { valueFormatter } from '../../../../values/value-text.js';
import type { WriterSettings } from '../../writer.js';
import type { TextOutput } from './text-output.js';

/** Writes a row that is not NULL. */
export type ValueWriter = (out: TextOutput, column: Column, row: number) => void;

const [MINUS, POINT, COLON, LETTER_T] = [0x2d, 0x2e, 0x3a, 0x54];
const valuesOf = (column: Column) => (column as FixedColumn).values;

export function scalarWriter(type: DataType, { options, timeZone: sessionZone }: WriterSettings): ValueWriter {
  const timeZone = options.timezone ?? sessionZone;
  const pattern = isDatetime(type) ? options[`${type.kind.replace('_', '')}format`] : undefined;
  if (pattern !== undefined) {
    const format = patternFormatter(pattern, type.kind as DatetimeKind, timeZone);
    return (out, column, row) => out.text(format(readValue(column, row) as Long));
  }
  switch (type.kind) {
    case 'boolean':
      return (out, column, row) => out.text(valuesOf(column)[row] ? 'true' : 'false');
    case 'tinyint':
    case 'smallint':
    case 'int':
      return (out, column, row) => out.integer(valuesOf(column)[row]);
    case 'bigint':
      return (out, column, row) => out.integer(readInt64(valuesOf(column), row));
    case 'double':
      return (out, column, row) => writeDouble(out, valuesOf(column)[row]);
    case 'date':
      return (out, column, row) => writeDate(out, valuesOf(column)[row]);
    case 'timestamp_ntz':
      return (out, column, row) => writeTime(out, readInt64(valuesOf(column), row));
    case 'timestamp': {
      const zone = zoneOf(timeZone);
      return (out, column, row) => {
        const instant = readInt64(valuesOf(column), row);
        const offset = zone.offsetAt(secondsOf(instant));
        writeTime(out, zone.toLocal(instant));
        out.text(offset === 0 ? 'Z' : offsetText(offset));
      };
    }
    case 'binary':
      return (out, column, row) => out.text(asBuffer(readValue(column, row) as Uint8Array).toString('base64'));
    default: {
      const format = valueFormatter(type, timeZone);
      return (out, column, row) => out.text(format(readValue(column, row)));
    }
  }
}

/** A number of at most 15 digits that reads back as the double is its shortest spelling, and needs no string. */
function writeDouble(out: TextOutput, value: number): void {
  const size = Math.abs(value);
  const millionths = Math.round(size * 1e6);
  if (!(size >= 1e-3 && size < 1e7 && millionths / 1e6 === size)) {
    out.text(doubleText(value));
    return;
  }
  const whole = Math.floor(size);
  let fraction = (millionths - whole * 1e6) | 0;
  let count = 6;
  for (; count > 1 && fraction % 10 === 0; count--) fraction = (fraction / 10) | 0;
  if (value < 0) out.byte(MINUS);
  out.digits(whole, 1);
  out.byte(POINT);
  out.digits(fraction, count);
}

function writeDate(out: TextOutput, days: number): void {
  const { year, month, day } = civilFromDays(days);
  if (year < 0 || year > 9999) {
    out.text(dateText(days));
    return;
  }
  out.digits(year, 4);
  out.byte(MINUS);
  out.digits(month, 2);
  out.byte(MINUS);
  out.digits(day, 2);
}

/** As Spark writes it, but with the microseconds where there are any. */
function writeTime(out: TextOutput, local: Long): void {
  const time = timeOfDay(local);
  const seconds = Math.floor(time / MICROS_PER_SECOND);
  const micros = time - seconds * MICROS_PER_SECOND;
  writeDate(out, daysOf(local));
  out.byte(LETTER_T);
  out.digits((seconds / 3600) | 0, 2);
  out.byte(COLON);
  out.digits(((seconds / 60) | 0) % 60, 2);
  out.byte(COLON);
  out.digits(seconds % 60, 2);
  out.byte(POINT);
  if (micros % 1000 === 0) out.digits(micros / 1000, 3);
  else out.digits(micros, 6);
}
