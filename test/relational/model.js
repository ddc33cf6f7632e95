// What the operators must give, stated as plainly as possible.

/** Spark's ascending order: NULL first, NaN last, -0.0 equal to 0.0, and strings by their UTF-8 bytes. */
export function compare(a, b) {
  if (a === null || b === null) return Number(a !== null) - Number(b !== null);
  if (typeof a === 'string') return a === b ? 0 : Buffer.compare(Buffer.from(a), Buffer.from(b));
  if (Number.isNaN(a) || Number.isNaN(b)) return Number(Number.isNaN(a)) - Number(Number.isNaN(b));
  if (typeof a !== 'object') return Number(a > b) - Number(a < b);
  const [left, right] = [Object.values(a), Object.values(b)];
  for (let i = 0; i < left.length && i < right.length; i++) {
    const order = compare(left[i], right[i]);
    if (order !== 0) return order;
  }
  return left.length - right.length;
}

/** Equal keys, and only they, have the same text. */
export const textOf = (key) =>
  JSON.stringify(key, (_, value) => (/number|bigint/.test(typeof value) ? `${value}` : value));

/** The rows of each key, in their order. */
export function groupsOf(rows, keyOf = ({ k }) => k) {
  const groups = new Map();
  for (const row of rows) {
    const text = textOf(keyOf(row));
    if (!groups.has(text)) groups.set(text, []);
    groups.get(text).push(row);
  }
  return groups;
}

export const orderSql = ({ column, descending, nullsFirst }) =>
  `${column} ${descending ? 'DESC' : 'ASC'} NULLS ${nullsFirst ? 'FIRST' : 'LAST'}`;

export function compareBy({ descending, nullsFirst }, a, b) {
  return (a === null || b === null ? !nullsFirst : descending) ? compare(b, a) : compare(a, b);
}

export const sorted = (rows, order) =>
  rows.toSorted((a, b) => order.reduce((result, key) => result || compareBy(key, a[key.column], b[key.column]), 0));

const present = (rows, column) => rows.map((row) => row[column]).filter((value) => value !== null);
const unlessEmpty = (values, summarise) => (values.length === 0 ? null : summarise(values));
const total = (values) => values.reduce((sum, value) => sum + value, 0);
const least = (values) => values.reduce((a, b) => (compare(b, a) < 0 ? b : a));
const greatest = (values) => values.reduce((a, b) => (compare(b, a) > 0 ? b : a));

function median(values) {
  const inOrder = values.toSorted(compare);
  return (inOrder[(values.length - 1) >> 1] + inOrder[values.length >> 1]) / 2;
}

/** Each call's result for some rows. The results are small, however many the rows. */
export const AGGREGATES = {
  'count(*)': (rows) => rows.length,
  'count(k)': (rows) => present(rows, 'k').length,
  'sum(v)': (rows) => unlessEmpty(present(rows, 'v'), total),
  'avg(v)': (rows) => unlessEmpty(present(rows, 'v'), (values) => total(values) / values.length),
  'min(v)': (rows) => unlessEmpty(present(rows, 'v'), least),
  'max(s)': (rows) => unlessEmpty(present(rows, 's'), greatest),
  'bool_and(v > -90)': (rows) => unlessEmpty(present(rows, 'v'), (values) => values.every((v) => v > -90)),
  'first(s)': (rows) => rows[0]?.s ?? null,
  'last(v, true)': (rows) => present(rows, 'v').at(-1) ?? null,
  'max_by(id, v)': (rows) =>
    unlessEmpty(
      rows.filter(({ v }) => v !== null),
      (candidates) => candidates.reduce((a, b) => (b.v >= a.v ? b : a)).id,
    ),
  'collect_set(v % 3)': (rows) => [...new Set(present(rows, 'v').map((v) => (v % 3) + 0))],
};

export const COLLECTING_AGGREGATES = {
  'collect_list(v)': (rows) => present(rows, 'v'),
  'percentile(v, 0.5)': (rows) => unlessEmpty(present(rows, 'v'), median),
};

export const GROUP_AGGREGATES = {
  ...AGGREGATES,
  ...COLLECTING_AGGREGATES,
  'count(DISTINCT k)': (rows) => new Set(present(rows, 'k').map(textOf)).size,
  'sum(DISTINCT v)': (rows) => unlessEmpty([...new Set(present(rows, 'v'))], total),
  'count(DISTINCT s) FILTER (WHERE v > 0)': (rows) =>
    new Set(
      present(
        rows.filter(({ v }) => v > 0),
        's',
      ),
    ).size,
};

/** Pairs of ids, or the left's alone for a semi or an anti join. */
export function join(type, left, right, { nullSafe, residual }) {
  const index = groupsOf(right);
  const matchesOf = (a) =>
    (a.k === null && !nullSafe ? [] : (index.get(textOf(a.k)) ?? [])).filter((b) => residual(a, b));
  if (type === 'SEMI' || type === 'ANTI')
    return left.filter((a) => matchesOf(a).length > 0 === (type === 'SEMI')).map(({ id }) => [id]);
  const pairs = left.flatMap((a) => matchesOf(a).map((b) => [a.id, b.id]));
  const unmatched = (rows, side) => {
    const matched = new Set(pairs.map((pair) => pair[side]));
    return rows.map(({ id }) => id).filter((id) => !matched.has(id));
  };
  return [
    ...pairs,
    ...(type === 'LEFT' || type === 'FULL' ? unmatched(left, 0).map((id) => [id, null]) : []),
    ...(type === 'RIGHT' || type === 'FULL' ? unmatched(right, 1).map((id) => [null, id]) : []),
  ];
}

/** How many times a row comes out of a set operation, given how many times each side has it. */
export const SET_OPERATIONS = {
  UNION: (a, b) => Math.min(1, a + b),
  INTERSECT: (a, b) => Math.min(1, a, b),
  'INTERSECT ALL': (a, b) => Math.min(a, b),
  EXCEPT: (a, b) => Number(a > 0 && b === 0),
  'EXCEPT ALL': (a, b) => Math.max(0, a - b),
};
