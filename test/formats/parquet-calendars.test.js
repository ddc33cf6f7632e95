import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tableToIPC } from 'apache-arrow';
import { Table, WriterPropertiesBuilder, writeParquet } from 'parquet-wasm/node';
import { expect, test } from 'vitest';
import { testSession } from '../sql-cases.js';
import { failure, over, rowsOf, testFolders } from './fixtures.js';

const session = testSession({ config: { 'spark.sql.session.timeZone': 'UTC' } });
const newFolder = testFolders();

const SPARK_2 = { version: '2.4.8' };
const LEGACY = { version: '4.1.0', legacyDateTime: '', timeZone: 'UTC' };
const ANCIENT = 'INCONSISTENT_BEHAVIOR_CROSS_VERSION.READ_ANCIENT_DATETIME';

/** A file that stores the day of this number, and its noon, under these keys of Spark's. */
async function fileOf(day, keys) {
  const sql = `SELECT d, array(d, NULL) AS ds, timestamp_seconds(86400L * ${day} + 43200) AS at, timestamp_ntz
    FROM (SELECT date_from_unix_date(${day}) AS d, CAST(date_from_unix_date(${day}) AS timestamp_ntz) AS timestamp_ntz)`;
  const metadata = new Map(Object.entries(keys).map(([key, value]) => [`org.apache.spark.${key}`, value]));
  const properties = new WriterPropertiesBuilder().setKeyValueMetadata(metadata).build();
  const table = Table.fromIPCStream(tableToIPC(await session.sql(sql).toArrow()));
  const path = join(newFolder(), 'old.parquet');
  writeFileSync(path, writeParquet(table, properties));
  return path;
}

const query = (path, sql, options) => rowsOf(over(session, session.read.parquet(path, options), sql));

test.each([
  [-719164, SPARK_2, {}, '0001-01-01'],
  [-719164, LEGACY, {}, '0001-01-01'],
  [-354280, LEGACY, {}, '1000-01-01'],
  [-354221, LEGACY, {}, '1000-03-01'],
  [-354220, LEGACY, {}, '1000-03-01'],
  [-141428, LEGACY, {}, '1582-10-04'],
  [-141427, LEGACY, {}, '1582-10-15'],
  [19000, LEGACY, {}, '2022-01-08'],
  [-141428, { version: '3.0.0' }, { datetimeRebaseMode: 'LEGACY' }, '1582-10-14'],
  [-141428, { version: '4.1.0', legacyINT96: '' }, {}, '1582-10-14'],
  [-141428, {}, {}, '1582-10-14'],
  [-141428, {}, { datetimeRebaseMode: 'legacy' }, '1582-10-04'],
])('day %s under %o and %o is %s, also to a filter', async (day, keys, options, date) => {
  const sql = `SELECT d, ds, string(at) FROM t WHERE d = DATE '${date}' AND at = TIMESTAMP '${date} 12:00:00'`;
  expect(await query(await fileOf(day, keys), sql, options)).toEqual([[date, [date, null], `${date} 12:00:00`]]);
});

test('a timestamp without a zone is never rebased', async () => {
  const rows = await query(await fileOf(-141428, LEGACY), 'SELECT date(timestamp_ntz) FROM t');
  expect(rows).toEqual([['1582-10-14']]);
});

test.each([
  [{ ...LEGACY, timeZone: 'Europe/Paris' }, {}],
  [SPARK_2, { timeZone: 'Europe/Paris' }],
  [{}, { datetimeRebaseMode: 'EXCEPTION' }],
])('a timestamp before 1900 under %o and %o is refused', async (keys, options) => {
  const path = await fileOf(-30000, keys);
  expect(await failure(query(path, 'SELECT at FROM t', options))).toMatchObject({ code: ANCIENT, file: path });
  expect(await query(path, 'SELECT d FROM t', options)).toEqual([['1887-11-12']]);
  expect(await query(await fileOf(0, keys), 'SELECT hour(at) FROM t', options)).toEqual([[12]]);
});
