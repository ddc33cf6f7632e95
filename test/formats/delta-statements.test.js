import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { createSession } from 'partwise';
import { afterAll, describe, expect, test } from 'vitest';
import { actionsOf } from './delta-logs.js';
import { failure, listing, rowsOf, testFolders } from './fixtures.js';

const newFolder = testFolders();
const config = { 'spark.sql.ansi.enabled': 'false' };
const sessions = { 'in place': createSession({ config }), 'on the pool': createSession({ workers: 2, partitions: 3 }) };
afterAll(() => Promise.all(Object.values(sessions).map((session) => session.close())));

/** In SQL, `@` stands for the table. */
async function newTable(session) {
  const path = join(newFolder(), 'table');
  const text = (sql) => sql.replaceAll('@', `delta.\`${path}\``);
  const run = async (sql, parameters) => rowsOf(session.sql(text(sql), parameters));
  await session.execute(
    text(`CREATE TABLE @ (id int NOT NULL, part string, n int) USING delta PARTITIONED BY (part);
      INSERT INTO @ VALUES (1, 'a', 10), (2, 'a', NULL), (3, 'b', 30);
      CREATE OR REPLACE TEMP VIEW s AS SELECT * FROM VALUES (2, 'b', 2), (3, 'b', 3), (4, NULL, 4) AS s(id, part, n)`),
  );
  const shown = async () => (await run('SELECT * FROM @ ORDER BY id')).map((row) => row.join(':')).join(' ');
  return { path, text, run, shown };
}

const MERGE = 'MERGE INTO @ t USING s ON t.id = s.id';
const TWICE = 'MERGE INTO @ t USING (SELECT 1 AS id, explode(array(5, 6)) AS n) s ON t.id = s.id';

describe.each(Object.entries(sessions))('%s', (_, session) => {
  test.each([
    ['DELETE FROM @', [3], ''],
    ['DELETE FROM @ WHERE n < 20', [1], '2:a: 3:b:30'],
    ['DELETE FROM @ AS t WHERE EXISTS (SELECT * FROM s WHERE s.id = t.id)', [2], '1:a:10'],
    ["UPDATE @ SET n = id, id = n, part = 'c' WHERE n IN (10, 30)", [2], '2:a: 10:c:1 30:c:3'],
    ['UPDATE @ t SET t.n = (SELECT max(n) FROM s) + 1 div (id - 1) WHERE id > 1', [2], '1:a:10 2:a:5 3:b:4'],
    ['INSERT INTO @ (n, id) SELECT 7.0, 8', undefined, '1:a:10 2:a: 3:b:30 8::7'],
    ['INSERT OVERWRITE @ BY NAME SELECT n, id FROM s WHERE id = 4', undefined, '4::4'],
    [`${MERGE} WHEN MATCHED THEN UPDATE SET * WHEN NOT MATCHED THEN INSERT *`, [3, 2, 0, 1], '1:a:10 2:b:2 3:b:3 4::4'],
    [`${MERGE} WHEN NOT MATCHED THEN INSERT (id, n) VALUES (id, -n)`, [1, 0, 0, 1], '1:a:10 2:a: 3:b:30 4::-4'],
    [
      `${MERGE} WHEN MATCHED AND t.n > 20 THEN DELETE WHEN MATCHED THEN UPDATE SET n = s.n
       WHEN NOT MATCHED AND n > 9 THEN INSERT * WHEN NOT MATCHED BY SOURCE AND n = 10 THEN UPDATE SET n = n + 1`,
      [3, 2, 1, 0],
      '1:a:11 2:a:2',
    ],
    [`${TWICE} WHEN MATCHED THEN DELETE`, [1, 0, 1, 0], '2:a: 3:b:30'],
    [`${TWICE} WHEN MATCHED AND s.n = 6 THEN UPDATE SET n = s.n`, [1, 1, 0, 0], '1:a:6 2:a: 3:b:30'],
    [`${TWICE} WHEN NOT MATCHED BY SOURCE THEN DELETE`, [2, 0, 2, 0], '1:a:10'],
    [
      'MERGE INTO @ t USING @ u ON t.id = u.id + 1 WHEN MATCHED THEN UPDATE SET n = u.n',
      [2, 2, 0, 0],
      '1:a:10 2:a:10 3:b:',
    ],
    [
      'MERGE INTO @ t USING (SELECT id, length(uuid()) AS n FROM s) s ON t.id = s.id WHEN MATCHED THEN UPDATE SET n = s.n',
      [2, 2, 0, 0],
      '1:a:10 2:a:36 3:b:36',
    ],
    [
      `WITH s (id) AS (SELECT 3), least AS (SELECT min(id) FROM s)
       MERGE INTO @ t USING s ON t.id = s.id WHEN MATCHED THEN UPDATE SET n = (SELECT * FROM least)`,
      [1, 1, 0, 0],
      '1:a:10 2:a: 3:b:3',
    ],
    ['WITH c AS (SELECT 2 AS k) DELETE FROM @ WHERE EXISTS (SELECT * FROM c WHERE k = id)', [1], '1:a:10 3:b:30'],
    ['WITH c AS (SELECT 2 AS k) SELECT (k) update FROM c', [2], '1:a:10 2:a: 3:b:30'],
    ['CREATE OR REPLACE TABLE @ AS SELECT id FROM @ WHERE id < 3', undefined, '1 2'],
    ['CREATE TABLE IF NOT EXISTS @ (x int)', undefined, '1:a:10 2:a: 3:b:30'],
  ])('%s', async (sql, result, expected) => {
    const { run, shown } = await newTable(session);
    expect((await run(sql))[0]).toEqual(result);
    expect(await shown()).toBe(expected);
  });
});

const session = sessions['in place'];

test.each([
  [`${TWICE} WHEN MATCHED THEN UPDATE SET n = s.n`, 'DELTA_MULTIPLE_SOURCE_ROW_MATCHING_TARGET_ROW_IN_MERGE'],
  [`${MERGE} WHEN MATCHED THEN DELETE WHEN MATCHED THEN DELETE`, 'NON_LAST_MATCHED_CLAUSE_OMIT_CONDITION'],
  [`${MERGE} WHEN MATCHED THEN UPDATE SET * WHEN NOT MATCHED THEN INSERT (n) VALUES (1)`, 'DELTA_NOT_NULL'],
  ['DELETE FROM @ WHERE rand() < 0.5', 'DELTA_NON_DETERMINISTIC_FUNCTION_NOT_SUPPORTED'],
  [`${MERGE} WHEN MATCHED AND rand() < 0.5 THEN DELETE`, 'DELTA_NON_DETERMINISTIC_FUNCTION_NOT_SUPPORTED'],
  ['CREATE VIEW v AS SELECT * FROM @ VERSION AS OF 0 + 1', 'UNSUPPORTED_FEATURE'],
  ['OPTIMIZE @ WHERE id = 1', 'DELTA_NON_PARTITION_COLUMN_REFERENCE'],
  ['UPDATE @ SET n = 1, N = 2', 'DELTA_CONFLICT_SET_COLUMN'],
  ['UPDATE @ SET other = 1 WHERE false', 'UNRESOLVED_COLUMN'],
  ['UPDATE @ SET n.x = 1', 'UNRESOLVED_COLUMN'],
  ['UPDATE @ SET n = 3000000000', 'CAST_OVERFLOW'],
  ['INSERT INTO @ VALUES (1)', 'INSERT_COLUMN_ARITY_MISMATCH'],
  ['INSERT INTO @ (id, other) VALUES (1, 2)', 'UNRESOLVED_COLUMN'],
  ['CREATE TABLE @ (x int)', 'TABLE_OR_VIEW_ALREADY_EXISTS'],
  ['CREATE OR REPLACE TABLE @ (x int) PARTITIONED BY (x)', 'ALL_PARTITION_COLUMNS_NOT_ALLOWED'],
  ['CREATE OR REPLACE TABLE @ (x int) USING parquet', 'UNSUPPORTED_FEATURE'],
  ['ALTER TABLE @ ADD CONSTRAINT known CHECK (n > 0)', 'DELTA_NEW_CHECK_CONSTRAINT_VIOLATION'],
  ['ALTER TABLE @ ADD CONSTRAINT odd CHECK (n)', 'DELTA_NON_BOOLEAN_CHECK_CONSTRAINT'],
  ['ALTER TABLE @ DROP CONSTRAINT none', 'DELTA_CONSTRAINT_DOES_NOT_EXIST'],
  ["ALTER TABLE @ SET TBLPROPERTIES ('delta.other' = 1)", 'DELTA_UNKNOWN_CONFIGURATION'],
  ['ALTER TABLE @ SET TBLPROPERTIES (delta.checkpointInterval = 0)', 'INVALID_PARAMETER_VALUE'],
  ['ALTER TABLE @ SET TBLPROPERTIES (delta.enableChangeDataFeed = true)', 'INVALID_PARAMETER_VALUE'],
  ["ALTER TABLE @ SET TBLPROPERTIES (delta.logRetentionDuration = '1 month')", 'INVALID_PARAMETER_VALUE'],
  ["ALTER TABLE @ SET TBLPROPERTIES (delta.feature.rowTracking = 'supported')", 'DELTA_UNSUPPORTED_FEATURES_FOR_WRITE'],
  ["ALTER TABLE @ SET TBLPROPERTIES (delta.columnMapping.mode = 'id')", 'DELTA_UNSUPPORTED_COLUMN_MAPPING_MODE_CHANGE'],
  ["ALTER TABLE @ SET TBLPROPERTIES (delta.constraints.c = 'id > 9')", 'DELTA_ADD_CONSTRAINTS'],
  ['ALTER TABLE @ UNSET TBLPROPERTIES (none)', 'DELTA_UNSET_NON_EXISTENT_PROPERTY'],
  ['VACUUM @ RETAIN 167.5 HOURS', 'DELTA_VACUUM_RETENTION_PERIOD_TOO_SHORT'],
])('%s is refused, and leaves nothing', async (sql, code) => {
  const { path, run } = await newTable(session);
  const before = listing(path);
  expect((await failure(run(sql))).code).toMatch(code);
  expect(listing(path)).toEqual(before);
});

test('a statement takes parameters, runs once, and rewrites only the files that it changes', async () => {
  const { path, text, shown } = await newTable(session);
  const update = session.sql(text('UPDATE @ SET n = n + :step WHERE id = :id'), { step: 5, id: 3 });
  await Promise.all([update.collect(), update.collect()]);
  expect(await shown()).toBe('1:a:10 2:a: 3:b:35');
  expect(actionsOf(path, 2).flatMap(({ remove }) => remove?.partitionValues ?? [])).toEqual([{ part: 'b' }]);
});

test('fields are assigned one by one, and a struct by name or by position', async () => {
  const { run } = await newTable(session);
  await run('CREATE OR REPLACE TABLE @ (id int, s struct<id: bigint, t: struct<a: string, b: int>>)');
  await run("INSERT INTO @ VALUES (1, struct(5, struct('x', 6)))");
  await run('UPDATE @ u SET s.t.b = s.id, u.s.id = 7');
  await run('INSERT INTO @ BY NAME SELECT 2 AS id, struct(struct(8 AS b, NULL AS a) AS t, NULL AS id) AS s');
  expect(await run('SELECT s FROM @ ORDER BY id')).toEqual([
    [{ id: 7, t: { a: 'x', b: 5 } }],
    [{ id: null, t: { a: null, b: 8 } }],
  ]);
});

test('a random source is computed once, and every query of a change sees one time', async () => {
  const { run } = await newTable(session);
  await run('INSERT OVERWRITE @ SELECT int(id), string(id % 20), 0 FROM range(200)');
  const source = 'SELECT int(id) AS id, NULL AS part, 1 AS n FROM range(400) ORDER BY uuid() LIMIT 200';
  const [[affected, updated, , inserted]] = await run(`MERGE INTO @ t USING (${source}) s ON t.id = s.id
    WHEN MATCHED THEN UPDATE SET n = unix_micros(now()) % 1000000 + 1
    WHEN NOT MATCHED THEN INSERT (id, n) VALUES (id, unix_micros(now()) % 1000000 + 1)`);
  expect(affected).toBe(200);
  expect(await run('SELECT count_if(n > 0 AND id < 200), count(*), count(DISTINCT n) FROM @')).toEqual([
    [updated, 200 + inserted, 2],
  ]);
});

test.each([
  'DELETE FROM @ WHERE other',
  'UPDATE @ SET n = array(1)',
  `${MERGE} WHEN MATCHED THEN UPDATE SET n = other`,
  `${MERGE} WHEN NOT MATCHED BY SOURCE THEN UPDATE SET n = n.x`,
  `${MERGE} WHEN NOT MATCHED BY SOURCE AND n THEN DELETE`,
  `${TWICE} WHEN MATCHED THEN UPDATE SET *`,
])('the error of %s names no column of our own', async (sql) => {
  const { run } = await newTable(session);
  expect((await failure(run(sql))).message).not.toMatch('__pw');
});

test('AS OF takes parameters and variables, but no column', async () => {
  const { run, shown } = await newTable(session);
  expect(await run('SELECT ? a, count(*), ? b FROM @ VERSION AS OF ? WHERE id > ?', [7, 8, 1, 2])).toEqual([[7, 1, 8]]);
  const [[, time]] = await run('DESCRIBE HISTORY @');
  expect((await run('DESCRIBE HISTORY @ LIMIT 1')).map(([version]) => version)).toEqual([1]);
  expect(await run('SELECT count(*) FROM @ TIMESTAMP AS OF :time', { time })).toEqual([[3]]);
  await run('DECLARE OR REPLACE latest = 1');
  await run('RESTORE @ VERSION AS OF latest - 1');
  expect(await shown()).toBe('');
  expect((await failure(run('SELECT * FROM @ VERSION AS OF id'))).message).toContain('AS OF needs a constant');
});

test('OPTIMIZE keeps to the partitions that its condition names', async () => {
  const { path, run } = await newTable(session);
  await run("INSERT INTO @ VALUES (4, 'a', 40), (5, 'b', 50)");
  expect(await run('OPTIMIZE @ WHERE upper(part) = :part', { part: 'B' })).toEqual([[2, 1]]);
  expect(actionsOf(path, 3).at(-1).add.partitionValues).toEqual({ part: 'b' });
});

test('every kind of write keeps to the lengths of CHAR and VARCHAR', async () => {
  const { path, run } = await newTable(session);
  await run('CREATE OR REPLACE TABLE @ (c char(3), tags array<varchar(2)>)');
  const append = (sql) => session.sql(sql).write.delta(path, { mode: 'append' });
  await append("SELECT 'a' AS c, array('ab  ') AS tags");
  expect(await run('SELECT * FROM @')).toEqual([['a  ', ['ab']]]);
  for (const write of [
    () => append("SELECT 'abcd' AS c"),
    () => run("UPDATE @ SET tags = array('abc')"),
    () => run('MERGE INTO @ USING s ON false WHEN NOT MATCHED THEN INSERT (c) VALUES (1234)'),
  ])
    expect((await failure(write())).code).toBe('EXCEED_LIMIT_LENGTH');
});

test('a constraint holds until it is dropped', async () => {
  const { path, run } = await newTable(session);
  await run('ALTER TABLE @ ADD CONSTRAINT small CHECK (forall(array(id), x -> x < 9))');
  expect(actionsOf(path, 2)[1].protocol.minWriterVersion).toBe(3);
  expect((await failure(run('UPDATE @ SET id = 9 WHERE id = 3'))).message).toMatch(/small.*id = 9, part = b, n = 30/);
  await run('ALTER TABLE @ DROP CONSTRAINT small');
  expect(await run('UPDATE @ SET id = 9 WHERE id = 3')).toEqual([[1]]);
});

test('a property holds until it is unset', async () => {
  const { path, run } = await newTable(session);
  await run(
    "ALTER TABLE @ SET TBLPROPERTIES (DELTA.APPENDONLY = true, 'Team' 'a', delta.dataSkippingNumIndexedCols = 1)",
  );
  expect((await failure(run('DELETE FROM @'))).code).toBe('DELTA_CANNOT_MODIFY_APPEND_ONLY');
  await run("INSERT INTO @ VALUES (4, 'b', 40)");
  expect(JSON.parse(actionsOf(path, 3)[1].add.stats).minValues).toEqual({ id: 4 });
  await run('ALTER TABLE @ UNSET TBLPROPERTIES IF EXISTS (delta.appendOnly, delta.dataSkippingNumIndexedCols, none)');
  expect(actionsOf(path, 4)[1].metaData.configuration).toEqual({ Team: 'a' });
  expect(await run('DELETE FROM @')).toEqual([[4]]);
});

test.each([
  ['delta.minWriterVersion = 4', [1, 4]],
  ["delta.columnMapping.mode = 'name'", [2, 5]],
  ["delta.feature.allowColumnDefaults = 'supported'", [1, 7, ['appendOnly', 'invariants', 'allowColumnDefaults']]],
  ['delta.enableDeletionVectors = true', [3, 7, ['deletionVectors'], ['appendOnly', 'invariants', 'deletionVectors']]],
])('%s raises the protocol no further than it must', async (property, expected) => {
  const { path, run } = await newTable(session);
  await run(`ALTER TABLE @ SET TBLPROPERTIES (${property})`);
  expect(Object.values(actionsOf(path, 2)[1].protocol)).toEqual(expected);
});

test('under column mapping, old columns keep their names in files, and new ones get ids of their own', async () => {
  const { path, run, shown } = await newTable(session);
  await run("ALTER TABLE @ SET TBLPROPERTIES (delta.columnMapping.mode = 'name')");
  const append = (sql) => session.sql(sql).write.delta(path, { mode: 'append', mergeSchema: true });
  await append('SELECT 4 AS id, 5 AS more');
  expect(await shown()).toBe('1:a:10: 2:a:: 3:b:30: 4:::5');
  await run('RESTORE @ VERSION AS OF 2');
  await append("SELECT 6 AS id, 'x' AS more");
  expect(await shown()).toBe('1:a:10: 2:a:: 3:b:30: 6:::x');
  expect(actionsOf(path, 5)[1].metaData.configuration['delta.columnMapping.maxColumnId']).toBe('5');
});

test('OPTIMIZE, RESTORE, DESCRIBE HISTORY and VACUUM', async () => {
  const { path, text, run, shown } = await newTable(session);
  await run("INSERT INTO @ VALUES (4, 'b', 40)");
  expect(await run('OPTIMIZE @')).toEqual([[2, 1]]);
  expect(await shown()).toBe('1:a:10 2:a: 3:b:30 4:b:40');
  expect(await run('RESTORE TABLE @ TO VERSION AS OF 1')).toEqual([[1, 1]]);
  const history = (await run('DESCRIBE HISTORY @')).map(([version, , operation]) => `${version} ${operation}`);
  expect(history).toEqual(['4 RESTORE', '3 OPTIMIZE', '2 WRITE', '1 WRITE', '0 CREATE TABLE']);

  await session.range(2).write.delta(join(path, 'inner'));
  expect(await run('VACUUM @')).toEqual([]);
  const rash = createSession({ config: { 'spark.databricks.delta.retentionDurationCheck.enabled': 'false' } });
  const stale = (await rowsOf(rash.sql(text('VACUUM @ RETAIN 0 HOURS DRY RUN')))).flat();
  expect(stale.map(existsSync)).toEqual([true, true]);
  await rash.execute(text('VACUUM @ RETAIN 0 HOURS'));
  await rash.close();
  expect(stale.map(existsSync)).toEqual([false, false]);
  expect(await shown()).toBe('1:a:10 2:a: 3:b:30');
  expect((await failure(run('RESTORE @ VERSION AS OF 2'))).code).toBe('DELTA_RESTORE_MISSING_FILE');
});

test('with allowedFolders, SQL reads a table and its history, but does not write', async () => {
  const [inside, outside] = [await newTable(session), await newTable(session)];
  const confined = createSession({ allowedFolders: [inside.path] });
  expect(await confined.sql(inside.text('DESCRIBE HISTORY @')).count()).toBe(2);
  for (const sql of [inside.text('DELETE FROM @'), inside.text('VACUUM @'), outside.text('DESCRIBE HISTORY @')])
    expect((await failure(confined.execute(sql))).code).toBe('INSUFFICIENT_PERMISSIONS');
  await confined.close();
});

test('processes that merge and append at once lose nothing', async () => {
  const { text, run } = await newTable(session);
  const cli = fileURLToPath(new URL('../../dist/cli.js', import.meta.url));
  const script = (id) => `INSERT INTO @ VALUES (${id}, 'c', 0);
    MERGE INTO @ t USING (SELECT 1 AS id) s ON t.id = s.id WHEN MATCHED THEN UPDATE SET n = n + 1;`;
  const start = (id) => promisify(execFile)(process.execPath, [cli, 'sql', text(script(id) + script(id + 1))]);
  await Promise.all([10, 20, 30, 40].map(start));
  expect(await run('SELECT count(*), count(DISTINCT id), sum(n) FROM @')).toEqual([[11, 11, 48]]);
});
