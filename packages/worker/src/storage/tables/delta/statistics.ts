// What the log says of each file's values. A bound that may have been rounded inwards is widened or left out.
import { parseDecimal } from '#planner/literals/decimal';
import { parseDate, parseTimestamp } from '#planner/literals/time/datetime-text';
import { zoneOf } from '#planner/literals/time/zone';
import type { ColumnBounds, TableFile } from '#planner/plan/source';
import { type DataType, isFloating, isIntegral } from '#planner/types/data-type';
import { addLong, type Value } from '#planner/types/value';
import type { TableColumn } from './schema.js';

/** A double keeps any number of so many digits. */
const EXACT_DIGITS = 15;
const LAST_CHARACTER = '\u{10ffff}';

type ByColumn = Readonly<Record<string, unknown>> | undefined;

export function readStatistics(
  text: string | null | undefined,
  columns: readonly TableColumn[],
): Pick<TableFile, 'rowCount' | 'bounds'> {
  let parsed: { numRecords?: unknown; minValues: ByColumn; maxValues: ByColumn; nullCount: ByColumn };
  try {
    parsed = JSON.parse(text ?? '{}') ?? {};
  } catch {
    // They only save work.
    return {};
  }
  const bounds = new Map<string, ColumnBounds>();
  for (const { name, physicalName, type, json } of columns) {
    // Older files have bounds in the older type.
    if (json.metadata?.['delta.typeChanges']) continue;
    const min = boundOf(parsed.minValues?.[physicalName], type, false) ?? undefined;
    const max = boundOf(parsed.maxValues?.[physicalName], type, true) ?? undefined;
    const nullCount = countOf(parsed.nullCount?.[physicalName]);
    if (min !== undefined || nullCount !== undefined) bounds.set(name, { min, max, nullCount });
  }
  return { rowCount: countOf(parsed.numRecords), bounds };
}

const countOf = (json: unknown) => (typeof json === 'number' && json >= 0 ? json : undefined);

function boundOf(json: unknown, type: DataType, isUpper: boolean): Value {
  if (typeof json === 'number') {
    if (isIntegral(type)) return Number.isSafeInteger(json) ? json : null;
    if (isFloating(type)) return type.kind === 'float' ? Math.fround(json) : json;
    return type.kind === 'decimal' && type.precision <= EXACT_DIGITS ? parseDecimal(String(json), type) : null;
  }
  if (typeof json !== 'string') return null;
  if (type.kind === 'date') return parseDate(json);
  if (type.kind === 'string') {
    // A long string is cut, maybe inside a character, and some writers then add U+FFFD, which is not the last.
    const start = json.replace(/[\p{Surrogate}\ufffd].*/su, '');
    return isUpper ? start + LAST_CHARACTER : start;
  }
  // Times are cut to milliseconds.
  const micros =
    type.kind === 'timestamp' || type.kind === 'timestamp_ntz' ? parseTimestamp(json, zoneOf('UTC')) : null;
  return micros === null ? null : addLong(micros, isUpper ? 999 : -999);
}
