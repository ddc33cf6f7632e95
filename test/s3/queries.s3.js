import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inspect, promisify } from 'node:util';
import { describe, expect, test } from 'vitest';
import { FORMATS, failure, over, rowsOf, testFolders } from '../formats/fixtures.js';
import { testSession } from '../sql-cases.js';
import { FAULTS, onEvery, onFirst } from '../stores/servers.js';
import { testBucket } from './buckets.js';

const { s3, proxy, store, newPrefix, keysIn } = await testBucket();
const session = testSession({ s3, workers: 2, partitions: 3 });
const newFolder = testFolders();

const ROWS = "SELECT id, array(id, 1) AS xs, ELT(1 + int(id % 3), 'a b', 'c+d', 'é/%') AS k FROM range(3000)";
const digest = (frame) => rowsOf(over(session, frame, 'SELECT count(*), sum(hash(id, xs, k)) FROM t'));
const expected = await digest(session.sql(ROWS));
const write = (columns, path, options) => session.sql(`SELECT ${columns}`).write.parquet(path, options);
const sorted = async (path) => (await rowsOf(session.read.load(path))).sort();

test.each([...FORMATS, 'csv.gz'])('%s goes to a file and to partition folders, and comes back', async (ending) => {
  const root = newPrefix();
  await session.sql(ROWS).write.save(`${root}/é +.${ending}`);
  await session.sql(ROWS).write.save(`${root}/parts.${ending}`, { partitionBy: 'k' });
  for (const path of [`é +.${ending}`, `parts.${ending}`, 'parts.*/k=*/part-*', `**/{x/y,é*}`])
    expect(await digest(session.read.load(`${root.replace('s3:', 's3a:')}/${path}`)), path).toEqual(expected);
});

test('with a schema, only the partitions that are wanted are fetched', async () => {
  const root = newPrefix();
  await session.sql(ROWS).write.parquet(root, { partitionBy: 'k' });
  proxy.reset();
  expect(
    await session.read.parquet(root, { schema: 'id bigint, k string' }).filter("k = 'a b' AND id >= 0").count(),
  ).toBe(1000);
  expect(proxy.requests.filter(({ url }) => url.includes('part-') && !url.includes('a%20b'))).toEqual([]);
});

test.each(Object.keys(FAULTS))('reading and writing get over %s', async (name) => {
  const root = newPrefix();
  proxy.fault = onFirst(FAULTS[name]);
  await session.sql(ROWS).write.parquet(root, { partitionBy: 'k' });
  expect(await digest(session.read.load(root))).toEqual(expected);
});

describe.each(['out', 'out.parquet'])('%s', (name) => {
  test('follows the save mode', async () => {
    const path = `${newPrefix()}/${name}`;
    await write('1 AS n', path);
    expect((await failure(write('2 AS n', path))).code).toBe('PATH_ALREADY_EXISTS');
    expect(await write('3 AS n', path, { mode: 'ignore' })).toEqual({ rowCount: 0 });
    expect((await failure(write("'x' AS n", path, { mode: 'append' }))).code).toBe('INCOMPATIBLE_DATA_FOR_TABLE');
    await Promise.all([4, 5, 6].map((n) => write(`${n} AS n`, path, { mode: 'append' })));
    await write(`n * 10 AS n FROM '${path}'`, path, { mode: 'overwrite' });
    expect((await sorted(path)).flat()).toEqual([10, 40, 50, 60]);
  });

  test('goes whole to one of the writers that race for it', async () => {
    const path = `${newPrefix()}/${name}`;
    const results = await Promise.all([0, 1, 2].map((n) => write(`${n} AS n`, path, { mode: 'ignore' })));
    expect(await sorted(path)).toEqual(results.flatMap(({ rowCount }, n) => (rowCount > 0 ? [[n]] : [])));
  });

  test.each(['overwrite', 'append'])('stays as it was when an %s fails or is cancelled', async (mode) => {
    const root = newPrefix();
    const path = `${root}/${name}`;
    await write('-1L AS id', path);
    const before = await keysIn(root);
    const isLastPart = ({ method, url }) => method === 'PUT' && /part-00002|out\.parquet/.test(url);
    await failure(write('1 div (29 - id) AS id FROM range(30)', path, { mode }));
    proxy.fault = onEvery(isLastPart, (_, response) => response.writeHead(403).end());
    expect((await failure(write('id FROM range(30)', path, { mode }))).code).toBe('STORE_ACCESS_DENIED');
    const job = session.submit(session.range(30), { output: { path, format: 'parquet', mode } });
    proxy.fault = onEvery(isLastPart, (request, response) => {
      job.cancel();
      FAULTS['a 503'](request, response);
    });
    await failure(job.result);
    expect([await keysIn(root), await sorted(path)]).toEqual([before, [[-1]]]);
  });
});

test('a dynamic overwrite leaves the other partitions', async () => {
  const path = newPrefix();
  const options = { mode: 'overwrite', partitionBy: 'd', partitionOverwriteMode: 'dynamic' };
  await write("* FROM VALUES ('a', 1), ('b', 10) AS t(v, d)", path, options);
  await write("'x' AS v, 1 AS d", path, options);
  expect(await sorted(path)).toEqual([
    ['b', 10],
    ['x', 1],
  ]);
});

test('an object that changes during the job fails it', async () => {
  const path = `${newPrefix()}/a.csv`;
  await store.put(path, Buffer.from('n\n1\n'));
  proxy.fault = onEvery(
    ({ headers }) => headers.range,
    (_request, _response, serve) => store.put(path, Buffer.from('n\n2\n')).then(() => serve()),
  );
  expect((await failure(session.read.csv(path).collect())).code).toBe('FAILED_READ_FILE.FILE_CHANGED');
});

test.each([
  [`${newPrefix()}/a.csv`, /Path does not exist/],
  [`${newPrefix()}/*`, /Path does not exist/],
  ['s3://no-such-bucket/a.csv', /no bucket no-such-bucket/],
])('what names nothing is an error (%#)', async (path, words) => {
  expect(await failure(session.read.load(path).count())).toMatchObject({
    code: 'PATH_NOT_FOUND',
    message: expect.stringMatching(words),
  });
});

describe('credentials', async () => {
  const root = newPrefix();
  const path = `${root}/open/a.csv`;
  await store.put(path, Buffer.from('n\n1\n'));
  const { accessKeyId, secretAccessKey } = s3.credentials;
  const sessionWith = (credentials) => testSession({ s3: { ...s3, credentials } });
  let asked = 0;
  const provided = sessionWith(async () => ({
    ...s3.credentials,
    expiration: new Date(Date.now() + (asked++ ? 1e7 : 0)),
  }));
  const wrong = sessionWith({ accessKeyId, secretAccessKey: 'SECRET' });
  const anonymous = sessionWith('anonymous');
  const confined = testSession({ s3, allowedFolders: [`${root}/open`] });
  const inChild = (env) =>
    promisify(execFile)(process.execPath, ['dist/cli.js', 'sql', `FROM '${path}'`, '--format', 'csv'], { env });
  const withoutKeys = { ...process.env, AWS_ACCESS_KEY_ID: undefined, AWS_SECRET_ACCESS_KEY: undefined };

  test("come from AWS's variables or from a profile", async () => {
    expect((await inChild(process.env)).stdout).toBe('n\n1\n');
    const file = join(newFolder(), 'config');
    const keys = `aws_access_key_id = ${accessKeyId}\naws_secret_access_key = ${secretAccessKey}`;
    writeFileSync(file, `[profile shop]\n${keys}\nendpoint_url = ${proxy.url}\n`);
    expect((await inChild({ ...withoutKeys, AWS_CONFIG_FILE: file, AWS_PROFILE: 'shop' })).stdout).toBe('n\n1\n');
    await expect(inChild(withoutKeys)).rejects.toThrow('no credentials for S3');
  });

  test('come from a provider, which is asked again when they expire', async () => {
    expect([await provided.read.csv(path).count(), asked]).toEqual([1, 2]);
  });

  test('that are refused are not shown', async () => {
    const error = await failure(wrong.read.csv(path).count());
    expect(error.message).toMatch(/STORE_ACCESS_DENIED.*SignatureDoesNotMatch/);
    expect(inspect(error)).not.toMatch(new RegExp(`SECRET|${accessKeyId}`));
    proxy.reset();
    await failure(anonymous.read.csv(path).count());
    expect(proxy.requests.filter(({ headers }) => headers.authorization)).toEqual([]);
  });

  test('serve SQL only within allowedFolders', async () => {
    expect(await confined.sql(`FROM '${root}/open/*'`).count()).toBe(1);
    proxy.reset();
    for (const outside of ['opened/a.csv', 'open/../a.csv', '*/a.csv'])
      expect((await failure(confined.sql(`FROM '${root}/${outside}'`).count())).code).toBe('INSUFFICIENT_PERMISSIONS');
    expect(proxy.requests).toEqual([]);
  });
});
