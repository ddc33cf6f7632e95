import { Window } from 'partwise';
import * as F from 'partwise/functions';
import { col, lit } from 'partwise/functions';
import { describe, expect, test, vi } from 'vitest';
import { testSession } from '../sql-cases.js';

const SALES = [
  [1, 'north', 10, [1, 2]],
  [2, 'north', 30, [0]],
  [3, 'south', 20, []],
  [4, 'south', null, null],
  [5, null, 20, [3, null]],
];
const BOSSES = [
  ['north', 'Ada'],
  ['east', 'Bo'],
];

function tables(options) {
  const session = testSession(options);
  const t = session.fromRows(SALES, 'id int, region string, price int, xs array<int>');
  const b = session.fromRows(BOSSES, 'region string, boss string');
  t.createOrReplaceTempView('t');
  b.createOrReplaceTempView('b');
  return { session, t, b };
}

const byId = Window.orderBy('id');
const lastTwo = byId.rowsBetween(-1, Window.currentRow);

/** Each chain must give the columns and rows of its query. */
const CASES = [
  ['SELECT id, region FROM t', ({ t }) => t.select('id', col('REGION').as('region'))],
  ['SELECT id, price FROM t', ({ t }) => t.select(['id', 'price'])],
  ['SELECT *, id * 2 AS d FROM t', ({ t }) => t.selectExpr('*', 'id * 2 AS d')],
  [
    'SELECT id, region, -price AS price, xs, 1 AS one FROM t',
    ({ t }) => t.withColumns({ price: col('price').negate(), one: 1 }),
  ],
  ['SELECT id AS `a.b` FROM t', ({ t }) => t.withColumnRenamed('id', 'a.b').select('`a.b`')],
  ['SELECT id AS `unit price` FROM t', ({ t }) => t.withColumn('unit price', col('id')).select('unit price')],
  ['SELECT id, price FROM t', ({ t }) => t.drop('xs', t.col('region'), 'absent')],
  ['SELECT region AS r, boss AS n FROM b', ({ b }) => b.withColumnsRenamed({ region: 'r', boss: 'n' })],
  ['SELECT region AS a, boss AS c FROM b', ({ b }) => b.toDF('a', 'c')],
  ['SELECT id FROM t WHERE price > 10', ({ t }) => t.select('id').filter(col('price').gt(10))],
  ['SELECT * FROM t WHERE region IN (SELECT region FROM b)', ({ t }) => t.where('region IN (SELECT region FROM b)')],
  [
    'SELECT * FROM t WHERE price = (SELECT max(price) FROM t)',
    ({ t }) => t.where(col('price').eq(t.agg(F.max('price')).scalar())),
  ],
  ['SELECT region, count(*) AS count FROM t GROUP BY 1', ({ t }) => t.groupBy('region').count()],
  ['SELECT region, sum(price), sum(id) FROM t GROUP BY 1', ({ t }) => t.groupBy('region').sum('price', 'id')],
  ['SELECT id % 2 AS odd, avg(id) FROM t GROUP BY 1', ({ t }) => t.groupBy(col('id').mod(2).as('odd')).avg('id')],
  ['SELECT 7 AS k, min(id) FROM t', ({ t }) => t.groupBy(lit(7).as('k')).min('id')],
  [
    'SELECT count(*) n, count(DISTINCT price) d FROM t',
    ({ t }) => t.agg(F.count().as('n'), F.countDistinct('price').as('d')),
  ],
  [
    'SELECT sum(id) FILTER (WHERE price = 20) s FROM t',
    ({ t }) => t.agg(F.sum('id').where(col('price').eq(20)).as('s')),
  ],
  ['SELECT 1 AS one', ({ t }) => t.agg(lit(1).as('one'))],
  [
    'SELECT region, price, max(id) FROM t GROUP BY CUBE (region, price)',
    ({ t }) => t.cube('region', 'price').max('id'),
  ],
  [
    'SELECT region, grouping(region) g FROM t GROUP BY ROLLUP (region)',
    ({ t }) => t.rollup('region').agg(F.grouping('region').as('g')),
  ],
  [
    "SELECT * FROM (SELECT price, region, id FROM t) PIVOT (sum(id) FOR region IN ('north', 'south'))",
    ({ t }) => t.groupBy('price').pivot('region', ['north', 'south']).sum('id'),
  ],
  [
    'SELECT * FROM (SELECT region, id, price FROM t) UNPIVOT INCLUDE NULLS (v FOR k IN (id, price))',
    ({ t }) => t.unpivot(['region'], ['id', 'price'], 'k', 'v'),
  ],
  ['SELECT * FROM t JOIN b USING (region)', ({ t, b }) => t.join(b, 'region')],
  ['SELECT * FROM t FULL JOIN b USING (region)', ({ t, b }) => t.join(b, ['region'], 'full_outer')],
  ['SELECT * FROM t ANTI JOIN b USING (region)', ({ t, b }) => t.join(b, 'region', 'leftanti')],
  [
    'SELECT id, b.region FROM t LEFT JOIN b ON t.region = b.region',
    ({ t, b }) => t.join(b, t.col('region').eq(b.col('region')), 'left').select('id', b.col('region')),
  ],
  [
    'SELECT x.*, y.id AS later FROM t x JOIN t y ON x.id < y.id',
    ({ t }) =>
      t
        .as('x')
        .join(t.alias('y'), col('x.id').lt(col('y.id')))
        .select('x.*', col('y.id').as('later')),
  ],
  ['SELECT * FROM t CROSS JOIN b', ({ t, b }) => t.crossJoin(b)],
  ['FROM b UNION ALL FROM b', ({ b }) => b.union(b)],
  ['FROM b UNION ALL SELECT NULL, boss FROM b', ({ b }) => b.unionByName(b.select('boss'), true)],
  [
    'SELECT region FROM t INTERSECT SELECT region FROM b',
    ({ t, b }) => t.select('region').intersect(b.select('region')),
  ],
  [
    'SELECT region FROM t EXCEPT ALL SELECT region FROM b',
    ({ t, b }) => t.select('region').exceptAll(b.select('region')),
  ],
  ['SELECT DISTINCT price FROM t', ({ t }) => t.select('price').distinct()],
  ['SELECT DISTINCT region FROM t', ({ t }) => t.dropDuplicates('region').select('region')],
  ['FROM t ORDER BY price DESC, id LIMIT 2 OFFSET 1', ({ t }) => t.orderBy(F.desc('price'), 'id').offset(1).limit(2)],
  ['FROM t ORDER BY price NULLS LAST, id DESC', ({ t }) => t.sort(col('price').ascNullsLast(), col('id').desc())],
  ['FROM t', ({ t }) => t.repartition(3, 'region').sortWithinPartitions('id').repartition(2).coalesce(1).sample(1)],
  ['FROM range(2, 9, 3)', ({ session }) => session.range(2, 9, 3)],
  [
    'SELECT rank() OVER (PARTITION BY region ORDER BY price DESC) r, count(*) OVER () n FROM t',
    ({ t }) =>
      t.select(
        F.rank()
          .over(Window.partitionBy('region').orderBy(F.desc('price')))
          .as('r'),
        F.count().over().as('n'),
      ),
  ],
  [
    'SELECT id, sum(price) OVER (ORDER BY id ROWS 1 PRECEDING) s, lag(price) IGNORE NULLS OVER (ORDER BY id) p FROM t',
    ({ t }) => t.select('id', F.sum('price').over(lastTwo).as('s'), F.lag('price').ignoreNulls().over(byId).as('p')),
  ],
  [
    'SELECT id, count(*) OVER (ORDER BY id RANGE BETWEEN 2 FOLLOWING AND UNBOUNDED FOLLOWING) n FROM t',
    ({ t }) => t.select('id', F.count().over(byId.rangeBetween(2, Window.unboundedFollowing)).as('n')),
  ],
  ['SELECT id, posexplode(xs) AS (i, x) FROM t', ({ t }) => t.select('id', F.posexplode('xs').as('i', 'x'))],
  [
    'SELECT region, bool_and(forall(xs, x -> x > 0)) ok FROM t GROUP BY region',
    ({ t }) => t.groupBy('region').agg(F.boolAnd(F.forall(col('xs'), (x) => x.gt(0))).as('ok')),
  ],
];

describe.each([{}, { workers: 2, partitions: 3 }])('with %o', (options) => {
  const given = tables(options);
  test.each(CASES)('%s', async (sql, build) => {
    const arranged = async (frame) => {
      const rows = (await frame.collect()).map((row) => JSON.stringify(row));
      return /^FROM t ORDER/.test(sql) ? rows : rows.sort();
    };
    const expected = await arranged(given.session.sql(sql));
    expect(expected).not.toEqual([]);
    expect(await arranged(build(given))).toEqual(expected);
  });
});

const { t, session } = tables();

test('the small actions', async () => {
  expect(await t.select('id').take(2)).toEqual([{ id: 1 }, { id: 2 }]);
  expect(await t.select('id').first()).toEqual({ id: 1 });
  expect(await t.limit(0).first()).toBeUndefined();
  expect([await t.isEmpty(), await t.filter('id > 9').isEmpty()]).toEqual([false, true]);
  expect(await t.columns()).toEqual(['id', 'region', 'price', 'xs']);
});

test('a chain may be hundreds of verbs long', async () => {
  let frame = session.range(1);
  for (let i = 0; i < 300; i++) frame = frame.withColumn('id', col('id').plus(1)).filter(col('id').gt(0));
  expect(await frame.collect()).toEqual([{ id: 300 }]);
});

test('a view named in a condition is the one of that moment', async () => {
  session.range(2).createOrReplaceTempView('wanted');
  const frame = t.filter('id IN (FROM wanted)');
  session.range(9).createOrReplaceTempView('wanted');
  expect(await frame.count()).toBe(1);
});

test('show aligns wide characters, escapes control characters and cuts long cells', async () => {
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  const rows = [
    [1, '日本語のテキスト'],
    [200, 'a\x1b[0m'],
    [null, null],
    [4, 'unseen'],
  ];
  await session.fromRows(rows, 'n int, s string').show(3, 10);
  expect(log.mock.lastCall[0].replace(/\p{Cc}\[\d+m/gu, '').split('\n')).toEqual([
    '┌──────┬────────────┐',
    '│    n │ s          │',
    '├──────┼────────────┤',
    '│    1 │ 日本語の…  │',
    '│  200 │ a\\u001b[0m │',
    '│ NULL │ NULL       │',
    '└──────┴────────────┘',
    'only the first 3 rows',
  ]);
  log.mockRestore();
});

test.each([
  [() => t.filter((row) => row.id > 1), 'a column or SQL text'],
  [() => t.filter(col('id') > 1), 'Operators do not work'],
  [() => t.select(undefined), 'a column or its name'],
  [() => t.select('a..b'), 'not a column'],
  [() => t.select(col('id').desc()), 'a column or its name'],
  [() => t.withColumn('a', 'id'), 'col(), expr() or lit()'],
  [() => t.limit(-1), 'a whole number'],
  [() => t.join(t, 'id', 'sideways'), "no 'sideways' join"],
  [() => t.union([]), 'a DataFrame'],
  [() => t.agg({ price: 'sum' }), 'aggregates'],
  [() => col('id').eq(undefined), 'a column or a value'],
  [() => col('id').over(byId), 'must follow a function'],
  [() => F.forall('xs', (x) => x === 1), 'the arrow to return a Column'],
  [() => F.forall('xs', (x, i) => x.gt(i)), 'at most 1'],
])('%s is refused', (build, message) => {
  expect(build).toThrow(expect.objectContaining({ name: 'PartwiseError', message: expect.stringContaining(message) }));
});
