import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createSession } from 'partwise';
import { expect, test } from 'vitest';
import { testSession } from '../sql-cases.js';
import { actionsOf, column, commit, logFile, metaData, protocol } from './delta-logs.js';
import { failure, listing, rowsOf, testFolders } from './fixtures.js';

const session = testSession();
const newFolder = testFolders();
const rows = (from, to) => session.sql(`SELECT id % 3 AS part, id FROM range(${from}, ${to})`);
const idsOf = async (path, options) =>
  (await rowsOf(session.read.delta(path, options).select('id').orderBy('id'))).flat();
const append = (path, sql, options) => session.sql(sql).write.delta(path, { mode: 'append', ...options });
const dataFiles = (path) => listing(path).filter((name) => /part-.*parquet$/.test(name));

async function sixRows() {
  const path = join(newFolder(), 'table');
  await rows(0, 6).write.delta(path, { partitionBy: 'part' });
  return path;
}

function declared(fields, settings, features = protocol([], ['invariants', 'checkConstraints', 'appendOnly'])) {
  const path = newFolder();
  commit(path, 0, [features, metaData(fields, settings)]);
  return path;
}

test.each([
  [{ mode: 'append' }, [0, 1, 2, 3, 4, 5, 9]],
  [{ mode: 'ignore' }, [0, 1, 2, 3, 4, 5]],
  [{ mode: 'overwrite' }, [9]],
  [{ mode: 'overwrite', partitionOverwriteMode: 'dynamic' }, [1, 2, 4, 5, 9]],
  [{ mode: 'overwrite', replaceWhere: 'part = 0' }, [1, 2, 4, 5, 9]],
  [{ mode: 'overwrite', replaceWhere: 'id > 3' }, [0, 1, 2, 3, 9]],
])('%j', async (options, expected) => {
  const path = await sixRows();
  await rows(9, 10).write.delta(path, options);
  expect(await idsOf(path)).toEqual(expected);
  expect(await idsOf(path, { versionAsOf: 0 })).toEqual([0, 1, 2, 3, 4, 5]);
});

test.each([
  ['0 AS part, 1 AS id', { mode: 'error' }, 'PATH_ALREADY_EXISTS'],
  ['0 AS part, 1 AS id', { mode: 'overwrite', replaceWhere: 'id > 3' }, 'DELTA_REPLACE_WHERE_MISMATCH'],
  ['0 AS part, 1 AS id', { replaceWhere: 'id = 1' }, 'INVALID_PARAMETER_VALUE'],
  ['0 AS part, 1 AS id', { txnAppId: 'job' }, 'INVALID_PARAMETER_VALUE'],
  ['0 AS part, 1 AS id', { partitionBy: 'id' }, 'DELTA_PARTITION_COLUMNS_MISMATCH'],
  ['1 AS id, 2 AS other', {}, 'DELTA_SCHEMA_MISMATCH'],
  ['1.5 AS id', { mergeSchema: true }, 'DELTA_FAILED_TO_MERGE_FIELDS'],
  ['1 AS id, NULL AS other', { mergeSchema: true }, 'UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE'],
  ['1 AS id, 2 AS ID', {}, 'COLUMN_ALREADY_EXISTS'],
  ['1 div id AS id FROM range(-3, 1)', { mode: 'overwrite' }, 'DIVIDE_BY_ZERO'],
])('SELECT %s with %j is refused, and leaves nothing', async (items, options, code) => {
  const path = await sixRows();
  const before = listing(path);
  expect((await failure(append(path, `SELECT ${items}`, options))).code).toBe(code);
  expect(listing(path)).toEqual(before);
});

test('a folder of other files does not become a table', async () => {
  const path = newFolder();
  writeFileSync(join(path, 'a.csv'), 'id\n1\n');
  expect((await failure(append(path, 'SELECT 1 AS id'))).code).toBe('INVALID_OUTPUT_PATH');
});

test('partition values of every type come back, and an empty result makes a table', async () => {
  const frame =
    session.sql(`SELECT 'a/b %20é=' AS s, DATE '0001-01-01' AS d, TIMESTAMP '2024-03-31 01:02:03.000004' AS t,
    TIMESTAMP_NTZ '2024-01-01 00:00:00' AS n, 1.50 AS m, 1e10 AS f, true AS b, CAST(NULL AS int) AS i, array(map('k', 1)) AS v`);
  const path = newFolder();
  await frame.limit(0).write.delta(path, { partitionBy: [...'sdtnmfbi'] });
  expect(await session.read.delta(path).count()).toBe(0);
  await frame.write.save(path, { mode: 'append' });
  expect(await session.read.delta(path).collect()).toEqual(await frame.collect());
  expect(actionsOf(path, 0)[1].protocol.readerFeatures).toEqual(['timestampNtz']);
});

test('columns and fields go by name, and mergeSchema adds them', async () => {
  const path = newFolder();
  await append(path, "SELECT 1L AS id, array(named_struct('a', 1L, 'b', 'x')) AS items");
  await append(path, "SELECT array(named_struct('c', true, 'A', 2), NULL) AS items, 2 AS ID, 'n' AS note", {
    mergeSchema: true,
  });
  expect(await session.read.delta(path).collect()).toEqual([
    { id: 1, items: [{ a: 1, b: 'x', c: null }], note: null },
    { id: 2, items: [{ a: 2, b: null, c: true }, null], note: 'n' },
  ]);
  await append(path, "SELECT 'x' AS id", { mode: 'overwrite', overwriteSchema: true });
  expect(await session.read.delta(path).collect()).toEqual([{ id: 'x' }]);
});

test("a frame's alias does not hide a struct of that name", async () => {
  const path = newFolder();
  await append(path, "SELECT 1 AS id, named_struct('id', 2L) AS s");
  await session.sql("SELECT 3 AS id, named_struct('id', 4) AS s").as('s').write.delta(path, { mode: 'overwrite' });
  expect(await session.read.delta(path).collect()).toEqual([{ id: 3, s: { id: 4 } }]);
});

test('a type that widens late in a text file widens the new table', async () => {
  const [csv, path] = [join(newFolder(), 'a.csv'), newFolder()];
  writeFileSync(csv, `id\n${'1\n'.repeat(50_000)}0.5\n${'1\n'.repeat(50_000)}`);
  await session.read.csv(csv, { sampleSize: 10 }).write.delta(path);
  expect(await session.read.delta(path).filter('id = 0.5').count()).toBe(1);
});

test('statistics keep every digit, and take in the whole of a time', async () => {
  const path = newFolder();
  await append(
    path,
    "SELECT 9007199254740993 AS n, named_struct('t', TIMESTAMP '2024-01-01 00:00:00.0001Z') AS s, double('NaN') AS f",
  );
  const bounds = (time) => `{"n":9007199254740993,"s":{"t":"2024-01-01T00:00:00.${time}Z"}}`;
  expect(actionsOf(path, 0).at(-1).add.stats).toBe(
    `{"numRecords":1,"minValues":${bounds('000')},"maxValues":${bounds('001')},"nullCount":{"n":0,"s":{"t":0},"f":0}}`,
  );
});

test('every tenth commit has a checkpoint, which remembers the versions of applications', async () => {
  const path = newFolder();
  const write = (id) => append(path, `SELECT ${id} AS id`, { txnAppId: 'job', txnVersion: id });
  for (let id = 0; id <= 10; id++) await write(id);
  for (let version = 0; version <= 10; version++) rmSync(logFile(path, version));
  expect([await write(10), await write(3), await write(11)].map(({ rowCount }) => rowCount)).toEqual([0, 0, 1]);
  expect(await idsOf(path)).toEqual([...Array(12).keys()]);
});

test.each([
  ['CAST(NULL AS int) AS id', 'NOT NULL constraint on id: id = NULL'],
  ["1 AS id, array(named_struct('price', NULL)) AS items", 'NOT NULL constraint on items.element.price'],
  [
    "7 AS id, array(named_struct('price', -1)) AS items",
    'priced (forall(items, i -> i.price > 0)): id = 7, items = [{-1}]',
  ],
  ['1 AS id', 'CHECK constraint priced'],
  ['100 AS id, array() AS items', 'invariant (id < 100)'],
])('SELECT %s violates a constraint', async (items, message) => {
  const element = { type: 'struct', fields: [column('price', 'long', {}, false)] };
  const invariant = { 'delta.invariants': '{"expression":{"expression":"id < 100"}}' };
  const path = declared(
    [
      column('id', 'long', invariant, false),
      column('items', { type: 'array', elementType: element, containsNull: true }),
    ],
    { configuration: { 'delta.constraints.priced': 'forall(items, i -> i.price > 0)' } },
  );
  await append(path, "SELECT 1 AS id, array(named_struct('price', 1)) AS items");
  expect((await failure(append(path, `SELECT ${items}`))).message).toContain(message);
  expect(await idsOf(path)).toEqual([1]);
});

test.each([
  ['rowTracking', {}, ['rowTracking']],
  ['generatedColumns', { 'delta.generationExpression': '1' }, ['generatedColumns']],
])('a table with %s is not written', async (name, metadata, features) => {
  const path = declared([column('id', 'long', metadata)], {}, protocol([], features));
  expect((await failure(append(path, 'SELECT 1 AS id'))).message).toContain(name);
});

test.each([
  ['delta.appendOnly', 'DELTA_CANNOT_MODIFY_APPEND_ONLY'],
  ['delta.enableChangeDataFeed', 'DELTA_UNSUPPORTED_FEATURES_FOR_WRITE'],
])('with %s, rows are added but not rewritten', async (property, code) => {
  const path = declared([column('id', 'long')], { configuration: { [property]: 'true' } });
  await append(path, 'SELECT explode(array(1, 2)) AS id');
  expect((await failure(append(path, 'SELECT 1 AS id', { mode: 'overwrite', replaceWhere: 'id = 1' }))).code).toBe(
    code,
  );
  expect(dataFiles(path)).toHaveLength(1);
});

test.each(['name', 'id'])('columns that are mapped by %s are written under their physical names', async (mode) => {
  const mapped = (name, type, id) =>
    column(name, type, { 'delta.columnMapping.physicalName': `c${id}`, 'delta.columnMapping.id': id });
  const fields = [mapped('part', 'long', 1), mapped('s', { type: 'struct', fields: [mapped('x', 'long', 3)] }, 2)];
  const settings = { partitionColumns: ['part'], configuration: { 'delta.columnMapping.mode': mode } };
  const path = declared(fields, settings, protocol(['columnMapping']));
  await append(path, "SELECT 1 AS part, named_struct('x', 2) AS s");
  expect(await session.read.delta(path).collect()).toEqual([{ part: 1, s: { x: 2 } }]);
  expect(await session.read.parquet(join(path, dataFiles(path)[0])).collect()).toEqual([{ c2: { c3: 2 } }]);
});

test("a column's default fills in for it", async () => {
  const fields = [column('id', 'long'), column('note', 'string', { CURRENT_DEFAULT: "upper('none')" })];
  const path = declared(fields, {}, protocol([], ['allowColumnDefaults']));
  await append(path, 'SELECT 1 AS id');
  await session.execute(`INSERT INTO '${path}' (id) VALUES (2); INSERT INTO '${path}' VALUES (3, 'x'), (4, NULL);
    MERGE INTO '${path}' t USING (SELECT explode(array(3, 5)) AS id) s ON t.id = s.id
    WHEN MATCHED THEN UPDATE SET note = DEFAULT WHEN NOT MATCHED THEN INSERT (id) VALUES (s.id)`);
  const notes = await rowsOf(session.read.delta(path).orderBy('id').select('note'));
  expect(notes.flat()).toEqual(['NONE', 'NONE', 'NONE', null, 'NONE']);
});

test('writers that race lose no row and double none', async () => {
  const path = join(newFolder(), 'table');
  const sessions = [0, 1, 2, 3].map(() => createSession({ workers: 1 }));
  const all = (sql, options) =>
    Promise.all(sessions.map((each, i) => each.sql(sql(i)).write.delta(path, { mode: 'append', ...options })));
  await all((i) => `SELECT ${i} AS id`);
  await all(() => 'SELECT 4 AS id', { txnAppId: 'once', txnVersion: 1 });
  await all(() => `SELECT max(id) + 1 AS id FROM '${path}'`);
  await all(() => `SELECT id + 10 AS id FROM '${path}'`, { mode: 'overwrite' });
  await Promise.all(sessions.map((each) => each.close()));
  expect(await idsOf(path)).toEqual([40, 41, 42, 43, 44, 45, 46, 47, 48]);
  expect(existsSync(logFile(path, 13))).toBe(false);
  expect(dataFiles(path).length).toBe(
    [...Array(13).keys()].flatMap((v) => actionsOf(path, v).filter(({ add }) => add)).length,
  );
});
