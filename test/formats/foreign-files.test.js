// Small files with what only some other writers produce. foreign/make.py wrote them.
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { testSession } from '../sql-cases.js';
import { failure, over, rowsOf, testFolders } from './fixtures.js';

const session = testSession({ workers: 1, partitions: 1 });
const newFolder = testFolders();
const pathOf = (name) => fileURLToPath(new URL(`foreign/${name}`, import.meta.url));
const query = (name, sql) => over(session, session.read.load(pathOf(name)), sql);
const TEXT = '0e7f2c1a-1111-4222-8333-444455556666';

describe.each(['uuid.parquet', 'uuid.arrow'])('%s', (name) => {
  test.each([
    [`u = '${TEXT}'`, [1]],
    [`u = '${TEXT.toUpperCase().replaceAll('-', '')}'`, [1]],
    [`u = X'${TEXT.replaceAll('-', '')}'`, [1]],
    [`u != '${TEXT}'`, [3]],
    [`u IN ('${TEXT}', 'no UUID')`, [1]],
    [`u IN (SELECT text FROM VALUES ('${TEXT}') AS wanted(text))`, [1]],
    [`string(u) = '${TEXT}'`, [1]],
    ["u LIKE 'ffffffff-%'", [3]],
  ])('WHERE %s', async (condition, numbers) => {
    expect((await rowsOf(query(name, `SELECT n FROM t WHERE ${condition}`))).flat()).toEqual(numbers);
  });

  test('a UUID is its 16 bytes', async () => {
    expect(await rowsOf(query(name, 'SELECT typeof(u), u FROM t WHERE n = 3'))).toEqual([
      ['binary', new Uint8Array(16).fill(255)],
    ]);
  });
});

test.each(['int128.parquet', 'int128.arrow'])('the integers of %s fail only a query that uses them', async (name) => {
  expect(await rowsOf(query(name, 'SELECT n FROM t'))).toEqual([[1], [2]]);
  const error = await failure((async () => query(name, 'SELECT big FROM t').collect())());
  expect(error.message).toContain('128-bit integer');
});

test.each(['stream', 'stream.txt'])('an Arrow stream from before version 0.15 is known as %s', async (name) => {
  const path = join(newFolder(), name);
  copyFileSync(pathOf('old-stream'), path);
  expect(await rowsOf(session.read.load(path))).toEqual([
    [1, 'a'],
    [null, 'b'],
    [3, null],
  ]);
});

test('deltas may be wider than their integers, and wrap around', async () => {
  const sql = `SELECT count_if(wide = i * 2654435761 % 4294967296 - 2147483648),
    count_if(widest = IF(i % 2 = 0, -9223372036854775807 - 1 + i, 9223372036854775807 - i)) FROM t`;
  expect(await rowsOf(query('wide-deltas.parquet', sql))).toEqual([[300, 300]]);
});

test("the bounds of fastparquet's categories rule nothing out", async () => {
  expect(await rowsOf(query('categories.parquet', 'SELECT n FROM t WHERE n IN (1, 9)'))).toEqual([[9], [1]]);
});

test("an INT96 time that wrapped around in Spark's writer reads as it does in Spark", async () => {
  expect(await rowsOf(query('int96.parquet', 'SELECT string(unix_micros(t)) FROM t'))).toEqual([
    ['9089380393200000000'],
  ]);
});

test.each([
  ['amount = 1.51', 100, [[451]]],
  ['amount < -2.98 OR amount > 2.98', 200, [[], [1], [599, 599]]],
  ['amount > 3', 0, []],
])('WHERE %s reads only the pages of %i rows', async (condition, rowsRead, lists) => {
  const { table, metrics } = await session.submit(query('page-index.parquet', `SELECT xs FROM t WHERE ${condition}`))
    .result;
  expect(Array.from(table.getChild('xs'), (list) => Array.from(list, Number))).toEqual(lists);
  expect(metrics.rowsRead).toBe(rowsRead);
});
