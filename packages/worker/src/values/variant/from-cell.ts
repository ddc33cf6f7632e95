import { fitsPrecision, parseScaledNumber, rescale } from '#planner/literals/decimal';
import { parseDate, parseTimestamp } from '#planner/literals/time/datetime-text';
import { zoneOf } from '#planner/literals/time/zone';
import { MAX_PRECISION } from '#planner/types/data-type';
import { fitsInt64, type Long } from '#planner/types/value';
import { encodeUtf8 } from '../../columns/utf8.js';
import { patternParser } from '../time/parse-pattern.js';
import type { VariantBuilder } from './builder.js';
import { Basic, Primitive } from './encoding.js';

interface TimeSpelling {
  readonly timeZone: string;
  readonly dateFormat?: string;
  readonly timestampFormat?: string;
  /** Whether dates are to be timestamps. */
  readonly hasNoDates?: boolean;
}

type TimeParsers = Record<'date' | 'timestamp', (text: string) => Long | null>;

/** Without a pattern a time must start with a whole date, or many a code and score would pass for one. */
export function timeParsers({ timeZone, dateFormat, timestampFormat, hasNoDates }: TimeSpelling): TimeParsers {
  const zone = zoneOf(timeZone);
  const isoDate = (text: string) => (/^\d{4}-\d\d-\d\d$/.test(text) ? parseDate(text) : null);
  const isoTimestamp = (text: string) => (/^\d{4}-\d\d?-\d/.test(text) ? parseTimestamp(text, zone) : null);
  return {
    date: hasNoDates ? () => null : dateFormat ? patternParser(dateFormat, 'date', timeZone) : isoDate,
    timestamp: timestampFormat ? patternParser(timestampFormat, 'timestamp', timeZone) : isoTimestamp,
  };
}

/** A cell of CSV as the first that it spells of an integer, a decimal, a date, a timestamp, a boolean and a string. */
export function appendCell(builder: VariantBuilder, cell: string | null, times: TimeParsers): void {
  if (cell === null) builder.null();
  else if (/^(?:true|false)$/i.test(cell)) builder.boolean(cell.length === 4);
  else if (!/\d/.test(cell) || !(appendExact(builder, cell) || appendTime(builder, cell, times))) builder.text(cell);
}

/** A record as an object. A cell beyond the `keys` is named for its position. */
export function appendCells(
  builder: VariantBuilder,
  cells: readonly (string | null)[],
  keys: readonly Uint8Array[],
  times: TimeParsers,
): void {
  const mark = builder.open();
  for (const [i, cell] of cells.entries()) {
    builder.key(keys[i] ?? encodeUtf8(`_c${i}`));
    appendCell(builder, cell, times);
  }
  builder.close(mark, Basic.Object);
}

function appendExact(builder: VariantBuilder, cell: string): boolean {
  const number = /\s/.test(cell) ? null : parseScaledNumber(cell);
  if (!number || Math.abs(number.scale) > MAX_PRECISION) return false;
  const scale = Math.max(number.scale, 0);
  const unscaled = rescale(number.digits, number.scale, scale);
  if (!fitsPrecision(unscaled, MAX_PRECISION)) return false;
  if (!/[.e]/i.test(cell) && fitsInt64(unscaled)) builder.integer(unscaled);
  else builder.decimal(unscaled, scale);
  return true;
}

function appendTime(builder: VariantBuilder, cell: string, { date, timestamp }: TimeParsers): boolean {
  const days = date(cell);
  const time = days ?? timestamp(cell);
  if (time !== null) builder.long(days === null ? Primitive.Timestamp : Primitive.Date, time);
  return time !== null;
}
