import { compareBy } from './model.js';

/** A bound is an offset from the current row, or an infinity. */
const boundSql = (offset) =>
  offset === 0
    ? 'CURRENT ROW'
    : `${Number.isFinite(offset) ? Math.abs(offset) : 'UNBOUNDED'} ${offset < 0 ? 'PRECEDING' : 'FOLLOWING'}`;

export const frameSql = ({ unit, bounds }) => `${unit} BETWEEN ${bounds.map(boundSql).join(' AND ')}`;

/** The frame of row i of a partition that is sorted by `key`. */
export function frameOf(rows, i, key, { unit, bounds: [start, end] }) {
  if (unit === 'ROWS') return rows.slice(Math.max(0, i + start), Math.max(0, i + end + 1));
  const own = rows[i][key.column];
  const moved = (offset) => (own === null ? null : own + (key.descending ? -offset : offset));
  return rows.filter(
    (row) =>
      (start === -Infinity || compareBy(key, row[key.column], moved(start)) >= 0) &&
      (end === Infinity || compareBy(key, row[key.column], moved(end)) <= 0),
  );
}

const hasValue = ({ v }) => v !== null;

export const FRAME_FUNCTIONS = {
  'nth_value(s, 3)': (rows) => rows[2]?.s ?? null,
  'nth_value(v, 2) IGNORE NULLS': (rows) => rows.filter(hasValue)[1]?.v ?? null,
};

const countBefore = (rows, i) => rows.findIndex(({ o }) => o === rows[i].o);

function bucketOf(rowCount, i, buckets) {
  const sizes = Array.from({ length: buckets }, (_, bucket) => Math.ceil((rowCount - bucket) / buckets));
  let end = 0;
  return (
    1 +
    sizes.findIndex((size) => {
      end += size;
      return i < end;
    })
  );
}

/** The functions that take no frame, for row i of a partition that is sorted by `o`. */
export const POSITION_FUNCTIONS = {
  'row_number()': (_, i) => i + 1,
  'rank()': (rows, i) => countBefore(rows, i) + 1,
  'dense_rank()': (rows, i) => new Set(rows.slice(0, i + 1).map(({ o }) => o)).size,
  'percent_rank()': (rows, i) => countBefore(rows, i) / Math.max(1, rows.length - 1),
  'cume_dist()': (rows, i) => (rows.findLastIndex(({ o }) => o === rows[i].o) + 1) / rows.length,
  'ntile(7)': (rows, i) => bucketOf(rows.length, i, 7),
  'lag(s)': (rows, i) => rows[i - 1]?.s ?? null,
  'lead(v, 3, id)': (rows, i) => (i + 3 < rows.length ? rows[i + 3].v : rows[i].id),
  'lag(v, 2, -id) IGNORE NULLS': (rows, i) => rows.slice(0, i).filter(hasValue).at(-2)?.v ?? 0 - rows[i].id,
  'lead(v) IGNORE NULLS': (rows, i) => rows.slice(i + 1).find(hasValue)?.v ?? null,
};
