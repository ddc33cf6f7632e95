// Each rewrite's plan, before and after. That the rows stay the same is for rewrites-model.test.js.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { queryCases, raises, testSession } from '../sql-cases.js';

const VIEWS = {
  sales: 'SELECT id, id % 1000 AS shop, id % 100000 AS item, id % 7 AS v FROM range(100000000)',
  items: 'SELECT id AS item, id % 100 AS brand FROM range(100000)',
  shops: 'SELECT id AS shop, id % 10 AS city FROM range(1000)',
  cities: 'SELECT id AS city FROM range(10)',
};
const [before, after] = ['never', 'auto'].map((rewrites) => {
  const session = testSession({
    workers: 2,
    partitions: 4,
    memoryLimit: '4gb',
    config: { 'partwise.rewrites': rewrites },
  });
  for (const [name, sql] of Object.entries(VIEWS)) session.sql(sql).createOrReplaceTempView(name);
  return session;
});

const NAMES = { 100000000: 'sales', 100000: 'items', 1000: 'shops', 10: 'cities' };

/** The plan as one expression, without the operators that work on a row at a time. */
async function outline(session, sql) {
  const stages = (await session.sql(sql).explain()).split('\n\n').map((stage) => stage.split('\n').slice(1));
  const depthOf = (line) => line.search(/\S/);
  const shared = new Set();
  const visit = ([line, ...below]) => {
    const starts = below.flatMap((each, i) => (depthOf(each) === depthOf(line) + 2 ? [i] : []));
    const inputs = starts.map((start, i) => visit(below.slice(start, starts[i + 1])));
    const [name, detail] = line.trim().split(/[ ,(]/);
    if (name === 'Range') return NAMES[/to (\d+)/.exec(line)[1]];
    if (name.endsWith('Join'))
      return `${name.endsWith('HashJoin') ? detail : name.endsWith('LoopJoin') ? 'loop' : 'range'}(${inputs.join(', ')})`;
    if (name === 'HashAggregate') return `${detail}(${inputs})`;
    if (['Union', 'Window', 'Expand', 'SortRuns'].includes(name)) return `${name.toLowerCase()}(${inputs.join(', ')})`;
    if (name !== 'Exchange') return inputs[0];
    const stage = /from stage (\d+)/.exec(line)[1];
    if (shared.has(stage)) return 'again';
    shared.add(stage);
    return ['hash', 'shared'].includes(detail) ? `${detail}(${visit(stages[stage])})` : visit(stages[stage]);
  };
  return visit(stages.at(-1));
}

describe('rewrites by cost', () => {
  test.each([
    [
      'the selective dimension is joined first',
      'SELECT v FROM sales JOIN shops USING (shop) JOIN items USING (item) WHERE brand = 1',
      'inner(inner(sales, shops), items)',
      'inner(inner(sales, items), shops)',
    ],
    [
      'dimensions are joined to each other first',
      'SELECT v FROM sales JOIN shops USING (shop) JOIN cities USING (city) WHERE city < 2',
      'inner(inner(sales, shops), cities)',
      'inner(sales, inner(shops, cities))',
    ],
    [
      'equal columns link tables that no term does',
      'SELECT v FROM sales, items, cities WHERE sales.item = items.item AND sales.item = city',
      'inner(inner(sales, items), cities)',
      'inner(sales, inner(items, cities))',
    ],
    [
      'a semi join sinks to its table',
      'SELECT v FROM sales JOIN items USING (item) WHERE brand IN (SELECT city FROM cities)',
      'semi(inner(sales, items), cities)',
      'inner(sales, semi(items, cities))',
    ],
    [
      'an outer join waits for a selective inner one',
      'SELECT v, city FROM sales LEFT JOIN shops USING (shop) JOIN items USING (item) WHERE brand = 1',
      'inner(left(sales, shops), items)',
      'left(inner(sales, items), shops)',
    ],
    [
      'a condition that may raise waits for the joins before it',
      'SELECT v FROM sales JOIN shops USING (shop) JOIN cities c ON 10 DIV v = c.city AND c.city = 1',
      'inner(inner(sales, shops), cities)',
      'inner(inner(sales, shops), cities)',
    ],
    [
      'a small left side reduces the right',
      'SELECT * FROM shops WHERE NOT EXISTS (SELECT 1 FROM sales WHERE id = shops.shop AND v > city)',
      'anti(hash(shops), hash(sales))',
      'anti(shared(shops), semi(sales, again))',
    ],
    [
      'keys go beneath an aggregation',
      'SELECT * FROM shops JOIN (SELECT item, sum(v) FROM sales GROUP BY item) ON item = shop',
      'inner(shops, final(hash(partial(sales))))',
      'inner(shared(shops), final(hash(partial(semi(sales, again)))))',
    ],
    [
      'facts are grouped before they are joined',
      'SELECT city, avg(v) FROM sales JOIN shops USING (shop) GROUP BY city',
      'final(hash(partial(inner(sales, shops))))',
      'final(hash(merge(inner(partial(sales), shops))))',
    ],
    [
      'keys stay above a limit',
      'SELECT * FROM shops LEFT JOIN (SELECT id FROM sales LIMIT 500000) ON id = shop',
      'left(shops, sales)',
      'left(shops, sales)',
    ],
    [
      'a CTE is computed once',
      'WITH t AS (SELECT shop, sum(v) AS s FROM sales GROUP BY shop) SELECT * FROM t WHERE s = (SELECT max(s) FROM t)',
      'inner(final(hash(partial(sales))), final(partial(final(hash(partial(sales))))))',
      'inner(shared(final(hash(partial(sales)))), final(partial(again)))',
    ],
    [
      'so is a subquery that is written twice',
      'SELECT DISTINCT shop FROM sales UNION ALL SELECT DISTINCT shop FROM sales',
      'union(final(hash(partial(sales))), final(hash(partial(sales))))',
      'union(shared(final(hash(partial(sales)))), again)',
    ],
    [
      'a join is not cut off from its keys',
      'SELECT v FROM sales, cities WHERE shop = city UNION ALL SELECT v FROM sales, cities WHERE item = city',
      'union(inner(sales, cities), inner(sales, cities))',
      'union(inner(sales, cities), inner(sales, cities))',
    ],
    [
      'rows that are distinct already are not grouped again',
      'SELECT DISTINCT item FROM sales EXCEPT SELECT city FROM cities',
      'complete(anti(final(hash(partial(sales))), cities))',
      'anti(final(hash(partial(sales))), cities)',
    ],
    [
      'an OR of equalities',
      'SELECT 1 FROM items, shops WHERE item = shop OR brand = city',
      'loop(items, shops)',
      'union(inner(shared(items), shared(shops)), inner(again, again))',
    ],
    [
      'the same in an outer join',
      'SELECT city FROM items LEFT JOIN shops ON item IN (shop, city)',
      'loop(items, shops)',
      'left(shared(items), inner(union(inner(again, shared(shops)), inner(again, again)), again))',
    ],
    [
      'the same in a subquery',
      'SELECT * FROM items WHERE EXISTS (SELECT 1 FROM shops WHERE item = shop OR brand = city)',
      'loop(items, shops)',
      'exists(exists(items, shared(shops)), again)',
    ],
    [
      'an as-of subquery',
      'SELECT (SELECT max(shop) FROM shops WHERE shop <= item) FROM items',
      'inner(hash(items), left(final(hash(partial(items))), complete(range(shops, final(hash(partial(items)))))))',
      'inner(items, left(shared(final(hash(partial(items)))), window(sortruns(union(shops, again)))))',
    ],
  ])('%s', async (_, sql, plain, rewritten) => {
    expect([await outline(before, sql), await outline(after, sql)]).toEqual([plain, rewritten]);
  });
});

describe('exchanges and sorts that are spared', () => {
  test.each([
    [
      'SELECT a.id, count(*) FROM sales a JOIN sales b USING (id) GROUP BY a.id, a.v',
      'complete(inner(hash(sales), hash(sales)))',
    ],
    [
      'SELECT b.id, count(*) FROM sales a LEFT JOIN sales b ON a.id = b.id + 1 GROUP BY b.id',
      'final(hash(partial(left(hash(sales), hash(sales)))))',
    ],
    [
      'SELECT b.v, c.v FROM sales a JOIN sales b USING (id) LEFT JOIN sales c ON c.id = a.id AND c.v = b.v',
      'left(inner(hash(sales), hash(sales)), hash(sales))',
    ],
    [
      'SELECT rank() OVER (PARTITION BY item, shop ORDER BY s) FROM (SELECT item, shop, sum(v) AS s FROM sales GROUP BY ALL)',
      'window(final(hash(partial(sales))))',
    ],
    [
      'SELECT * FROM (SELECT item, sum(v) FROM sales GROUP BY item) LEFT JOIN items USING (item)',
      'left(final(hash(partial(sales))), hash(items))',
    ],
    ['SELECT shop, v, avg(id) FROM sales GROUP BY ROLLUP (shop, v)', 'final(hash(merge(partial(sales))))'],
    [
      'SELECT count(*) FROM sales GROUP BY CUBE (id, shop, item, v, id % 2, id % 3)',
      'final(hash(merge(expand(partial(sales)))))',
    ],
    [
      'SELECT v, count(DISTINCT shop), sum(id) FROM sales GROUP BY v',
      'inner(final(hash(partial(final(hash(partial(sales)))))), final(hash(partial(sales))))',
    ],
    [
      'SELECT count(DISTINCT v), sum(id) FROM sales JOIN cities ON shop = city',
      'loop(final(partial(final(hash(partial(shared(inner(sales, cities))))))), final(partial(again)))',
    ],
    ['SELECT shop, v, first(id) FROM sales GROUP BY ROLLUP (shop, v)', 'final(hash(partial(expand(sales))))'],
    [
      'SELECT a.v, first(b.v), max_by(b.v, a.shop) FROM sales a JOIN sales b USING (id) GROUP BY a.v',
      'final(hash(partial(inner(hash(sales), hash(sales)))))',
    ],
  ])('%s', async (sql, expected) => expect(await outline(after, sql)).toBe(expected));

  test('ties after a shuffled join are settled by one ordinal', async () => {
    const plan = await after.sql('SELECT * FROM sales a JOIN sales b USING (id) ORDER BY a.v LIMIT 3').explain();
    expect(plan).toContain('TopN 3 by v, ordinal\n');
  });

  test('a sort carries no column that only its order reads', async () => {
    const sorted = (columns) => after.sql(`SELECT ${columns} FROM items ORDER BY brand, item`);
    const shuffled = async (columns) => (await after.submit(sorted(columns)).result).metrics.shuffleBytes;
    expect((await shuffled('item, brand')) - (await shuffled('item'))).toBe(8 * 100_000);
  });

  test('a shared plan keeps the rows and columns that some reader wants', async () => {
    const sql = `WITH t AS (SELECT id, sum(v) AS total, min(v) AS least, max(v) AS most FROM sales GROUP BY id)
      SELECT total FROM t WHERE id = 1 UNION ALL SELECT most FROM t WHERE id = 2 AND most > 0`;
    const plan = await after.sql(sql).explain();
    expect(plan).toContain('Filter (id = 1) OR (id = 2)\n');
    expect(plan).not.toContain('min(');
  });
});

describe('statistics of files', () => {
  const folder = mkdtempSync(join(tmpdir(), 'partwise-estimates-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  const session = testSession();
  beforeAll(async () => {
    const rows =
      session.sql(`SELECT id, concat('kind ', id % 40) AS kind, id % 5 AS part, date_add('2020-01-01', int(id % 1000)) AS day,
      if(id % 4 = 0, id, NULL) AS rare FROM range(20000)`);
    await rows.write.parquet(join(folder, 't'), { partitionBy: 'part' });
    session.read.parquet(join(folder, 't')).createOrReplaceTempView('t');
  });

  const rowsOfJoin = async (sql) =>
    /Join .*rows=(\d+), estimated=(\d+)/
      .exec(await session.sql(sql).explain({ analyze: true }))
      .slice(1)
      .map(Number);

  test.each([
    ['SELECT count(*) AS n FROM t JOIN VALUES 0, 4 AS d(part) USING (part)', 8000],
    [
      'SELECT sum(n) AS n FROM (SELECT part, count(*) AS n FROM t GROUP BY part) JOIN VALUES 0, 4 AS d(part) USING (part)',
      8000,
    ],
  ])('a join reads only the folders of its keys: %s', async (sql, rows) => {
    session.sql('SET partwise.rewrites = always');
    onTestFinished(() => void session.sql('SET partwise.rewrites = auto'));
    expect(await session.sql(sql).collect()).toEqual([{ n: rows }]);
    expect((await session.submit(session.sql(sql)).result).metrics.rowsRead).toBe(rows);
  });

  test('from the first rows of a file without statistics', async () => {
    const path = join(folder, 'rows.arrow');
    await session.sql('SELECT id, id % 40 AS kind, id DIV 16 AS day FROM range(80000)').write.arrow(path);
    const rows = await rowsOfJoin(`SELECT 1 FROM '${path}' a JOIN '${path}' b ON a.day = b.day WHERE a.kind = 3`);
    // The file's rows are guessed from its size.
    expect([rows[0], Math.round(rows[1] / 5000)]).toEqual([32_000, 6]);
  });

  test('of a join on two keys, one of which an earlier join has used', async () => {
    const rows = await rowsOfJoin(`SELECT 1 FROM t a JOIN (SELECT r.id, day FROM t JOIN range(20000) r USING (id)) b
      ON a.id = b.id AND a.day = b.day`);
    expect(rows).toEqual([20_000, 20_000]);
  });

  test.each([
    ['b.id < 5000', 5000],
    ["b.day BETWEEN '2020-01-11' AND '2020-04-19'", 2000],
    ['b.part IN (1, 2)', 8000],
    ['b.rare IS NULL', 15_000],
  ])('from Parquet footers and folders: %s', async (condition, rows) => {
    const [actual, estimated] = await rowsOfJoin(`SELECT a.id FROM t a JOIN t b ON a.id = b.id WHERE ${condition}`);
    expect([actual, Math.round(estimated / 100) * 100]).toEqual([rows, rows]);
  });
});

describe('answers that a rewrite must not change', () => {
  const setup = [
    "CREATE TEMP VIEW t AS VALUES (1, 0, '1'), (2, 5, 'x'), (3, NULL, NULL) AS t(id, n, text)",
    'CREATE TEMP VIEW u AS SELECT id FROM range(4)',
  ];
  queryCases(
    [
      ['SELECT t.id FROM t JOIN u a ON a.id = t.id AND a.id < 2 JOIN u b ON b.id = int(text)', [[1]]],
      [
        'WITH c AS (SELECT id, 10 / n AS r FROM t JOIN u USING (id)) SELECT r FROM c WHERE id = 2 UNION ALL SELECT max(id) FROM c',
        [[2], [3]],
      ],
      ['WITH c AS (SELECT id, rand() AS r FROM u) SELECT count(*) FROM c a JOIN c b USING (id, r)', [[4]]],
      [
        'WITH c AS (SELECT a.id, b.id FROM u a JOIN u b ON a.id = b.id + 3) SELECT * FROM c UNION ALL SELECT * FROM c',
        [
          [3, 0],
          [3, 0],
        ],
      ],
      [
        'SELECT (SELECT max(u.id) FROM u WHERE u.id < n), (SELECT count(*) FROM u WHERE n <= u.id) FROM t',
        [
          [null, 4],
          [3, 0],
          [null, 0],
        ],
      ],
      ['SELECT count(*) FROM t a, t b, u WHERE a.id = u.id AND a.n = u.id AND b.id = u.id', [[0]]],
      ['SELECT (SELECT u.id FROM u WHERE u.id = t.id OR u.id = n) FROM t', raises('SCALAR_SUBQUERY_TOO_MANY_ROWS')],
      [
        'SELECT n, count(*), avg(r.id), count(DISTINCT r.id) FROM range(8) r JOIN t ON r.id % 4 = t.id GROUP BY n',
        [
          [0, 2, 3, 2],
          [5, 2, 4, 2],
          [null, 2, 5, 2],
        ],
      ],
      [
        'SELECT t.id % 2, sum(v), avg(v), max(string(v)) FROM (SELECT id % 2 k, id v FROM range(6) LIMIT 6) JOIN t ON k <= t.id GROUP BY 1',
        [
          [0, 15, 2.5, '5'],
          [1, 30, 2.5, '5'],
        ],
      ],
      ['SELECT id, count(*) FROM u WHERE id < 0 GROUP BY ROLLUP (id)', []],
    ],
    { setup, config: { 'partwise.rewrites': 'always' } },
  );
});
