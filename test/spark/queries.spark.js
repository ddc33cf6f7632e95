import { col, count, explode, forall, lit, max, sum } from 'partwise/functions';
import { describe, expect, test } from 'vitest';
import { testSession } from '../sql-cases.js';
import { expectSame, failureOf, local, remote, resultOf, spark } from './sessions.js';

const orders = (session) =>
  session.fromRows(
    [
      [1, 'east', 10, [1, 2]],
      [2, 'west', 20, [0]],
      [3, 'east', 10, []],
      [4, null, 30, null],
    ],
    'id int, region string, customer int, xs array<int>',
  );
const customers = (session) =>
  session.fromRows(
    [
      [10, 'Ann'],
      [20, 'Bo'],
    ],
    'id int, name string',
  );
for (const session of [local, spark]) {
  orders(session).createOrReplaceTempView('o');
  customers(session).createOrReplaceTempView('c');
}

test.each([
  'SELECT -(1), - -1, 1 - -1, 1Y, 2S, -9223372036854775808L, 1.50, 0.05, 1e-7, 3.4028234E38F, NULL, X"00ff"',
  "SELECT INTERVAL '1-2' YEAR TO MONTH a, -INTERVAL '36:01' HOUR TO MINUTE b, DATE '2024-02-29' c, TIMESTAMP_NTZ '2024-01-01 01:02:03.5' d",
  "SELECT extract(YEAR FROM DATE '2024-01-01') a, timestampadd(HOUR, 1, TIMESTAMP '2024-01-01') b, trim(BOTH 'x' FROM 'xax') c, 'a%' LIKE 'a!%' ESCAPE '!' d",
  'SELECT id, id BETWEEN 2 AND 3, id NOT IN (1, 2), CASE id WHEN 1 THEN 2 ELSE 3 END, (id, region AS r).r FROM o',
  'SELECT region, customer, count(DISTINCT id) FILTER (WHERE id > 1) n FROM o GROUP BY ROLLUP (region, customer) HAVING n < 3',
  'SELECT id, first(region) IGNORE NULLS OVER w f FROM o WINDOW w AS (ORDER BY id DESC ROWS BETWEEN 1 PRECEDING AND CURRENT ROW)',
  'SELECT region FROM o ORDER BY id DESC LIMIT 2 OFFSET 1',
  'SELECT o.id, (SELECT max(name) FROM c WHERE c.id = o.customer) name FROM o WHERE (customer, 1) IN (SELECT id, 1 FROM c)',
  'SELECT * FROM o LEFT JOIN (c JOIN c d USING (id)) ON customer = c.id, LATERAL (SELECT o.id + 1 AS next)',
  'WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM r WHERE n < 3) SELECT * FROM r EXCEPT (SELECT 1 LIMIT 1)',
  'SELECT * EXCEPT (xs) FROM o LATERAL VIEW OUTER posexplode(xs) e AS at, x',
  "SELECT * FROM (SELECT region, id FROM o) PIVOT (sum(id) FOR region IN ('east' AS e, 'west'))",
  'FROM o JOIN c ON customer = c.id |> EXTEND o.id * 2 AS twice |> SET twice = twice + 1 |> AGGREGATE sum(twice) AS s GROUP BY c.name',
])('%s', (sql) => expectSame((session) => session.sql(sql)));

describe('DataFrames', () => {
  const joined = (o, c) => o.join(c, o.col('customer').eq(c.col('id')), 'left');
  test.each(
    Object.entries({
      lambdas: (o) => o.groupBy('region').agg(max(forall(col('xs'), (x) => x.gt(0))).as('ok')),
      'column edits': (o) =>
        o
          .withColumns({ id: col('customer'), old: col('id') })
          .withColumnRenamed('region', 'a.b')
          .drop('xs', 'absent'),
      'a filter and a sort on dropped columns': (o) =>
        o.select('id', 'region').filter(col('customer').lt(30)).drop('id').orderBy(col('id').desc()).limit(2),
      'columns of either side': (o, c) =>
        joined(o, c).filter(c.col('id').gt(0)).drop(c.col('id')).groupBy(o.col('id')).count(),
      'edits beside repeated names': (o, c) =>
        joined(o, c).withColumn('name', lit(1)).withColumnRenamed('xs', 'ys').drop('id'),
      aliases: (o, c) =>
        o
          .as('a')
          .filter('id > 1')
          .join(c.as('b').limit(5), col('a.customer').eq(col('b.id')))
          .withColumn('n', lit(1))
          .select('a.id', 'b.name'),
      'a self-join': (o) => o.join(o.groupBy('region').agg(count('id').as('n')), 'region').select(o.col('id'), 'n'),
      unionByName: (o, c) => o.unionByName(c, true),
      dropDuplicates: (o) =>
        o.select('region', 'customer').dropDuplicates('region').repartition(2, 'region').coalesce(1),
      pivot: (o) =>
        o.groupBy(col('id').mod(2)).pivot('region', ['east', 'west']).agg(sum('id').as('s'), max('customer').as('m')),
      unpivot: (o) => o.unpivot('region', ['id', 'customer'], 'name', 'value'),
      'a generator and a subquery': (o, c) => o.select(explode('xs').as('x'), c.agg(max('id')).scalar().as('top')),
      'constants as aggregates': (o) => o.agg(lit(1).as('one')),
    }),
  )('%s', (_, build) => expectSame((session) => build(orders(session), customers(session))));
});

test('names and values stay text', async () => {
  const text = `'; DROP TABLE t; -- \\' \${env:HOME} \`"\n\0😀`;
  const frame = spark.sql('SELECT :text AS a', { text }).withColumnRenamed('a', text);
  expect(await frame.collect()).toEqual([{ [text]: text }]);
});

test('parameters keep their types', () => {
  const values = [
    2n ** 63n - 1n,
    -0,
    Number.NaN,
    new Date(1234),
    Uint8Array.of(1),
    [[1], []],
    new Map([['k', null]]),
    { a: 1.5 },
  ];
  return expectSame((session) => session.sql(`SELECT ${values.map((_, i) => `? AS c${i}`)}`, values));
});

test('a view keeps the settings that it was made under', async () => {
  const session = testSession({ remote, config: { 'spark.sql.ansi.enabled': false } });
  session.sql(
    "CREATE TEMPORARY VIEW lenient AS SELECT id / 0 AS q, string(TIMESTAMP '2024-01-01 00:00:00Z') AS t FROM range(1)",
  );
  session.sql('SET spark.sql.ansi.enabled = true');
  session.sql("SET TIME ZONE 'Asia/Tokyo'");
  const rows = await session.sql("SELECT *, string(TIMESTAMP '2024-01-01 00:00:00Z') AS here FROM lenient").collect();
  expect(rows).toEqual([{ q: null, t: '2024-01-01 00:00:00', here: '2024-01-01 09:00:00' }]);
  await session.close();
});

test("an error has Spark's class, and its place in the user's text", async () => {
  const error = await failureOf(spark.sql('SELECT id,\n  7 / (id - 1) FROM range(3)').collect());
  expect(error).toMatchObject({ name: 'PartwiseError', code: 'DIVIDE_BY_ZERO', position: { line: 2, column: 3 } });
  expect(await failureOf(spark.sql('SELECT nope FROM o').schema())).toMatchObject({
    code: 'UNRESOLVED_COLUMN.WITH_SUGGESTION',
    position: { column: 8 },
  });
  expect((await failureOf(spark.sql('SELECT * FROM absent').collect())).code).toBe('TABLE_OR_VIEW_NOT_FOUND');
});

test('functions that only Spark has run there', async () => {
  const frame = spark.sql("SELECT xpath_int('<a>4</a>', 'a') AS n").withColumn('n', col('n').plus(1));
  expect(await frame.collect()).toEqual([{ n: 5 }]);
});

test('batches arrive in order, and an empty result has its columns', async () => {
  let next = 0n;
  for await (const batch of spark.range(30_000).batches()) {
    expect(batch.getChild('id').get(0)).toBe(next);
    next += BigInt(batch.numRows);
  }
  expect(next).toBe(30_000n);
  expect(await resultOf(orders(spark).limit(0))).toEqual(await resultOf(orders(local).limit(0)));
});

test("explain gives Spark's plan", async () => {
  expect(await spark.range(3).explain()).toContain('== Physical Plan ==');
});
