import { execFile } from 'node:child_process';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { runOnSpark } from './raw-spark.js';
import { expectSame, failureOf, file, folder, local, remote, resultOf, spark } from './sessions.js';

const READ_BY_SPARK = {
  'quotes.csv': 'id,note\r\n1,"say ""hi"", \\ twice"\r\n2,"two\nlines"\r\n3,""\r\n4,\r\n5, NA \r\n',
  'europe.csv': 'n;price;day\n1;1.234,5;31.01.2024\nNA;-0,25;01.02.2024\n',
  'thousands [1].tsv': 'n\tat\tok\n"1,234,567"\t2024-01-31T10:00:00.5+02:00\ttrue\n12\t2024-02-01 00:00:00\tFALSE\n',
  'nested.csv': `id,xs,tags,point\n1,"[1, null]","['a None', None]","{""x"": 1.5, ""on"": true}"\n2,[],[],"{'x': 2, 'on': False}"\n3,,,\n`,
  'headless.csv': '1,2.5\n2,3.5\n',
  'marked.csv': '\ufeffid,name\n1,a\n',
  'packed.csv.gz': gzipSync('id,name\n1,a\n'),
  'records.jsonl': '{"b":1,"a":{"xs":[1,2.5]},"s":"x"}\n{"b":null,"s":7}\n',
};
const UPLOADED = {
  'titled.csv': 'Sales report\n\nid,total,name\n1,2,a\n3,4,b\n',
  'mixed-ends.csv': 'a,b\n1,x\r\n2,y\n',
  'quoted-crlf.csv': 'a,b\r\n1,"x\r\ny"\r\n',
  'single.csv': 'n\n1\n\n2\n',
  'latin.csv': Buffer.from('id,name\n1,Zoë\n2,André\n', 'latin1'),
  'wide.csv': Buffer.from('\ufeffid,name\n1,é\n', 'utf16le'),
  'array.json': '[\n{"a": 1},\n{"a": 2}\n]',
  '_hidden.csv': 'a,b\n1,2\n',
};

test.each([...Object.entries(READ_BY_SPARK), ...Object.entries(UPLOADED)])(
  '%s means the same',
  async (name, content) => {
    const path = file(name, content);
    expect((await local.read.load(path).toSql()).includes(' USING ')).toBe(name in READ_BY_SPARK);
    await expectSame((session) => session.read.load(path));
  },
);

test('files of several dialects, in key=value folders', () => {
  file('sales/year=2023/a.csv', 'id,total\n1,2\n');
  file('sales/year=2024/a.csv', 'total;id;note\n2,5;2;new\n');
  return expectSame((session) => session.read.csv(join(folder, 'sales')));
});

test("a cell that is not of its column's type is an error, unless the mode allows it", async () => {
  const path = file('bad.csv', 'a,b\n1,2\n3,x\n');
  const error = await failureOf(spark.read.csv(path, { schema: 'a int, b int' }).collect());
  expect(error.code).toBe('MALFORMED_RECORD_IN_PARSING');
  expect(error.message).toContain('x in the column b');
  await expectSame((session) => session.read.csv(path, { schema: 'a int, b int', mode: 'PERMISSIVE' }));
});

const SCHEMA = 'id int, part string, note string, at timestamp, xs array<double>, kv map<string,int>';
const ROWS = `VALUES (1, 'p', ' "a",\\n\\\\', TIMESTAMP '2024-01-31 10:00:00.123456', array(1.5D, NULL), map('k', 1)),
  (2, 'q', '', NULL, array(), NULL), (3, 'q', NULL, NULL, NULL, map('k', NULL)) AS t(id, part, note, at, xs, kv)`;

test.each(['csv', 'json', 'parquet'])('%s that the cluster writes reads back the same', async (format) => {
  const path = join(folder, `written.${format}`);
  expect(await spark.sql(ROWS).write[format](path)).toEqual({ rowCount: 3 });
  expect(readdirSync(path)).toContain('_SUCCESS');
  expect(await resultOf(local.read.schema(SCHEMA)[format](path))).toEqual(await resultOf(local.sql(ROWS)));
  await expectSame((session) => session.read.schema(SCHEMA)[format](path));
});

test('save modes and partitionBy', async () => {
  const path = join(folder, 'parts');
  const write = (mode) => spark.sql(ROWS).write.mode(mode).partitionBy('part').parquet(path);
  await write('error');
  expect((await failureOf(write('error'))).code).toBe('PATH_ALREADY_EXISTS');
  expect(await write('ignore')).toEqual({ rowCount: 0 });
  await write('append');
  expect(await spark.read.parquet(path).filter("part = 'q'").count()).toBe(4);
  await write('overwrite');
  expect(await local.read.parquet(path).count()).toBe(3);
});

test('a path that only the cluster sees takes its schema from Spark', async () => {
  writeFileSync(join(process.env.PARTWISE_SPARK_MOUNT, 'in.csv'), 'id,xs\n1,"[1,2]"\n');
  const path = 'viewfs://cluster/data/in.csv';
  expect(await spark.sql(`FROM '${path}'`).collect()).toEqual([{ id: 1, xs: '[1,2]' }]);
  await spark.read.csv(path, { schema: 'id int, xs array<int>' }).write.parquet('viewfs://cluster/data/out');
  expect(await spark.read.parquet('viewfs://cluster/data/out').drop('id').collect()).toEqual([{ xs: [1, 2] }]);
});

test("a table of Spark's catalog, which a CTE outside its view does not hide", async () => {
  await runOnSpark([
    'CREATE OR REPLACE GLOBAL TEMPORARY VIEW stock AS SELECT 7 AS n',
    'CREATE TABLE IF NOT EXISTS shelf USING parquet AS SELECT 8 AS n',
  ]);
  spark.table('shelf').createOrReplaceTempView('mine');
  const frame = spark.sql('WITH shelf AS (SELECT 0 AS n) SELECT stock.n + mine.n AS n FROM global_temp.stock, mine');
  expect(await frame.withColumnRenamed('n', 'total').collect()).toEqual([{ total: 15 }]);
});

test('the script of toSql runs on Spark by itself', async () => {
  const paths = [file('one.csv', 'id,xs\n1,"[1,2]"\n'), file('t,wo.csv', 'id,xs\n2,[3]\n')];
  const names = local.fromRows(
    [
      [1, "it's"],
      [2, null],
    ],
    'id bigint, name string',
  );
  const path = join(folder, 'from-script');
  const statements = (await local.read.csv(paths).join(names, 'id').toSql()).split(';\n');
  await runOnSpark([
    ...statements.slice(0, -1),
    `INSERT OVERWRITE DIRECTORY 'file:${path}' USING parquet ${statements.at(-1)}`,
  ]);
  expect(await local.read.parquet(path).orderBy('id').collect()).toEqual([
    { id: 1, xs: [1, 2], name: "it's" },
    { id: 2, xs: [3], name: null },
  ]);
});

test('check --remote finds the failing rows', async () => {
  const path = file('checked.csv', 'id,xs\n1,"[1,2]"\n2,"[3,0]"\n');
  const args = [
    'dist/cli.js',
    'check',
    path,
    '--rule',
    'forall(xs, x -> x > 0)',
    '--format',
    'json',
    '--remote',
    remote,
  ];
  const { code, stdout, stderr } = await failureOf(promisify(execFile)(process.execPath, args));
  expect(code, stderr).toBe(1);
  expect(JSON.parse(stdout).rules[0]).toMatchObject({
    failed: 1,
    examples: [{ row: 2, element: { index: 1, value: 0 } }],
  });
});
