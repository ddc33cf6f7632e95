import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { testSession } from '../sql-cases.js';

const session = testSession({ workers: 2, partitions: 4, memoryLimit: '4gb' });
session.sql('CREATE TEMP VIEW large AS SELECT id, id % 7 AS k, id % 5 AS v FROM range(1000000000)');
session.sql('CREATE TEMP VIEW small AS SELECT id AS k FROM range(7)');

const EXCHANGE = /(?<=Exchange )\w+/g;

test.each([
  ['SELECT * FROM small JOIN large USING (k)', ['broadcast']],
  ['SELECT * FROM large LEFT JOIN small USING (k)', ['broadcast']],
  ['SELECT * FROM small LEFT JOIN large USING (k)', ['hash', 'hash']],
  ['SELECT * FROM large a JOIN large b USING (id)', ['hash', 'hash']],
  ['SELECT * FROM large ORDER BY v', ['range']],
  ['SELECT * FROM large ORDER BY v LIMIT 10', ['single']],
  ['SELECT k, first(v) FROM large JOIN small USING (k) GROUP BY k', ['broadcast', 'hash']],
  ['SELECT rank() OVER (PARTITION BY k ORDER BY v), sum(v) OVER (PARTITION BY k, v ORDER BY id) FROM large', ['hash']],
])('%s has the exchanges %j', async (sql, exchanges) => {
  expect((await session.sql(sql).explain()).match(EXCHANGE)).toEqual(exchanges);
});

test.each([
  ['SELECT * FROM large ORDER BY v LIMIT 3', 'v'],
  ['SELECT k AS key, count(*) AS n, sum(v) AS total FROM large GROUP BY k ORDER BY n LIMIT 3', 'n, key'],
  ['SELECT k, count(*) AS n FROM large GROUP BY k ORDER BY k DESC LIMIT 3', 'k DESC'],
])('%s sorts by %s alone', async (sql, keys) => {
  expect(await session.sql(sql).explain()).toContain(`TopN 3 by ${keys}\n`);
});

const ranked = (call, condition) =>
  `SELECT id FROM (SELECT id, ${call} OVER (PARTITION BY k ORDER BY v) AS n FROM large) WHERE ${condition}`;

test.each([
  [ranked('row_number()', 'n <= 3'), 'GroupTop 3 by v for each [k]'],
  [ranked('row_number()', '3L > n AND id > 0'), 'GroupTop 2 by v for each [k]'],
  [ranked('rank()', 'n IN (1, 4)'), 'GroupTop 4 by v for each [k]'],
  [ranked('dense_rank()', 'n = 1'), 'GroupTop 1 values by v for each [k]'],
  [ranked('row_number()', 'n > 3'), 'Window'],
  [ranked('row_number()', 'n = 1 OR id = 5'), 'Window'],
  [ranked('count(*)', 'n = 1'), 'Window'],
  ['SELECT * FROM large a JOIN small b ON a.id + 1 BETWEEN b.k AND b.k * 2', 'BroadcastRangeJoin'],
  ['SELECT id, avg(v) OVER (PARTITION BY k) FROM large', 'HashAggregate partial avg(v) by [k]'],
])('%s has %s', async (sql, operator) => {
  const plan = await session.sql(sql).explain();
  expect(plan).toContain(operator);
  expect(plan.includes('GroupTop')).toBe(operator.startsWith('GroupTop'));
});

test('a scan shows the fields that it reads, when they are not all', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'partwise-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, 'points.jsonl'), '{"id": 1, "point": {"x": 2, "y": 3}}\n');
  session.read.json(join(folder, 'points.jsonl')).createOrReplaceTempView('points');
  expect(await session.sql('SELECT id, point.y FROM points').explain()).toMatch(/id, point: struct<y:bigint>$/m);
  expect(await session.sql('SELECT * FROM points').explain()).toMatch(/id, point$/m);
});
