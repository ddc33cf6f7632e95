import { createSession } from 'partwise';

/** Turns either side's Arrow table into plain values. */
const reader = createSession();
const TOLERANCE = 1e-12;

/** A value as text that keeps NaN, -0, the infinities and bigints apart. */
const textOf = (value) =>
  JSON.stringify(value, (_, part) => {
    if (part instanceof Map) return { map: [...part] };
    if (Object.is(part, -0)) return '-0';
    if (typeof part === 'bigint') return `${part}L`;
    return typeof part === 'number' && !Number.isFinite(part) ? `${part}D` : part;
  });

/** The types and the rows of a query, or the class of its error. */
export async function resultOf(session, sql) {
  try {
    const table = await session.sql(sql).toArrow();
    const rows = await reader.fromArrow(table).collect({ int64: 'bigint' });
    return { types: table.schema.fields.map(({ type }) => String(type)), rows: rows.map(Object.values) };
  } catch (error) {
    return { code: String(error.code).split('.')[0], message: error.message };
  }
}

/** A result in a form to compare, by default of all its columns. */
export function outcomeOf(result, columns = [...(result.types ?? []).keys()]) {
  if (result.code) return result;
  const chosen = (values) => columns.map((column) => values[column]);
  return { types: chosen(result.types).join(', '), rows: result.rows.map((row) => textOf(chosen(row))).sort() };
}

function sameRow(a, b) {
  const [left, right] = [a, b].map((row) => row.split(/(-?\d+(?:\.\d+)?(?:e[-+]\d+)?)(?=[,\]}])/));
  const isClose = (x, y) => Math.abs(x - y) <= TOLERANCE * Math.abs(y);
  return (
    left.length === right.length && left.every((part, i) => (i % 2 ? isClose(+part, +right[i]) : part === right[i]))
  );
}

/** The errors that a value in a row causes. Of several, an engine may meet any first. */
const ROW_ERRORS =
  /OVERFLOW|DIVIDE_BY_ZERO|REMAINDER_BY_ZERO|CAST_INVALID_INPUT|INVALID_ARRAY_INDEX|OUT_OF_RANGE|NULL_MAP_KEY|DUPLICATED_MAP_KEY/;

/** `same`, `same error`, or the kind of difference. */
export function verdictOf(local, spark) {
  if (local.code && spark.code) {
    const areAlike = local.code === spark.code || [local, spark].every(({ code }) => ROW_ERRORS.test(code));
    return areAlike ? 'same error' : `${local.code} for ${spark.code}`;
  }
  if (local.code) return `${local.code} only here`;
  if (spark.code) return `${spark.code} only on Spark`;
  if (local.types !== spark.types) return 'other types';
  const isSame = local.rows.length === spark.rows.length && local.rows.every((row, i) => sameRow(row, spark.rows[i]));
  return isSame ? 'same' : 'other rows';
}

export function describeOutcome(outcome, other) {
  if (outcome.code) return outcome.message.slice(0, 300);
  const own = outcome.rows.filter((row) => !other.rows?.includes(row));
  return `${outcome.types}; ${outcome.rows.length} rows, with ${own.slice(0, 3).join(' ').slice(0, 300)}`;
}
