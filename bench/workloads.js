// Each workload gives every peer one or more spellings of the same answer. A peer is timed on its fastest.
// `sql` is Partwise's and Spark's. `polars` takes the module and the lazy frames, and `python` is the same in Python.

const countIf = (condition) => `SELECT count_if(${condition}) FROM orders`;
const polarsCount =
  (condition) =>
  (pl, { orders }) =>
    orders.select(condition(pl).cast(pl.Int64).sum());
const pythonCount = (condition) => `orders.select((${condition}).sum())`;

/** `forall(xs, x -> x > 50)` and its like, for a column with no NULLs. */
const allAbove = (limit) => ({
  duckdb: [`coalesce(list_min(xs) > ${limit}, true)`, `len(list_filter(xs, lambda x: x <= ${limit})) = 0`],
  polars: (pl) => pl.col('xs').lst.min().gt(limit).fillNull(true),
  python: `(pl.col('xs').list.min() > ${limit}).fill_null(True)`,
});

const forall = {
  sql: countIf('forall(xs, x -> x > 50)'),
  duckdb: allAbove(50).duckdb.map(countIf),
  polars: [polarsCount(allAbove(50).polars)],
  python: [pythonCount(allAbove(50).python)],
};

const validBy = (key) => ({
  sql: `SELECT ${key}, bool_and(forall(xs, x -> x >= 0)) AS ok FROM orders GROUP BY ${key}`,
  duckdb: allAbove(-1).duckdb.map(
    (condition) => `SELECT ${key}, bool_and(${condition}) AS ok FROM orders GROUP BY ${key}`,
  ),
  polars: [
    (pl, { orders }) =>
      orders.select(pl.col(key), allAbove(-1).polars(pl).alias('ok')).groupBy(key).agg(pl.col('ok').min()),
  ],
  python: [`orders.select('${key}', ok=${allAbove(-1).python}).group_by('${key}').agg(pl.col('ok').all())`],
});

const counted = ({ sql, duckdb, polars, python }) => ({
  sql: `SELECT count(*), count_if(ok) FROM (${sql})`,
  duckdb: duckdb.map((query) => `SELECT count(*), count_if(ok) FROM (${query})`),
  polars: polars.map(
    (query) => (pl, tables) => query(pl, tables).select(pl.len().alias('groups'), pl.col('ok').cast(pl.Int64).sum()),
  ),
  python: python.map((query) => `${query}.select(pl.len(), pl.col('ok').sum())`),
});

const byName = 'SELECT name, sum(price), bool_and(k >= 0) FROM orders GROUP BY name';
const topSegments = `SELECT segment, count(*), sum(price) AS total FROM orders JOIN users ON orders.user = users.user
  GROUP BY segment ORDER BY total DESC LIMIT 100`;

export const workloads = [
  { id: '1', title: 'forall', format: 'arrow', target: 7, ...forall },
  {
    id: '2',
    title: 'exists, bigint with NULLs',
    format: 'arrow',
    target: 4,
    sql: countIf('exists(ls, x -> x > 1000000000000)'),
    duckdb: ['list_max(ls) > 1000000000000', 'len(list_filter(ls, lambda x: x > 1000000000000)) > 0'].map(countIf),
    polars: [polarsCount((pl) => pl.col('ls').lst.max().gt(1e12))],
    python: [pythonCount("pl.col('ls').list.max() > 10**12")],
  },
  {
    id: '3',
    title: 'exists over transform',
    format: 'arrow',
    target: 6,
    sql: countIf('exists(transform(xs, (x, i) -> x * 2 + i), y -> y > 1990)'),
    duckdb: [
      'list_max(list_transform(xs, lambda x, i: x * 2 + i - 1)) > 1990',
      'len(list_filter(xs, lambda x, i: x * 2 + i > 1991)) > 0',
    ].map(countIf),
    polars: [
      polarsCount((pl) => pl.col('xs').lst.eval(pl.element().mul(2).add(pl.element().cumCount())).lst.max().gt(1991)),
    ],
    python: [
      pythonCount("pl.col('xs').list.eval(pl.element() * 2 + pl.int_range(pl.len())).list.max() > 1990"),
      pythonCount("(pl.col('xs') * 2 + pl.int_ranges(pl.col('xs').list.len())).list.max() > 1990"),
    ],
  },
  {
    id: '4',
    title: 'transform to a table',
    format: 'arrow',
    target: 3,
    // The result is kept as a table, and the sum of its elements is checked after the clock has stopped.
    keepsTable: true,
    sql: 'SELECT transform(xs, x -> x + k) AS ys FROM orders',
    duckdb: ['SELECT list_transform(xs, lambda x: x + k) AS ys FROM orders'],
    // nodejs-polars is built without arithmetic on lists, and `eval` cannot see `k`.
    polars: [
      (pl, { orders }) =>
        orders
          .select('id', 'xs', 'k')
          .explode('xs')
          .groupBy('id', true)
          .agg(pl.col('xs').add(pl.col('k')).dropNulls().alias('ys')),
    ],
    python: ["orders.select(ys=pl.col('xs') + pl.col('k'))"],
  },
  {
    id: '5',
    title: 'structs and strings',
    format: 'arrow',
    target: 2.5,
    sql: countIf("forall(items, i -> i.qty * i.price < 500) AND exists(tags, t -> t = 'sale')"),
    duckdb: [
      "list_contains(tags, 'sale') AND len(list_filter(items, lambda i: i.qty * i.price >= 500)) = 0",
      "list_contains(tags, 'sale') AND coalesce(list_max(list_transform(items, lambda i: i.qty * i.price)) < 500, true)",
    ].map(countIf),
    polars: [
      polarsCount((pl) => {
        const amounts = pl
          .col('items')
          .lst.eval(pl.element().struct.field('qty').mul(pl.element().struct.field('price')));
        return amounts.lst
          .max()
          .lt(500)
          .fillNull(true)
          .and(pl.col('tags').lst.contains(pl.lit('sale')));
      }),
    ],
    python: [
      pythonCount(
        "pl.col('items').list.eval(pl.element().struct['qty'] * pl.element().struct['price'] < 500).list.all() & pl.col('tags').list.contains('sale')",
      ),
    ],
  },
  { id: '6', title: 'bool_and, 1,000 groups', format: 'arrow', target: 7, ...validBy('k') },
  { id: '7', title: 'bool_and, 1M groups', format: 'arrow', target: 2, ...counted(validBy('user')) },
  { id: '8', title: 'forall', format: 'csv', target: 3, ...forall },
  {
    id: '9',
    title: 'sum by name',
    format: 'csv',
    target: 1,
    sql: byName,
    duckdb: [byName],
    polars: [
      (pl, { orders }) =>
        orders
          .select(pl.col('name'), pl.col('price'), pl.col('k').gtEq(0))
          .groupBy('name')
          .agg(pl.col('price').sum(), pl.col('k').min()),
    ],
    python: ["orders.group_by('name').agg(pl.col('price').sum(), (pl.col('k') >= 0).all())"],
  },
  { id: '10', title: 'forall', format: 'parquet', target: 0.7, ...forall },
  {
    id: '11',
    title: 'join, aggregate, top 100',
    format: 'arrow',
    target: 2,
    tables: ['orders', 'users'],
    sql: topSegments,
    duckdb: [topSegments],
    polars: [
      (pl, { orders, users }) =>
        orders
          .join(users, { on: 'user' })
          .groupBy('segment')
          .agg(pl.len(), pl.col('price').sum())
          .sort('price', true)
          .limit(100),
    ],
    python: [
      "orders.join(users, on='user').group_by('segment').agg(pl.len(), pl.col('price').sum()).top_k(100, by='price')",
    ],
  },
  { id: '12', title: '1,000 rows, cold start', format: 'csv', target: 1.5, rows: 1000, cold: true, ...validBy('k') },
];

const variation = (id, sql, duckdb, table = 'orders') => ({
  id,
  title: sql,
  format: 'arrow',
  tables: [table],
  sql: `SELECT count_if(${sql}) FROM ${table}`,
  duckdb: [duckdb].flat().map((condition) => `SELECT count_if(${condition}) FROM ${table}`),
});
const any = (list, condition) => `len(list_filter(${list}, lambda x: ${condition})) > 0`;
const exists = (id, list, condition, duckdb = condition) =>
  variation(id, `exists(${list}, x -> ${condition})`, any(list, duckdb));

/** Other constants, operators, types and lengths, against DuckDB alone: there should be no cliff. */
export const variations = [
  exists('a', 'xs', 'x BETWEEN 100 AND 110 OR x = k'),
  exists('b', 'xs', 'x % 97 = 0 AND NOT x IN (0, 97, 194)'),
  exists('c', 'xs', 'x / 3 > price'),
  exists('d', 'xs', 'x > 990.5'),
  exists('e', 'ls', 'x * 3 - id > 3000000000000'),
  exists('f', 'ls', 'x IS NULL OR x % 1000 = 7'),
  exists(
    'g',
    'items',
    'CASE WHEN x.qty > 5 THEN x.price * 0.9 ELSE x.price END > 95',
    'CASE WHEN x.qty > 5 THEN x.price * 0.9::DOUBLE ELSE x.price END > 95',
  ),
  exists('h', 'tags', "x LIKE 'pro%'"),
  exists('i', 'tags', 'length(x) > 5'),
  variation('j', 'size(filter(xs, x -> x > k)) > 4', 'len(list_filter(xs, lambda x: x > k)) > 4'),
  { ...variation('k', 'aggregate(xs, 0, (sum, x) -> sum + x) > 4000', 'list_sum(xs) > 4000'), target: 3 },
  { ...variation('l', 'array_contains(xs, 7)', 'list_contains(xs, 7)'), target: 3 },
  { ...variation('m', 'array_max(xs) > 990', 'list_max(xs) > 990'), target: 3 },
  { ...variation('n', 'forall(xs, x -> x >= 0)', allAbove(-1).duckdb, 'series'), title: 'long arrays, no early stop' },
  {
    ...variation('o', 'forall(xs, x -> x % 7 > 0)', `NOT ${any('xs', 'x % 7 = 0')}`, 'series'),
    title: 'long arrays, early stop',
  },
];
