import { execFile, spawnSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { createSession } from 'partwise';
import { describe, expect, onTestFinished, test } from 'vitest';
import { testFolders } from '../formats/fixtures.js';
import { interruptedAt } from '../formats/kills.js';

const newFolder = testFolders();

function open(options) {
  const session = createSession(options);
  onTestFinished(() => session.close());
  const rows = async (sql) => (await session.sql(sql).collect()).map(Object.values);
  const codeOf = (sql) => rows(sql).catch(({ code }) => code);
  return { session, rows, codeOf };
}

const cli = (...args) =>
  spawnSync(process.execPath, ['dist/cli.js', 'sql', ...args, '--format', 'csv'], { encoding: 'utf8' });

test('a warehouse outlasts its session, and can be moved', async () => {
  const [warehouse, moved] = ['lake', 'moved'].map((name) => join(newFolder(), name));
  await open({ warehouse, config: { 'spark.hadoop.fs.s3a.secret.key': 'hush' } }).session.execute(`
    CREATE TABLE orders AS SELECT 1 AS id; CREATE DATABASE d; CREATE TABLE d.T USING csv AS SELECT 2 AS id;
    CREATE VIEW d.v AS FROM orders UNION ALL FROM d.t`);
  expect(readFileSync(join(warehouse, '_catalog.json'), 'utf8')).not.toMatch(/lake|hush/);
  renameSync(warehouse, moved);
  const { rows } = open({ config: { 'spark.sql.warehouse.dir': moved } });
  expect(await rows('FROM d.v ORDER BY id')).toEqual([[1], [2]]);
  expect(await rows(`FROM delta.\`${moved}/orders\``)).toEqual([[1]]);
  await rows('DROP DATABASE d CASCADE');
  expect(readdirSync(join(moved, 'd.db'))).toEqual([]);
});

test.each([
  ['a newer version', (catalog) => ({ ...catalog, version: 2 }), 'UNSUPPORTED_WAREHOUSE_VERSION'],
  ['no entries', (catalog) => ({ ...catalog, entries: 1 }), 'WAREHOUSE_DAMAGED'],
  [
    'a folder outside',
    (catalog) => ({ ...catalog, entries: [{ ...catalog.entries[0], folder: '../x' }] }),
    'WAREHOUSE_DAMAGED',
  ],
])('a catalog with %s is refused and left alone', async (_, edit, code) => {
  const warehouse = newFolder();
  await open({ warehouse }).rows('CREATE TABLE t (a int)');
  const path = join(warehouse, '_catalog.json');
  const text = JSON.stringify(edit(JSON.parse(readFileSync(path, 'utf8'))));
  writeFileSync(path, text);
  const { codeOf } = open({ warehouse });
  for (const sql of ['FROM t', 'DROP TABLE t', 'CREATE TABLE u (a int)']) expect(await codeOf(sql)).toBe(code);
  expect([readFileSync(path, 'utf8'), readdirSync(warehouse)]).toEqual([text, ['_catalog.json', 't']]);
});

describe.each(['delta', 'parquet'])('%s', (format) => {
  test("no file is deleted that is not a managed table's own", async () => {
    const warehouse = newFolder();
    const outside = join(newFolder(), 'data');
    const { session, rows, codeOf } = open({ warehouse });
    await session.range(1).write.parquet(join(warehouse, 't'));
    await session.execute(`CREATE TABLE t USING ${format} AS SELECT 1 AS id; DROP TABLE t;
      CREATE DATABASE d; CREATE TABLE d.e USING ${format} PARTITIONED BY (k) LOCATION '${outside}' AS SELECT 2 AS id, 3 AS k;
      DROP DATABASE d CASCADE;
      CREATE TABLE e USING ${format} LOCATION '${outside}'; INSERT INTO e VALUES (4, 5);
      CREATE TABLE m USING ${format} AS SELECT 6 AS id; CREATE TABLE alias USING ${format} LOCATION '${warehouse}/m'; DROP TABLE m`);
    expect(await rows(`SELECT e.id, k, n FROM '${warehouse}/t', e, alias AS a(n) ORDER BY k`)).toEqual([
      [2, 3, 6],
      [4, 5, 6],
    ]);
    expect(await codeOf(`CREATE TABLE f USING ${format} LOCATION '${outside}' AS SELECT 1 AS id`)).toMatch(
      /ALREADY_EXISTS/,
    );
    expect(await codeOf(`CREATE TABLE f (a int) USING ${format} LOCATION '${warehouse}'`)).toBe('INVALID_OUTPUT_PATH');
    expect(await codeOf(`INSERT OVERWRITE DIRECTORY '${warehouse}' USING ${format} SELECT 1`)).toBe(
      'INVALID_OUTPUT_PATH',
    );
  });

  test('a statement that fails changes nothing', async () => {
    const warehouse = newFolder();
    const { rows, codeOf } = open({ warehouse });
    await rows(`CREATE TABLE t USING ${format} AS FROM range(2)`);
    const failing = 'SELECT 1 DIV (id - 1) AS id FROM t';
    for (const start of [
      `CREATE OR REPLACE TABLE t USING ${format} AS`,
      'CREATE TABLE u AS',
      'INSERT OVERWRITE t',
      'INSERT INTO t',
    ])
      expect(await codeOf(`${start} ${failing}`)).toBe('DIVIDE_BY_ZERO');
    expect([await rows('FROM t'), readdirSync(warehouse)]).toEqual([
      [[0], [1]],
      ['_catalog.json', 't'],
    ]);
  });

  test.each([
    [`CREATE OR REPLACE TABLE t USING ${format} AS SELECT n + 1 AS n FROM t`, 'FROM t'],
    ['INSERT OVERWRITE t SELECT n + 1 FROM t', 'FROM t'],
    ['ALTER TABLE t RENAME TO u', 'SELECT n + 1 FROM u'],
  ])('killed at any step, %s has happened or not', async (sql, after) => {
    const model = newFolder();
    await open({ warehouse: model }).rows(`CREATE TABLE t USING ${format} AS SELECT 1 AS n`);
    for (let step = 1, isKilled = true; isKilled; step++) {
      const warehouse = newFolder();
      cpSync(model, warehouse, { recursive: true });
      isKilled =
        interruptedAt(step, "process.kill(process.pid, 'SIGKILL')", sql, '--warehouse', warehouse).status !== 0;
      expect(isKilled || step > 1).toBe(true);
      expect(await open({ warehouse }).rows(isKilled ? 'FROM t' : after)).toEqual([[isKilled ? 1 : 2]]);
    }
  });

  test('saveAsTable goes by name, and insertInto by position', async () => {
    const { session, rows } = open({ warehouse: newFolder() });
    const writer = (sql) => session.sql(`SELECT ${sql}`).write.format(format);
    expect(await writer('1 AS a, 2 AS k').partitionBy('k').saveAsTable('t')).toEqual({ rowCount: 1 });
    await expect(writer('1 AS a').saveAsTable('t')).rejects.toMatchObject({ code: 'TABLE_OR_VIEW_ALREADY_EXISTS' });
    expect(await writer('1 AS a').mode('ignore').saveAsTable('t')).toEqual({ rowCount: 0 });
    await writer('3 AS k, 4 AS a').saveAsTable('default.t', { mode: 'append' });
    expect(await writer('5 AS k, 6 AS a').insertInto('t')).toEqual({ rowCount: 1 });
    await writer('7, 2').insertInto('t', { mode: 'overwrite', partitionOverwriteMode: 'dynamic' });
    expect(await rows('FROM t ORDER BY a')).toEqual([
      [4, 3],
      [5, 6],
      [7, 2],
    ]);
    await session.table('`t`').filter('a = 4').write.format(format).mode('overwrite').saveAsTable('t');
    expect(await session.table('spark_catalog.default.t').collect()).toEqual([{ a: 4, k: 3 }]);
    const path = join(newFolder(), 'own');
    for (const a of [8, 9]) await writer(`${a} AS a`).saveAsTable('e', { mode: 'overwrite', path });
    await rows('DROP TABLE e');
    expect(await rows(`FROM '${path}'`)).toEqual([[9]]);
  });
});

test('processes that share a warehouse lose no table and no row', async () => {
  const warehouse = newFolder();
  const script = (id) => `CREATE DATABASE IF NOT EXISTS d; CREATE TABLE IF NOT EXISTS d.shared (id int);
    CREATE TABLE IF NOT EXISTS d.files (id int) USING parquet; INSERT INTO d.shared VALUES ${id}; INSERT INTO d.files VALUES ${id};
    CREATE TABLE new${id} AS SELECT ${id} AS id; ALTER TABLE new${id} RENAME TO own${id}`;
  const ids = [1, 2, 3, 4];
  await Promise.all(
    ids.map((id) =>
      promisify(execFile)(process.execPath, ['dist/cli.js', 'sql', script(id), '--warehouse', warehouse]),
    ),
  );
  await Promise.all(
    ids.map((id) =>
      open({ warehouse })
        .session.range(id, id + 1)
        .write.mode('append')
        .saveAsTable('saved'),
    ),
  );
  const { rows } = open({ warehouse });
  for (const from of ['d.shared', 'd.files', 'saved', `(${ids.map((id) => `FROM own${id}`).join(' UNION ALL ')})`])
    expect((await rows(`FROM ${from} ORDER BY id`)).flat()).toEqual(ids);
  expect(readdirSync(join(warehouse, 'd.db'))).toHaveLength(2);
});

test("cached rows outlive another session's change until REFRESH, and no change of the session's own", async () => {
  const warehouse = newFolder();
  const [{ session, rows }, other] = [open({ warehouse }), open({ warehouse })];
  await session.execute('CREATE TABLE t AS SELECT 1 AS n; CACHE TABLE t');
  const frame = session.table('t').filter('n > 0').cache();
  await other.rows('INSERT INTO t VALUES 2');
  expect(await frame.count()).toBe(1);
  await rows('REFRESH TABLE t');
  expect(await frame.count()).toBe(2);
  await rows('DELETE FROM t');
  expect(await frame.count()).toBe(0);
  await rows('UNCACHE TABLE t');
  await other.rows('INSERT INTO t VALUES 3');
  expect(await rows('FROM t')).toEqual([[3]]);
});

test('a table over files has the defaults of Spark, and INSERT OVERWRITE DIRECTORY writes them so', async () => {
  const folder = newFolder();
  const { session, rows, codeOf } = open();
  await session.execute(`INSERT OVERWRITE DIRECTORY '${folder}/k=07' USING csv VALUES ('name', 'a;b');
    CREATE TABLE found USING csv LOCATION '${folder}';
    CREATE EXTERNAL TABLE given (a char(5), b string) USING csv PARTITIONED BY (k int) OPTIONS (path '${folder}');
    CREATE TABLE glob USING csv LOCATION '${folder}/*/*.csv'`);
  expect(await session.table('found').collect()).toEqual([{ _c0: 'name', _c1: 'a;b', k: '07' }]);
  expect(await rows('FROM given')).toEqual([['name ', 'a;b', 7]]);
  await rows("INSERT OVERWRITE given PARTITION (k = 7) VALUES ('x', 'y')");
  expect(await rows('FROM given')).toEqual([['x    ', 'y', 7]]);
  expect(await codeOf('TRUNCATE TABLE given')).toBe('UNSUPPORTED_FEATURE');
  expect(await codeOf('INSERT INTO glob FROM glob')).toBe('UNSUPPORTED_INSERT.MULTI_PATH');
});

test('allowedFolders confines SQL that writes, which also needs allowWrites', async () => {
  const [warehouse, inside, outside] = [newFolder(), newFolder(), newFolder()];
  await open({ warehouse }).session.execute(`CREATE TABLE t AS SELECT 1 AS n;
    CREATE TABLE far LOCATION '${outside}/far' AS SELECT 2 AS n; CREATE VIEW v AS FROM '${outside}/far'`);
  const writes = (folder) => [
    `INSERT OVERWRITE DIRECTORY '${folder}/a' USING json SELECT 1`,
    `CREATE TABLE b USING csv LOCATION '${folder}/b' AS SELECT 1`,
    `CREATE TABLE c (n int) LOCATION '${folder}/c'`,
    `CREATE TABLE delta.\`${folder}/d\` AS SELECT 1 AS n`,
  ];
  const changes = ['INSERT INTO t VALUES 2', 'ALTER TABLE t RENAME TO u', 'DROP TABLE own', 'CREATE DATABASE d'];
  const reader = open({ warehouse, allowedFolders: [inside] });
  await reader.session.range(1).write.saveAsTable('own', { path: `${outside}/own` });
  for (const sql of [...writes(inside), ...changes])
    expect([sql, await reader.codeOf(sql)]).toEqual([sql, 'INSUFFICIENT_PERMISSIONS']);
  await reader.rows('DROP VIEW IF EXISTS other');
  expect(await reader.rows('FROM t')).toEqual([[1]]);

  const writer = open({ warehouse, allowedFolders: [inside], allowWrites: true });
  for (const sql of [
    ...writes(outside),
    'FROM far',
    'FROM v',
    'DELETE FROM far',
    'DESCRIBE far',
    'CREATE TABLE x LIKE far',
  ])
    expect([sql, await writer.codeOf(sql)]).toEqual([sql, 'INSUFFICIENT_PERMISSIONS']);
  for (const sql of [...writes(inside), ...changes]) await writer.rows(sql);
  expect([inside, outside].map((folder) => readdirSync(folder))).toEqual([
    ['a', 'b', 'c', 'd'],
    ['far', 'own'],
  ]);
});

test('the warehouse is chosen once', async () => {
  const options = [
    { warehouse: '' },
    { warehouse: 'a', remote: 'sc://127.0.0.1' },
    { warehouse: 'a', config: { 'spark.sql.warehouse.dir': 'b' } },
  ];
  for (const each of options) expect(() => createSession(each)).toThrow('INVALID_OPTION');
  const warehouse = join(newFolder(), 'lake');
  const { rows, codeOf } = open({ warehouse });
  expect(await codeOf('SET spark.sql.warehouse.dir = other')).toBe('CANNOT_MODIFY_STATIC_CONFIG');
  expect([await rows('SHOW TABLES'), existsSync(warehouse)]).toEqual([[], false]);
});

test('the command line says which tables it discards, and leaves no file of theirs', () => {
  const folder = newFolder();
  const script = 'CREATE TABLE t (n int); CREATE TABLE gone (n int); DROP TABLE gone; INSERT INTO t VALUES 1; FROM t';
  expect(cli(script, '--temp-dir', folder)).toMatchObject({
    stdout: 'n\n1\n',
    stderr: expect.stringMatching(/table t\. .*--warehouse/),
  });
  expect(readdirSync(folder)).toEqual([]);
  expect(cli(script, '--warehouse', folder)).toMatchObject({ stdout: 'n\n1\n', stderr: '' });
});

test('toSql names the database and the version of a table', async () => {
  const { session } = open({ warehouse: newFolder() });
  await session.execute('CREATE DATABASE d; USE d; CREATE TABLE t (n int)');
  expect(await session.sql('FROM t VERSION AS OF 0').toSql()).toMatch(/USE .*`d`;.*`t` VERSION AS OF '0'/s);
});
