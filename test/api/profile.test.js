import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { testSession } from '../sql-cases.js';

const folder = mkdtempSync(join(tmpdir(), 'partwise-profile-'));
afterAll(() => rmSync(folder, { recursive: true }));

const session = testSession({ workers: 2, partitions: 3 });
const single = testSession({ workers: 1, partitions: 1 });
const byPath = async (frame) => Object.fromEntries((await frame.profile()).paths.map((each) => [each.path, each]));

test('gives exact figures for every path of a small table', async () => {
  const rows = [
    [1, 'ab', [{ price: '2.50', sizes: [1, 2] }, null], new Map([['k', 1]])],
    [2, 'ab', [{ price: null, sizes: null }], null],
    [3, null, [], new Map()],
    [9, 'wxyz', null, new Map([['k', null]])],
  ];
  const ddl = 'id int, name string, items array<struct<price: decimal(4,2), sizes: array<int>>>, m map<string, int>';
  const paths = await byPath(session.fromRows(rows, ddl));
  expect(Object.values(paths).map(({ path, count, nulls }) => [path, count, nulls])).toEqual([
    ['id', 4, 0],
    ['name', 4, 1],
    ['items', 4, 1],
    ['items[]', 3, 1],
    ['items[].price', 2, 1],
    ['items[].sizes', 2, 1],
    ['items[].sizes[]', 2, 0],
    ['m', 4, 1],
    ['m{key}', 2, 0],
    ['m{value}', 2, 1],
  ]);
  expect(paths).toMatchObject({
    id: { distinct: 4, min: 1, max: 9, quantiles: { '50%': 2, '95%': 9 }, histogram: [1, 1, 1, 0, 0, 0, 0, 0, 1] },
    name: { nullShare: 0.25, distinct: 2, commonest: [{ value: 'ab', count: 2 }], length: { min: 2, max: 4 } },
    items: { length: { min: 0, max: 2, mean: 1 } },
    'items[].price': { type: 'decimal(4,2)', min: '2.50', approximate: [] },
  });
});

test('takes every type, odd values and no rows', async () => {
  const frame = session.sql(`SELECT NULL AS v, true AS b, X'00' AS bytes, double('NaN') AS d, 9007199254740993 AS big,
    DATE '2024-01-31' AS day, now() AS t, localtimestamp() AS ntz, INTERVAL 1 DAY AS i, make_interval(1) AS c,
    array() AS none, array(array(1)) AS deep, 1 AS \`a.b\`, 2 AS \`a.b\``);
  const paths = await byPath(frame);
  expect(paths).toMatchObject({ v: { nulls: 1 }, d: { max: Number.NaN }, big: { min: 9007199254740993n } });
  expect(paths).toMatchObject({ ntz: { histogram: [1] }, 'deep[][]': { max: 1 }, '`a.b`': { min: 2 } });
  const { rowCount, paths: empty } = await frame.limit(0).profile();
  expect(new Set([rowCount, ...empty.map(({ count }) => count)])).toEqual(new Set([0]));
});

test('marks its estimates, which are close, and the same for any partitions', async () => {
  const file = join(folder, 'large.parquet');
  await session.sql("SELECT id, array(if(id % 4 = 0, 'a', 'b'), 'b') AS xs FROM range(60000)").write.parquet(file);
  const paths = await byPath(session.read.parquet(file));
  const { id, 'xs[]': elements } = paths;
  expect(id).toMatchObject({ min: 0, max: 59_999, commonest: [] });
  expect(id.approximate).toEqual(['distinct', 'quantiles', 'commonest', 'histogram']);
  expect(id.distinct / 60_000).toBeCloseTo(1, 1);
  expect(id.quantiles['50%'] / 60_000).toBeCloseTo(0.5, 1);
  expect(elements).toMatchObject({
    count: 120_000,
    distinct: 2,
    min: 'a',
    max: 'b',
    commonest: [{ value: 'b' }, { value: 'a' }],
  });
  expect(elements.commonest[1].count / 120_000).toBeCloseTo(0.125, 1);
  expect(await byPath(single.read.parquet(file))).toEqual(paths);
});

test.each([100, 150_000, 400_000])('estimates %i distinct values within 5 in 100', async (count) => {
  const { n } = await byPath(session.sql(`SELECT id % ${count} AS n FROM range(400000)`));
  expect(n.distinct / count).toBeCloseTo(1, 1);
});

test('the extremes of a dictionary are those of the rows that are left', async () => {
  const file = join(folder, 'letters.parquet');
  await session.sql("SELECT id, elt(1 + id % 5, 'a', 'b', 'c', 'd', NULL) AS s FROM range(5000)").write.parquet(file);
  const { s } = await byPath(session.read.parquet(file).filter('id % 5 IN (1, 2, 4)'));
  expect(s).toMatchObject({ min: 'b', max: 'c', nulls: 1000 });
});

test('places drift, also beyond the sample, and goes on into the usual values', async () => {
  const file = join(folder, 'drift.jsonl');
  const usual = '{"note":"a","items":[{"price":1}]}\n';
  writeFileSync(file, `${usual.repeat(500)}{"note":"7","items":{}}\n{"items":[{"price":"free"}],"late":1}\n`);
  const paths = await byPath(session.read.json(file, { sampleSize: 1000 }));
  expect(Object.values(paths).map(({ path, drift }) => [path, drift])).toEqual([
    ['note', undefined],
    ['items', { usual: 'array', others: [{ kind: 'object', count: 1, first: { file, line: 501 } }] }],
    ['items[]', undefined],
    ['items[].price', { usual: 'number', others: [{ kind: 'string', count: 1, first: { file, line: 502 } }] }],
    ['late', undefined],
  ]);
});
