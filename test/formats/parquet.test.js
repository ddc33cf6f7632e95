import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tableToIPC } from 'apache-arrow';
import { Table, WriterPropertiesBuilder, writeParquet } from 'parquet-wasm/node';
import { beforeAll, expect, test } from 'vitest';
import { testSession } from '../sql-cases.js';
import { over, rowsOf, testFolders } from './fixtures.js';

const session = testSession({ workers: 2, partitions: 4 });
const single = testSession({ workers: 1, partitions: 1 });
const newFolder = testFolders();

/** Each of the four partitions becomes a row group of 100 rows. */
const SOURCE = `SELECT id, int(id - 200) AS n, concat('k', 1000 + id) AS s, IF(id = 5, double('NaN'), id / 2) AS x,
  CAST(id / 4 AS decimal(9,2)) AS amount, date_add(DATE '2024-01-01', int(id)) AS day, timestamp_seconds(id) AS at,
  IF(id < 300, NULL, id) AS late, IF(id < 300, 'z', 'é') AS letter,
  IF(id % 2 = 0, NULL, named_struct('text', sha2(string(id), 512), 'ids', array(id, NULL))) AS nested FROM range(400)`;

let path;
beforeAll(async () => {
  path = join(newFolder(), 'groups.parquet');
  await session.sql(SOURCE).write.parquet(path);
});

const run = (sql) => session.submit(over(session, session.read.parquet(path), sql)).result;

test.each([
  ['id = 150', 1],
  ['id < 100', 1],
  ['id <= 100', 2],
  ['299 < id', 1],
  ['id >= 299', 2],
  ['id > 399', 0],
  ['id != 150', 4],
  ['NOT (id % 2 = 0)', 4],
  ['id IN (1, 399)', 2],
  ['id = 1 OR n = 199', 2],
  ['id = 1 OR id % 100 = 7', 4],
  ['id BETWEEN 120 AND 130', 1],
  ['n < -100', 1],
  ['n < 5000000000', 4],
  ['n >= 100L', 1],
  ["s >= 'k1300'", 1],
  ["letter > 'z'", 1],
  ['x < 10', 1],
  ['x > 1000', 4],
  ["x = double('NaN')", 4],
  ['amount = CAST(99.75 AS decimal(9,2))', 1],
  ["day = DATE '2024-01-02'", 1],
  ["at > TIMESTAMP '1970-01-01 00:05:00'", 1],
  ['late IS NULL', 3],
  ['late IS NOT NULL', 1],
  ['late <=> 350', 1],
  ['late > 0', 1],
  ['nested IS NULL', 4],
])('WHERE %s loses no row and reads %s row groups', async (condition, groups) => {
  const { table, metrics } = await run(`SELECT id FROM t WHERE ${condition}`);
  const expected = await rowsOf(session.sql(`SELECT id FROM (${SOURCE}) WHERE ${condition}`));
  expect(Array.from(table.getChild('id'), Number)).toEqual(expected.flat());
  expect(metrics.rowsRead).toBe(100 * groups);
});

test('only the columns and fields that are used are read', async () => {
  const bytesFor = async (columns) => (await run(`SELECT ${columns} FROM t`)).metrics.bytesRead;
  expect(await bytesFor('count(*)')).toBe(0);
  expect(await bytesFor('nested.ids')).toBeLessThan((await bytesFor('nested.text')) / 4);
  const { table } = await run('SELECT count(nested) AS present, sum(nested.ids[0]) AS total FROM t');
  expect(table.get(0).toJSON()).toEqual({ present: 200n, total: 40_000n });
});

test('a struct of which the schema wants no stored field still has its NULLs', async () => {
  const frame = session.read.parquet(path, { schema: 'nested struct<absent:int>' });
  expect((await rowsOf(frame)).slice(0, 2)).toEqual([[null], [{ absent: null }]]);
});

test("integers are intervals where Spark's metadata says so", async () => {
  const numbers = await session.sql('SELECT -14 AS months, array(3600000000) AS spans').toArrow();
  const fields = [{ type: 'interval year to month' }, { type: { elementType: 'interval day to second' } }];
  const metadata = new Map([['org.apache.spark.sql.parquet.row.metadata', JSON.stringify({ fields })]]);
  const properties = new WriterPropertiesBuilder().setKeyValueMetadata(metadata).build();
  const file = join(newFolder(), 'spark.parquet');
  writeFileSync(file, writeParquet(Table.fromIPCStream(tableToIPC(numbers)), properties));
  expect(
    await rowsOf(over(session, session.read.parquet(file), 'SELECT string(months), string(spans[0]) FROM t')),
  ).toEqual([["INTERVAL '-1-2' YEAR TO MONTH", "INTERVAL '0 01:00:00' DAY TO SECOND"]]);
});

test('a large row group is shared between the workers', async () => {
  const large = join(newFolder(), 'large.parquet');
  await single.sql('SELECT id, array_repeat(tinyint(id % 100), 200) AS xs FROM range(50000)').write.parquet(large);
  const frame = over(
    session,
    session.read.parquet(large),
    'SELECT id, size(xs) = 200 AND xs[199] = id % 100 AS ok FROM t',
  );
  const { table, metrics } = await session.submit(frame).result;
  expect(table.numRows).toBe(50_000);
  expect(table.toArray().every(({ id, ok }, row) => ok && Number(id) === row)).toBe(true);
  expect(metrics.stages[0].tasks.map(({ rowsRead }) => Math.round(rowsRead / 100))).toEqual([125, 125, 125, 125]);
});

test('min and max see each dictionary entry that a row has, however late, and no other', async () => {
  const late = join(newFolder(), 'late.parquet');
  const name = "CASE id WHEN 120000 THEN 'a' WHEN 130000 THEN 'z' WHEN 250000 THEN 'y' ELSE 'm' || id % 9 END";
  await single
    .sql(`SELECT ${name} AS name, id % 100 AS n, id != 130000 AS kept FROM range(260000)`)
    .write.parquet(late);
  const sql = 'SELECT min(name), max(name), max(name) FILTER (WHERE kept), sum(int(n - 99)) FROM t';
  expect(await rowsOf(over(single, single.read.parquet(late), sql))).toEqual([['a', 'z', 'y', -12_870_000]]);
});
