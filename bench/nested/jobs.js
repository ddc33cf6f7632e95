// The nested suite. As in ../workloads.js, `sql` is Partwise's and Spark's, and a peer is timed on its fastest spelling.
import { nestedFile } from './data.js';

const countIf = (condition) => `SELECT count_if(${condition}) FROM sales`;
const sumOf = (value) => `SELECT sum(${value}) FROM sales`;
const pythonSum = (value) => `sales.select((${value}).sum())`;
const some = (list, name, condition) => `len(list_filter(${list}, lambda ${name}: ${condition})) > 0`;
const member = (name) => `pl.element().struct['${name}']`;
const customer = (name) => `pl.col('customer').struct['${name}']`;

/** Gives every engine's spellings of a condition or a number, to be counted or summed over all sales. */
const overAll = (total, sql, duckdb, python) => ({
  sql: total(sql),
  duckdb: duckdb.map(total),
  python: python?.map(pythonSum),
});

const RULE = {
  sql: 'forall(items, i -> i.qty * i.price <= 1500.00 AND i.price > 0)',
  duckdb: [
    `NOT ${some('items', 'i', 'NOT (i.qty * i.price <= 1500.00 AND i.price > 0)')}`,
    'list_bool_and(list_transform(items, lambda i: i.qty * i.price <= 1500.00 AND i.price > 0))',
  ],
  python: `pl.col('items').list.eval((${member('qty')} * ${member('price')} <= 1500) & (${member('price')} > 0)).list.all()`,
};

const rule = { title: 'a rule with decimals', ...overAll(countIf, RULE.sql, RULE.duckdb, [RULE.python]) };
/** A quarter of the rows, which are still more bytes than all of them in Parquet. */
const json = {
  format: 'json',
  share: 1 / 4,
  schema: {
    sql: 'items array<struct<qty: int, price: decimal(10,2)>>',
    duckdb: "{items: 'STRUCT(qty INTEGER, price DECIMAL(10, 2))[]'}",
    python: "{'items': pl.List(pl.Struct({'qty': pl.Int32, 'price': pl.Float64}))}",
  },
};

const distance = (a, b) => `12742 * asin(sqrt(pow(sin(radians(${b}.lat - ${a}.lat) / 2), 2)
  + cos(radians(${a}.lat)) * cos(radians(${b}.lat)) * pow(sin(radians(${b}.lon - ${a}.lon) / 2), 2)))`;

const PROBE = Array.from({ length: 64 }, (_, i) => (((i * 37) % 64) - 31.5) / 32);
const topTen = (score) => `SELECT id, ${score} AS score FROM vectors ORDER BY score DESC LIMIT 10`;

const validCustomers = (condition) =>
  `SELECT count(*), count_if(ok) FROM (SELECT bool_and(${condition}) AS ok FROM sales GROUP BY customer.id)`;

const bestSellers = (lines) => `SELECT country || ' ' || sku, CAST(revenue AS double), place FROM (
  SELECT *, rank() OVER (PARTITION BY country ORDER BY revenue DESC) AS place FROM (
    SELECT country, item.sku, sum(item.qty * item.price) AS revenue FROM (${lines}) GROUP BY country, item.sku))
  WHERE place <= 3`;

const byCustomer = (condition, collect) =>
  `SELECT count_if(${condition}) FROM (SELECT ${collect} AS visits FROM sales GROUP BY customer.id)`;

const LATEST = `SELECT * FROM (
  SELECT id, items, scores, row_number() OVER (PARTITION BY customer.id ORDER BY placed DESC, id) AS place FROM sales)
  WHERE place = 1`;
const duckdbLatest = (rows) =>
  `SELECT count(*), sum(id), sum(list_sum(scores)), count_if(${some('items', 'i', "i.qty * i.price > 900 AND i.sku LIKE 'toy%'")}) FROM (${rows})`;

const reshape = {
  sql: `SELECT id, customer.country, transform(items, i -> named_struct('sku', upper(i.sku), 'total', i.qty * i.price)) AS lines
    FROM sales`,
  duckdb: [
    'SELECT id, customer.country, list_transform(items, lambda i: {sku: upper(i.sku), total: i.qty * i.price}) AS lines FROM sales',
  ],
  python: [
    `sales.select('id', ${customer('country')}, lines=pl.col('items').list.eval(pl.struct(sku=${member('sku')}.str.to_uppercase(), total=${member('qty')} * ${member('price')})))`,
  ],
  /** What DuckDB asks of each engine's output, after the clock has stopped. */
  check: `SELECT country, count(DISTINCT id), sum(line.total::DECIMAL(18, 2))::DOUBLE, count_if(line.sku LIKE 'TOY-%')
    FROM (SELECT id, country, unnest(lines) AS line FROM written) GROUP BY country`,
};

const JOBS = [
  { id: 'rule', ...rule },
  { id: 'rule-zstd', ...rule, title: 'the same in ZSTD', extension: 'zstd.parquet' },
  { id: 'rule-json', ...rule, ...json, title: 'the same in JSON Lines', extension: 'jsonl' },
  { id: 'rule-gzip', ...rule, ...json, title: 'the same, gzipped', extension: 'jsonl.gz' },
  {
    id: 'inner',
    title: 'a lambda inside a lambda',
    ...overAll(
      countIf,
      'exists(items, i -> exists(i.discounts, d -> d * i.qty > 250))',
      [
        some('items', 'i', some('i.discounts', 'd', 'd * i.qty > 250')),
        some('items', 'i', 'list_max(i.discounts) * i.qty > 250'),
      ],
      [`pl.col('items').list.eval(${member('discounts')}.list.max() * ${member('qty')} > 250).list.any()`],
    ),
  },
  {
    id: 'pairs',
    title: 'pairs of elements, with trigonometry',
    ...overAll(
      countIf,
      `exists(zip_with(slice(route, 1, size(route) - 1), slice(route, 2, size(route) - 1), (a, b) -> ${distance('a', 'b')}), km -> km > 100)`,
      [
        `list_max(list_transform(list_zip(route[:-2], route[2:]), lambda p: ${distance('p[1]', 'p[2]')})) > 100`,
        `list_max(list_transform(route[2:], lambda b, i: ${distance('route[i]', 'b')})) > 100`,
      ],
    ),
  },
  {
    id: 'like',
    title: 'case folding with LIKE',
    ...overAll(
      countIf,
      "exists(notes, n -> lower(n) LIKE '%refund%urgent%')",
      ["lower(n) LIKE '%refund%urgent%'", "n ILIKE '%refund%urgent%'"].map((test) => some('notes', 'n', test)),
      ["pl.col('notes').list.eval(pl.element().str.contains('(?i)refund.*urgent')).list.any()"],
    ),
  },
  {
    id: 'regex',
    title: 'a regular expression',
    ...overAll(
      countIf,
      "exists(notes, n -> n RLIKE 'ticket-[0-9]{6} (late|missing)')",
      [some('notes', 'n', "regexp_matches(n, 'ticket-[0-9]{6} (late|missing)')")],
      ["pl.col('notes').list.eval(pl.element().str.contains('ticket-[0-9]{6} (late|missing)')).list.any()"],
    ),
  },
  {
    id: 'split',
    title: 'splitting strings',
    ...overAll(
      countIf,
      "exists(notes, n -> split_part(n, ' ', 2) = 'parcel' OR array_contains(split(n, ' '), 'damaged'))",
      [some('notes', 'n', "split_part(n, ' ', 2) = 'parcel' OR list_contains(string_split(n, ' '), 'damaged')")],
      [
        "pl.col('notes').list.eval((pl.element().str.split(' ').list.get(1) == 'parcel') | pl.element().str.split(' ').list.contains('damaged')).list.any()",
      ],
    ),
  },
  {
    id: 'fold',
    title: 'a fold',
    ...overAll(
      sumOf,
      'aggregate(items, 0D, (total, i) -> total + i.qty * CAST(i.price AS double))',
      ['list_sum(list_transform(items, lambda i: i.qty * i.price::DOUBLE))'],
      [`pl.col('items').list.eval(${member('qty')} * ${member('price')}.cast(pl.Float64)).list.sum()`],
    ),
  },
  {
    id: 'outlier',
    title: 'a lambda that uses a fold of its own array',
    sql: countIf('exists(readings, r -> r > 2 * aggregate(readings, 0D, (sum, x) -> sum + x) / size(readings))'),
    duckdb: [
      countIf('list_max(readings) > 2 * list_sum(readings) / len(readings)'),
      `SELECT count_if(${some('readings', 'r', 'r > bound')})
        FROM (SELECT readings, 2 * list_sum(readings) / len(readings) AS bound FROM sales)`,
    ],
    python: [pythonSum("pl.col('readings').list.max() > 2 * pl.col('readings').list.mean()")],
  },
  {
    id: 'sort',
    title: 'sorting and deduplicating each array',
    ...overAll(
      sumOf,
      'try_element_at(array_sort(array_distinct(scores)), 2)',
      ['list_sort(list_distinct(scores))[2]'],
      ["pl.col('scores').list.unique().list.sort().list.get(1, null_on_oob=True)"],
    ),
  },
  {
    id: 'kept',
    title: 'counting what a filter keeps',
    ...overAll(
      sumOf,
      'size(filter(readings, r -> r BETWEEN 250 AND 750))',
      ['len(list_filter(readings, lambda r: r BETWEEN 250 AND 750))'],
      ["pl.col('readings').list.eval(pl.element().is_between(250, 750)).list.sum()"],
    ),
  },
  {
    id: 'map',
    title: 'a map look-up as a group key',
    sql: "SELECT coalesce(attributes['channel'], 'none') AS channel, count(*), sum(id) FROM sales GROUP BY 1",
    duckdb: ["SELECT coalesce(attributes['channel'], 'none') AS channel, count(*), sum(id) FROM sales GROUP BY 1"],
    python: [
      "sales.group_by(pl.col('attributes').map.get('channel').fill_null('none')).agg(pl.len(), pl.col('id').sum())",
    ],
  },
  {
    id: 'dot',
    title: 'a dot product, then the top ten',
    tables: ['vectors'],
    sql: topTen(
      `aggregate(zip_with(embedding, array(${PROBE.map((x) => `${x}D`)}), (x, y) -> x * y), 0D, (sum, x) -> sum + x)`,
    ),
    duckdb: [
      topTen(`list_dot_product(embedding::DOUBLE[], [${PROBE}]::DOUBLE[])`),
      topTen(`array_dot_product(embedding::DOUBLE[64], [${PROBE}]::DOUBLE[64])`),
    ],
    python: [
      `vectors.select('id', score=(pl.col('embedding').cast(pl.List(pl.Float64)) * pl.lit([${PROBE}])).list.sum()).top_k(10, by='score')`,
    ],
  },
  {
    id: 'by-key',
    title: 'bool_and of a rule by a string key',
    sql: validCustomers(RULE.sql),
    duckdb: RULE.duckdb.map(validCustomers),
    python: [
      `sales.select(key=${customer('id')}, ok=${RULE.python}).group_by('key').agg(pl.col('ok').all()).select(pl.len(), pl.col('ok').sum())`,
    ],
  },
  {
    id: 'explode',
    title: 'explode, aggregate and rank',
    sql: bestSellers('SELECT customer.country, explode(items) AS item FROM sales'),
    duckdb: [bestSellers('SELECT customer.country, unnest(items) AS item FROM sales')],
    python: [
      `sales.select(${customer('country')}, 'items').explode('items').unnest('items').group_by('country', 'sku')
        .agg(revenue=(pl.col('qty') * pl.col('price')).sum().cast(pl.Float64))
        .select(pl.col('country') + ' ' + pl.col('sku'), 'revenue', place=pl.col('revenue').rank('min', descending=True).over('country'))
        .filter(pl.col('place') <= 3)`,
    ],
  },
  {
    id: 'collect',
    title: 'collect_list, then a lambda',
    sql: byCustomer(
      "exists(visits, v -> v.tier = 'gold' AND v.lines > 4)",
      "collect_list(named_struct('tier', customer.tier, 'lines', size(items)))",
    ),
    duckdb: [
      byCustomer(
        some('visits', 'v', "v.tier = 'gold' AND v.lines > 4"),
        'list({tier: customer.tier, lines: len(items)})',
      ),
    ],
    python: [
      `sales.group_by(${customer('id')}).agg(visits=pl.struct(${customer('tier')}, lines=pl.col('items').list.len()))
        .select(pl.col('visits').list.eval((${member('tier')} == 'gold') & (${member('lines')} > 4)).list.any().sum())`,
    ],
  },
  {
    id: 'latest',
    title: 'the latest nested row for each key',
    sql: `SELECT count(*), sum(id), sum(aggregate(scores, 0, (sum, x) -> sum + x)),
      count_if(exists(items, i -> i.qty * i.price > 900 AND i.sku LIKE 'toy%')) FROM (${LATEST})`,
    duckdb: [duckdbLatest(LATEST)],
    python: [
      `sales.select('id', 'items', 'scores', 'placed', key=${customer('id')}).filter(pl.col('placed') == pl.col('placed').max().over('key'))
        .select(pl.len(), pl.col('id').sum(), pl.col('scores').list.sum().sum(), pl.col('items').list.eval(
          (${member('qty')} * ${member('price')} > 900) & ${member('sku')}.str.starts_with('toy')).list.any().sum())`,
    ],
  },
  { id: 'to-parquet', title: 'reshape, and write Parquet', writes: 'parquet', ...reshape },
  { id: 'to-json', title: 'reshape, and write JSON Lines', writes: 'json', ...reshape },
];

export const nestedJobs = JOBS.map(({ extension = 'parquet', share = 1, ...job }) => ({
  format: 'parquet',
  tables: ['sales'],
  dataFile: (table, _, rows) => nestedFile(table, extension, Math.ceil(share * rows)),
  target: 0.8,
  ...job,
}));
