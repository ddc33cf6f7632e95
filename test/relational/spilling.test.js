// Each query must really spill, leave no file behind, and give what it gives with all the memory it wants.
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { testSession } from '../sql-cases.js';

const tempDir = mkdtempSync(join(tmpdir(), 'partwise-test-'));
afterAll(() => rmSync(tempDir, { recursive: true }));

const config = { 'spark.sql.autoBroadcastJoinThreshold': '-1' };
const roomy = testSession({ workers: 2, config });
const cramped = testSession({ workers: 2, partitions: 3, memoryLimit: '2mb', tempDir, config });

for (const session of [roomy, cramped]) {
  // Two rows in three have the same `skewed`.
  session.sql(`CREATE TEMP VIEW t AS SELECT id, id * 7919 % 100003 AS n, concat('key ', id * 31 % 70001) AS s,
    if(id % 3 > 0, -1, id) AS skewed, if(id % 5 = 0, NULL, (id * 37 % 1001 - 500) / 8) AS x FROM range(150000)`);
}

/** A number that depends on every row and on its place. */
const inOrder = (query) =>
  `SELECT count(*), sum(id * (place % 1009)) FROM (SELECT id, row_number() OVER (ORDER BY 0) AS place FROM (${query}))`;

const overWindow = (call) =>
  `SELECT count(y), sum(id % 97 * y) FROM (SELECT id, CAST(${call} AS decimal(20, 3)) AS y FROM t)`;

test.each([
  'SELECT count(*), sum(rows * total), max(s) FROM (SELECT repeat(s, 30) AS s, count(*) AS rows, sum(n) AS total FROM t GROUP BY 1)',
  'SELECT count(DISTINCT s), count(DISTINCT skewed), sum(n) FROM t',
  'SELECT sum(size(ids) * ids[0]) FROM (SELECT collect_list(id) AS ids FROM t GROUP BY skewed)',
  'SELECT median(x), percentile(n, array(0, 0.123, 1)), percentile_approx(x, array(0.1, 0.9)), count(x) FROM t',
  "SELECT percentile_disc(array(0, 0.5, 0.99999, 1)) WITHIN GROUP (ORDER BY if(id = 9, double('NaN'), x) DESC) FROM t",
  'SELECT percentile_approx(n, 0.3, 10) FILTER (WHERE id < 40000), median(n), histogram_numeric(id % 7, 4) FROM t',
  'SELECT approx_top_k(s, 4), approx_top_k(x, 2), mode(n), mode() WITHIN GROUP (ORDER BY s DESC), count(*) FROM t',
  'SELECT skewed, approx_top_k(s, 2), min_by(id, n % 9, 3) FROM t GROUP BY skewed ORDER BY skewed LIMIT 3',
  'SELECT skewed, median(n), max(s) FROM t GROUP BY skewed ORDER BY skewed LIMIT 3',
  inOrder('SELECT id FROM t ORDER BY s DESC, x NULLS LAST'),
  inOrder('SELECT id FROM t ORDER BY skewed'),
  'SELECT count(*), sum(a.id * b.n) FROM t a JOIN t b ON a.s = b.s',
  'SELECT count(*), count(a.id), count(b.id) FROM t a FULL JOIN t b ON a.id - 9 = b.skewed',
  'SELECT count(*), sum(b.n) FROM t a LEFT JOIN t b ON a.id - 1 = b.skewed AND a.n < b.n',
  'SELECT count(*) FROM t a WHERE NOT EXISTS (SELECT * FROM t b WHERE a.id - 1 = b.skewed AND a.n <= b.n)',
  'SELECT count(*), sum(b.id) FROM range(3) a LEFT JOIN t b ON b.n < a.id * 1000',
  overWindow('sum(n) OVER (PARTITION BY skewed)'),
  overWindow('sum(n) OVER (ORDER BY s)'),
  overWindow('min(n) OVER (ORDER BY id ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING)'),
  overWindow('max(x) OVER (PARTITION BY skewed ORDER BY n RANGE BETWEEN 30000 PRECEDING AND 2 FOLLOWING)'),
  overWindow('lead(x, 50000, 0) IGNORE NULLS OVER (PARTITION BY skewed ORDER BY s)'),
  overWindow('cume_dist() OVER (ORDER BY n)'),
])('%s', async (sql) => {
  const { table, metrics } = await cramped.submit(cramped.sql(sql)).result;
  expect(metrics.spilledBytes).toBeGreaterThan(0);
  expect(String(table)).toBe(String(await roomy.sql(sql).toArrow()));
  expect(readdirSync(tempDir)).toEqual([]);
});
