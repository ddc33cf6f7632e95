import { fitsPrecision, parseScaledNumber, rescale } from '#planner/literals/decimal';
import { MAX_PRECISION } from '#planner/types/data-type';
import { fitsInt64, type Long } from '#planner/types/value';
import { encodeUtf8 } from '../../columns/utf8.js';
import type { VariantBuilder } from './builder.js';
import { Basic, Primitive } from './encoding.js';

export interface TimeParsers {
  /** Absent where dates are to be timestamps. */
  date?(text: string): Long | null;
  timestamp(text: string): Long | null;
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
  const days = /\d:\d/.test(cell) ? null : (date?.(cell) ?? null);
  const time = days ?? timestamp(cell);
  if (time !== null) builder.long(days === null ? Primitive.Timestamp : Primitive.Date, time);
  return time !== null;
}
