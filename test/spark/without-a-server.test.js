// What is decided before any call to Spark. The tests that need Spark are the `.spark.js` files.
import { once } from 'node:events';
import { createServer } from 'node:net';
import { inspect } from 'node:util';
import { createSession } from 'partwise';
import { col, forall } from 'partwise/functions';
import { expect, onTestFinished, test } from 'vitest';
import { parseAddress } from '../../packages/engine/src/spark/connect/address.ts';
import { hadoopPath, hasColon } from '../../packages/engine/src/spark/files/file-read.ts';
import { testSession } from '../sql-cases.js';

const local = testSession();

/** A session whose address is a port that has just been closed. */
async function stranded(options) {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const remote = `sc://127.0.0.1:${server.address().port}/;token=the-secret`;
  await once(server.close(), 'close');
  const session = createSession({ remote, ...options });
  onTestFinished(() => session.close());
  return session;
}

const failureOf = (work) => work.then(expect.unreachable, (error) => error);

test('an unreachable server is an error that names it, and not its token', async () => {
  const error = await failureOf((await stranded()).range(1).collect());
  expect(error).toMatchObject({ code: 'REMOTE_UNAVAILABLE', message: expect.stringContaining('127.0.0.1') });
  expect(inspect(error)).not.toContain('the-secret');
});

test.each([
  ['sc://host', { target: 'host:15002', usesTls: false }],
  ['sc://[::1]:1/;token=a%3Db', { target: '[::1]:1', usesTls: false, token: 'a=b' }],
  ['sc://host:443/;token=t;X-Cluster=7', { usesTls: true, headers: { 'x-cluster': '7' } }],
])('%s is parsed', (url, expected) => expect(parseAddress(url)).toMatchObject(expected));

test.each([
  'host:15002',
  'sc://host/path;token=secret',
  'sc://host/;token=secret;use_ssl=false',
  'sc://host/;secret',
  'sc://host/;token=secret%',
])('%s is refused without being shown', (url) =>
  expect(() => parseAddress(url)).toThrow(/^\[INVALID_CONNECT_URL\](?!.*secret)/),
);

test('a JavaScript function is refused', async () => {
  const session = await stranded();
  session.registerFunction('slug', {
    module: new URL('../jobs/functions.js', import.meta.url),
    export: 'slug',
    returns: 'string',
  });
  const error = await failureOf(session.sql("SELECT (SELECT slug('a'))").collect());
  expect(error.message).toContain('slug is a JavaScript function');
});

test('an upload beyond the limit says to write Parquet', async () => {
  const table = await local.sql("SELECT repeat('x', 1048576) AS s FROM range(65)").toArrow();
  const error = await failureOf((await stranded()).fromArrow(table).count());
  expect(error).toMatchObject({ code: 'UPLOAD_TOO_LARGE', message: expect.stringContaining('Parquet') });
});

test.each([
  "FROM 'viewfs://cluster/data/a.csv'",
  "FROM 'package.json'",
  'FROM sales.orders',
  "SELECT reflect('java.lang.Math', 'abs', 1)",
])('allowedFolders refuses %s', async (sql) => {
  const session = await stranded({ allowedFolders: [] });
  expect((await failureOf(session.sql(sql).collect())).code).toBe('INSUFFICIENT_PERMISSIONS');
});

test('toSql gives settings, views and the query', async () => {
  const frame = local.fromRows([[1, [2]]], 'id int, xs array<int>').filter(forall(col('xs'), (x) => x.gt(0)));
  const statements = (await frame.withColumn('id', col('id').plus(1)).orderBy('id').limit(3).toSql()).split(';\n');
  expect(statements.slice(0, -1)).toEqual([
    'SET spark.sql.session.timeZone = UTC',
    'SET spark.sql.variable.substitute = false',
    'CREATE OR REPLACE TEMPORARY VIEW `source_1` AS SELECT * FROM VALUES (1, array(2)) AS t(`id`, `xs`)',
  ]);
  expect(statements.at(-1)).toMatch(
    /^SELECT `id` \+ 1 AS `id`, `xs` FROM `source_1` WHERE forall\(`xs`, (`.+`) -> \1 > 0\) ORDER BY `id` LIMIT 3$/,
  );
});

test('the option upload sends the rows of a file in place of its path', async () => {
  const sql = await local.read.csv('examples/data/orders.csv', { upload: true }).toSql();
  expect(sql).toContain('FROM VALUES');
  expect(sql).not.toContain('orders.csv');
});

test.each([
  ['C:\\data\\a.csv', '\\', '/C:/data/a.csv', false],
  ['C:\\data\\a:b.csv', '\\', '/C:/data/a:b.csv', true],
  ['\\\\host\\share\\a.csv', '\\', '//host/share/a.csv', false],
  ['/data/a\\b.csv', '/', '/data/a\\b.csv', false],
  ['/:/a.csv', '/', '/:/a.csv', true],
])('Hadoop spells %s', (path, separator, spelled, isRefused) => {
  expect([hadoopPath(path, separator), hasColon(path, separator)]).toEqual([spelled, isRefused]);
});
