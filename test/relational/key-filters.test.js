// What a join tells the scan beneath it must drop no row that the join would keep.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { testSession } from '../sql-cases.js';

const folder = mkdtempSync(join(tmpdir(), 'partwise-test-'));
const session = testSession({ workers: 2, partitions: 3 });
const shuffling = testSession({
  workers: 2,
  partitions: 3,
  config: { 'spark.sql.autoBroadcastJoinThreshold': '30000' },
});
const FACTS = `SELECT id, int(nullif(id % 1000, 7)) AS k, id * 3000000007 AS far, concat('s', id % 500) AS s,
  date_add(date'2020-01-01', int(id div 100)) AS day, named_struct('k', id % 77) AS nested, array(id, id) AS xs
  FROM range(60000)`;

beforeAll(async () => {
  await session.sql(FACTS).write.parquet(join(folder, 'facts'));
  session.read.parquet(join(folder, 'facts')).createOrReplaceTempView('stored');
  session.sql(`CREATE TEMP VIEW computed AS ${FACTS}`);
  session.sql('CREATE TEMP VIEW d AS SELECT * FROM VALUES 3, 7, 3, 900, NULL, -5 AS t(n)');
});
afterAll(() => rmSync(folder, { recursive: true }));

test.each([
  'f JOIN d ON k = n',
  'f JOIN d ON k <=> n',
  'f JOIN d ON k = bigint(n) * 1',
  'f JOIN d ON far = n * 3000000007',
  "f JOIN d ON s = concat('s', n)",
  "f JOIN d ON day = date_add(date'2020-01-01', n)",
  'f JOIN d ON nested.k = n',
  'f JOIN d ON k = n AND id = n + 1000',
  "f JOIN d ON s = concat('s', n) AND far = n * 3000000007",
  'f JOIN (SELECT id * 30000000070 AS n FROM range(40000)) ON far = n',
  "f SEMI JOIN (SELECT concat('s', 10 * id) AS n FROM range(40000)) ON s = n",
  'f SEMI JOIN d ON k = n',
  'f ANTI JOIN d ON k = n',
  'f LEFT JOIN d ON k = n',
  'f RIGHT JOIN d ON k = n',
  'f LEFT JOIN d ON k = n JOIN d e ON id % 5000 = id AND id = e.n',
  'f RIGHT JOIN d ON k = n JOIN d e ON id = e.n',
  '(SELECT k AS id, id AS k, explode(xs) FROM f WHERE id % 2 = 1) JOIN d ON k = n',
  '(SELECT * FROM f LIMIT 5) JOIN d ON k = n',
  '(SELECT monotonically_increasing_id() % 8589934592 < 100 AS id, k FROM f) JOIN d ON k = n',
])('%s', async (from) => {
  const over = (view) => session.sql(`WITH f AS (FROM ${view}) SELECT count(*), sum(hash(id)) FROM ${from}`).collect();
  expect(await over('stored')).toEqual(await over('computed'));
});

test.each([
  ['strings beside another key', "d ON s = concat('s', n) AND id % 2 = n % 2", 240],
  ['many sparse numbers', '(SELECT id * 300000000700 AS n FROM range(40000)) ON far = n', 600],
])('the scan hands on few rows without a match, for %s', async (_, joined, matching) => {
  const plan = await session.sql(`SELECT sum(k) FROM stored SEMI JOIN ${joined}`).explain({ analyze: true });
  const rows = Number(/Scan parquet.*\(rows=(\d+)/.exec(plan)[1]);
  expect(rows).toBeGreaterThanOrEqual(matching);
  expect(rows).toBeLessThan(matching + 600);
});

test.each(['far', "concat('s', far)"])('keys that are too many to broadcast reach the scan, as %s', async (key) => {
  const rows = shuffling.sql(
    `SELECT ${key} AS k, id % 20 AS n FROM (SELECT id, id * 3000000007 AS far FROM range(200000))`,
  );
  await rows.write.parquet(join(folder, 'many'), { mode: 'overwrite' });
  shuffling.read.parquet(join(folder, 'many')).createOrReplaceTempView('many');
  const query = shuffling.sql('SELECT count(*) AS n FROM many a JOIN many b USING (k) WHERE b.n = 3');
  expect(await query.collect()).toEqual([{ n: 10_000 }]);
  expect(Number(/BloomFilterJoin.*\(rows=(\d+)/.exec(await query.explain({ analyze: true }))[1])).toBeLessThan(13_000);
});

test('the scan hands on only the rows that have a match', async () => {
  const plan = await session.sql('SELECT sum(far) FROM stored JOIN d ON k = n').explain({ analyze: true });
  expect(plan).toMatch(/Scan parquet.*\(rows=120\b/);
});
