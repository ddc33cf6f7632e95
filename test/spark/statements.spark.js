import { join } from 'node:path';
import { createSession } from 'partwise';
import { expect, onTestFinished, test } from 'vitest';
import { runOnSpark } from './raw-spark.js';
import { failureOf, file, folder, remote } from './sessions.js';

/** A session in a new database, which is named after the test. */
function inDatabase(name, options = { remote }) {
  const session = createSession(options);
  onTestFinished(async () => {
    await session.execute(`USE default; DROP DATABASE ${name} CASCADE`);
    await session.close();
  });
  session.sql(`CREATE DATABASE ${name}`);
  session.sql(`USE ${name}`);
  const rows = async (sql, parameters) => (await session.sql(sql, parameters).collect()).map(Object.values);
  return { session, rows };
}

const SCRIPT = `
  CREATE TABLE sales (id int, note varchar(9) DEFAULT 'none', day string) USING parquet PARTITIONED BY (day);
  DECLARE today = '02';
  CREATE TEMP FUNCTION twice(n int) RETURN 2 * n;
  CREATE TEMP VIEW s AS SELECT * FROM VALUES (1), (2) AS s(id);
  INSERT INTO sales VALUES (1, DEFAULT, '01'), (2, :note, '01');
  INSERT INTO IDENTIFIER(:name) PARTITION (day = '02') SELECT 0, 'old';
  INSERT OVERWRITE sales PARTITION (day = '02') (id)
    SELECT twice(id) FROM s WHERE today = '02' QUALIFY row_number() OVER (ORDER BY id DESC) = 1;
  WITH s AS (SELECT id + 4 AS id FROM s) INSERT INTO sales SELECT id, 'with', '03' FROM s;
  CREATE TABLE copied USING parquet AS SELECT * FROM '@';
  FROM s INSERT INTO copied SELECT id + 10 WHERE id = 1;
  CREATE VIEW early AS SELECT id FROM sales WHERE day < '02';
  CACHE TABLE late AS SELECT id FROM sales WHERE day > '02';
  ALTER TABLE copied RENAME TO moved`;

test.each([
  ['here', {}],
  ['on Spark', { remote }],
])('a script gives the same tables %s', async (_, options) => {
  const { session, rows } = inDatabase('scripted', options);
  await session.execute(SCRIPT.replace('@', file('ids.csv', 'id\n7\n')), { note: "it's; --", name: 'sales' });
  expect(await rows('SELECT * FROM sales ORDER BY id')).toEqual([
    [1, 'none', '01'],
    [2, "it's; --", '01'],
    [4, 'none', '02'],
    [5, 'with', '03'],
    [6, 'with', '03'],
  ]);
  const ids = await rows('TABLE moved UNION ALL TABLE early UNION ALL TABLE late ORDER BY id');
  expect(ids.flat()).toEqual([1, 2, 5, 6, 7, 11]);
  expect((await rows('SHOW TABLES')).map(([, name]) => name)).toEqual(['early', 'moved', 'sales', 'late', 's']);
  expect((await rows('SHOW PARTITIONS sales')).flat()).toEqual(['day=01', 'day=02', 'day=03']);
  expect((await rows('DESCRIBE sales'))[1]).toEqual(['note', 'varchar(9)', null]);
});

test("the tables are in Spark's catalog, and USE outlasts a change of settings", async () => {
  const { session, rows } = inDatabase('shared');
  expect(await session.range(3).write.saveAsTable('t')).toEqual({ rowCount: 3 });
  expect(await session.range(2).write.insertInto('t')).toEqual({ rowCount: 2 });
  session.sql('SET spark.sql.ansi.enabled = false');
  expect(await rows('SELECT count(*) FROM t')).toEqual([[5]]);
  expect(await session.table('t').toSql()).toContain('USE `spark_catalog`.`shared`');
  await runOnSpark(['DROP TABLE shared.t']);
  expect(await rows('SHOW TABLES')).toEqual([]);
});

test('a statement runs once although a view that it reads must first ask Spark for rows', async () => {
  const { session, rows } = inDatabase('pivoted');
  session.range(2).selectExpr('1 AS k', 'id').groupBy('k').pivot('id').count().createOrReplaceTempView('wide');
  await session.execute('CREATE TABLE t (k int, a bigint, b bigint) USING parquet; INSERT INTO t TABLE wide');
  expect(await rows('TABLE t')).toEqual([[1, 1, 1]]);
});

test("errors are Spark's, and leave the database as it was", async () => {
  const { session, rows } = inDatabase('failing');
  const codeOf = async (sql) => (await failureOf(session.execute(sql))).code;
  expect(await codeOf('USE missing')).toBe('SCHEMA_NOT_FOUND');
  expect(await codeOf('DROP TABLE missing')).toBe('TABLE_OR_VIEW_NOT_FOUND');
  // Spark resolves every name before it finds that a Parquet table takes no MERGE.
  const merge = `CREATE TABLE t (id int) USING parquet; CREATE TEMP VIEW s AS SELECT 1 AS id;
    MERGE INTO t USING s ON t.id = s.id WHEN MATCHED AND s.id IN (SELECT id FROM s) THEN UPDATE SET id = s.id + 1`;
  expect(await codeOf(merge)).toMatch(/^(UNSUPPORTED_FEATURE.TABLE_OPERATION|_LEGACY_ERROR_TEMP_2096)$/);
  expect(await codeOf("INSERT OVERWRITE DIRECTORY 'out' USING csv SELECT 1")).toBe('INVALID_PARAMETER_VALUE');
  await session.execute(`INSERT OVERWRITE DIRECTORY '${join(folder, 'out')}' USING parquet SELECT 1 AS a`);
  expect(await rows(`SELECT a, current_schema() FROM '${join(folder, 'out')}'`)).toEqual([[1, 'failing']]);
});

test("a confined session may not reach Spark's catalog", async () => {
  const session = createSession({ remote, allowedFolders: [folder], allowWrites: true });
  for (const sql of ['CREATE TABLE t (a int)', 'USE default', 'SHOW DATABASES', 'DESCRIBE t'])
    expect((await failureOf(session.execute(sql))).code).toBe('INSUFFICIENT_PERMISSIONS');
  await session.close();
});
