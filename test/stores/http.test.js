import { execFile } from 'node:child_process';
import { readFileSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inspect, promisify } from 'node:util';
import { afterAll, beforeEach, describe, expect, test } from 'vitest';
import { FORMATS, failure, over, place, rowsOf, testFolders } from '../formats/fixtures.js';
import { testSession } from '../sql-cases.js';
import { FAULTS, fileServer, onEvery, onFirst } from './servers.js';

const root = testFolders()();
const server = await fileServer(root);
afterAll(server.close);
beforeEach(() => void server.reset());
// So little memory that files are cut into many pieces, and some ranges wait on disk.
const session = testSession({ workers: 2, memoryLimit: '64mb' });

const ROWS = `SELECT id, concat('a "b"\\n', id % 7) AS s, array(id, 1) AS xs, sha2(string(id), 256) AS h FROM range(100000)`;
const NAMES = [...FORMATS.map((format) => `a.${format}`), 'a.json.gz'];
for (const name of NAMES) await session.sql(ROWS).write.save(join(root, name));
writeFileSync(place(root, 'open', 'small.csv'), 'n\n1\n2\n');
const SMALL = `${server.url}/open/small.csv`;

const digest = (path, own = session) =>
  rowsOf(over(own, own.read.load(path), 'SELECT count(*), sum(hash(id, s, xs, h)), min(s) FROM t'));
const expected = await digest(join(root, 'a.parquet'));

describe.each(NAMES)('%s', (name) => {
  const url = `${server.url}/${name}`;
  test('reads as from disk', async () => expect(await digest(url)).toEqual(expected));

  test('reads from a server that ignores ranges', async () => {
    server.fault = (request, _, serve) => delete request.headers.range && serve();
    expect(await digest(`${url}?whole`)).toEqual(expected);
    expect(server.requests).toHaveLength(2);
  });
});

test.each(['parquet', 'arrow'])('one column of %s fetches little of the file', async (format) => {
  const frame = over(session, session.read.load(`${server.url}/a.${format}`), 'SELECT sum(id) FROM t');
  expect(await rowsOf(frame)).toEqual([[4_999_950_000]]);
  expect(server.bytes).toBeLessThan(statSync(join(root, `a.${format}`)).size / 5);
});

test('records longer than a piece, and the line of a late fault, are found', async () => {
  const lines = Array.from({ length: 5 }, (_, n) => `${n},"${'x\n'.repeat(700_000)}"`);
  writeFileSync(join(root, 'long.csv'), `n,s\n${lines.join('\n')}\n1,2,3\n`);
  const read = (mode) => session.read.csv(`${server.url}/long.csv`, { mode, header: true, schema: 'n int, s string' });
  const warnings = [];
  const sums = over(session, read('DROPMALFORMED'), 'SELECT sum(n) AS n, sum(length(s)) AS size FROM t');
  expect(await sums.collect({ onWarning: (each) => warnings.push(each) })).toEqual([{ n: 10, size: 7_000_000 }]);
  expect(warnings).toMatchObject([{ code: 'MALFORMED_RECORDS', count: 1 }]);
  expect((await failure(read('FAILFAST').count())).line).toBe(3_500_007);
});

test.each(Object.keys(FAULTS))('%s is tried again', async (name) => {
  server.fault = onFirst(FAULTS[name]);
  expect(await digest(`${server.url}/a.parquet`)).toEqual(expected);
});

test('a stall is tried again, and can be cancelled', async () => {
  server.fault = (_request, _response, serve) => server.requests.length > 1 && serve();
  expect(await session.read.csv(SMALL).count()).toBe(2);
  const stop = new AbortController();
  server.fault = () => stop.abort();
  await expect(session.read.csv(SMALL).count({ signal: stop.signal })).rejects.toThrow();
});

test('attempts are bounded, and their failure is not taken for damage', async () => {
  server.fault = onEvery(({ headers }) => headers.range !== 'bytes=0-0', FAULTS['a 503']);
  const error = await failure(session.read.csv(SMALL, { ignoreCorruptFiles: true }).count());
  expect([error.code, error.file, server.requests.length]).toEqual(['STORE_REQUEST_FAILED', SMALL, 7]);
});

test('a file that changes during the job fails it', async () => {
  const path = join(root, 'changing.parquet');
  writeFileSync(path, readFileSync(join(root, 'a.parquet')));
  server.fault = (_request, _response, serve) => {
    if (server.requests.length > 3) utimesSync(path, 1, 1);
    serve();
  };
  expect((await failure(digest(`${server.url}/changing.parquet`))).code).toBe('FAILED_READ_FILE.FILE_CHANGED');
});

test('a reply without ranges or a version is fetched anew for each job', async () => {
  for (const n of [1, 2]) {
    server.fault = (_, response) => response.writeHead(200).end(`n\n${n}\n`);
    expect(await rowsOf(session.read.csv(SMALL))).toEqual([[n]]);
  }
});

test('a URL cannot be written', async () => {
  expect((await failure(session.range(1).write.csv(SMALL))).code).toBe('INVALID_OUTPUT_PATH');
});

describe('a secret in a URL', () => {
  const signed = (name) => `${server.url.replace('//', '//me:SECRET@')}/${name}?signature=SECRET`;

  test('reaches the server, and no plan, report or file name', async () => {
    const frame = session.sql(`SELECT n, input_file_name() FROM '${signed('open/small.csv')}'`);
    const shown = [await frame.collect(), await frame.explain(), await frame.explain({ format: 'html' })];
    expect(JSON.stringify(shown)).not.toContain('SECRET');
    expect(server.requests.at(-1)).toMatchObject({
      url: '/open/small.csv?signature=SECRET',
      headers: { authorization: `Basic ${btoa('me:SECRET')}` },
    });
  });

  test.each([
    [404, 'PATH_NOT_FOUND'],
    [403, 'STORE_ACCESS_DENIED'],
    [200, 'FAILED_READ_FILE'],
  ])('is in no error after a %i', async (status, code) => {
    server.fault = (request, response) => response.writeHead(status).end(`PK\x03\x04${request.url}`);
    const error = await failure(session.read.load(signed('a.parquet')).count());
    expect(error.code).toContain(code);
    expect(inspect(error, { depth: 9 })).not.toContain('SECRET');
  });

  test('is not in the query that the command line shows', async () => {
    const args = ['dist/cli.js', 'sql', `SELECT nope FROM '${signed('open/small.csv')}'`];
    const { stderr } = await promisify(execFile)(process.execPath, args).catch((error) => error);
    expect(stderr).toMatch(/SELECT nope FROM/);
    expect(stderr).not.toMatch(/SECRET/);
  });
});

describe('with allowedFolders', () => {
  const confined = testSession({ allowedFolders: [`${server.url}/open`] });
  const count = (url) => confined.sql(`FROM '${url}'`).count();
  const redirect = (location) =>
    onEvery(
      ({ url }) => url === '/open/moved',
      (_, response) => response.writeHead(302, { location }).end(),
    );

  test.each(['/a.csv', '/opened/a.csv', '/open/../a.csv', '/open/%2e%2e/a.csv', '/open/..%2fa.csv'])(
    '%s is not asked for',
    async (path) => {
      expect((await failure(count(server.url + path))).code).toBe('INSUFFICIENT_PERMISSIONS');
      expect(server.requests).toEqual([]);
    },
  );

  test('a redirect is followed only within them', async () => {
    server.fault = redirect('small.csv');
    expect(await count(`${server.url}/open/moved`)).toBe(2);
    server.reset().fault = redirect('/a.csv');
    expect((await failure(count(`${server.url}/open/moved`))).code).toBe('INSUFFICIENT_PERMISSIONS');
    expect(server.requests).toHaveLength(1);
  });
});
