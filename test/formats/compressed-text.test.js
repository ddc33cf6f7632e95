import { randomBytes } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { createSession } from 'partwise';
import { expect, onTestFinished, test } from 'vitest';
import { testSession } from '../sql-cases.js';
import { failure, over, rowsOf, testFolders } from './fixtures.js';
import { testFiles } from './text-cases.js';

const session = testSession({ workers: 2, partitions: 3 });
const [fileOf, newFolder] = [testFiles(), testFolders()];
const rows = (count, row) => Array.from({ length: count }, (_, i) => row(i)).join('');

/** A session, and a way to count the files that it has unpacked. */
function watched(workers) {
  const tempDir = newFolder();
  const own = createSession({ workers, tempDir });
  onTestFinished(() => own.close());
  return [own, () => readdirSync(tempDir, { recursive: true }).filter((name) => /input-\d+$/.test(name)).length];
}

const CSV = `n,s\n${rows(200_000, (i) => `${i},"é\n${i}"\n`)}`;
const SUMS = 'SELECT count(*), sum(n), sum(length(s)), typeof(first(n)) FROM t';

test.each(
  [
    ['quoted line ends', 'csv', CSV],
    ['UTF-16', 'csv', Buffer.from(`\ufeff${CSV}`, 'utf16le')],
    ['a long footer', 'csv', CSV + ',\n'.repeat(2e6)],
    ['a row of totals', 'csv', `s,n\n${'a,1\n'.repeat(1e6)}Total,5\n`],
    ['a late type', 'csv', `${CSV}1.5,x`],
    ['a late backslash', 'csv', `${CSV}1,"a\\"b"\n`],
    ['a record of megabytes', 'csv', `n,s\n1,"${'x\n'.repeat(3e6)}"\n2,y`],
    ['many lines to skip', 'csv', `${'above\n'.repeat(5e5)}n,s\n1,a\n`, { skipRows: 5e5 }],
    ['malformed records', 'csv', `${CSV}1\n2,b\n`, { mode: 'DROPMALFORMED' }],
    ['a malformed record', 'csv', `${CSV}1\n`],
    ['an array', 'json', `[${rows(200_000, (i) => `{"n":${i},"s":"é"},`)}{}]`],
    ['an array that is cut short', 'json', `[${rows(200_000, (i) => `{"n":${i},"s":"é"},`)}{}`],
    ['a late field', 'json', `${rows(200_000, (i) => `{"n":${i}}\n`)}{"s":"x"}`],
  ].map(([title, ...rest]) => [title, rest]),
)('gzip changes nothing for %s', async (_, [format, content, options]) => {
  const outcome = async (bytes) => {
    const path = fileOf(`data.${format}`, bytes);
    const { table, warnings, message } = await session
      .submit(over(session, session.read.load(path, options), SUMS))
      .result.catch((error) => error);
    return [String(table?.toArray()), JSON.stringify([warnings, message]).replaceAll(path, '')];
  };
  expect(await outcome(gzipSync(content, { level: 1 }))).toEqual(await outcome(content));
});

test.each(['gz', 'zst'])('a .%s file is streamed, whatever its name', async (ending) => {
  const [own, countCopies] = watched(2);
  const path = join(newFolder(), `data.jsonl.${ending}`);
  await session.range(300_000).write.json(path);
  for (const each of [path, fileOf('packed', readFileSync(path))])
    expect(await rowsOf(over(own, own.read.load(each), 'SELECT sum(id) FROM t'))).toEqual([[299_999 * 150_000]]);
  expect(countCopies()).toBe(0);
  const cut = fileOf(`cut.json.${ending}`, readFileSync(path).subarray(0, -9));
  expect(await failure(own.read.load(cut).count())).toMatchObject({ code: 'FAILED_READ_FILE.CORRUPT', file: cut });
});

test.each([
  [1, [0, 0]],
  [2, [0, 1]],
  [3, [1, 1]],
])('with %i workers, two scans of a large file leave %j copies', async (workers, copies) => {
  const [own, countCopies] = watched(workers);
  const content = `n,s\n${rows(5000, () => `1,${randomBytes(1000).toString('hex')}\n`)},\n,\n`;
  const path = fileOf('data.csv.gz', gzipSync(content, { level: 1 }));
  for (const expected of copies) {
    expect(await own.read.csv(path).count()).toBe(5000);
    expect(countCopies()).toBe(expected);
  }
});

test('without a schema too, a half-written file fails only the queries that want its rows', async () => {
  const root = newFolder();
  const packed = gzipSync(rows(999, (i) => `{"id":${i}}\n`));
  for (const [day, bytes] of [packed, packed.subarray(0, 500)].entries()) {
    mkdirSync(join(root, `day=${day}`));
    writeFileSync(join(root, `day=${day}`, 'a.json.gz'), bytes);
  }
  expect(await session.read.json(root).filter('day = 0').count()).toBe(999);
  expect((await failure(session.read.json(root).count())).code).toBe('FAILED_READ_FILE.CORRUPT');
});
