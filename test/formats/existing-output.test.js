import { execFile, spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, test } from 'vitest';
import { retiredPath } from '#worker/storage/tables/staging';
import { testSession } from '../sql-cases.js';
import { failure, listing, place, rowsOf, testFolders } from './fixtures.js';

const CLI = resolve('dist/cli.js');
const FUNCTIONS = new URL('./functions.js', import.meta.url);
const session = testSession();
const newFolder = testFolders();
const onUnix = test.skipIf(process.platform === 'win32');

const write = (columns, format, path, options) => session.sql(`SELECT ${columns}`).write[format](path, options);
const sorted = async (path) => (await rowsOf(session.read.load(path))).sort();

describe('an append', () => {
  test.each([
    ['out', 'parquet', '1 AS a, 2 AS b', {}, 'csv', '1 AS a, 2 AS b', {}, /they are csv.*parquet/],
    ['out', 'csv', '1 AS a, 2 AS b', {}, 'json', '1 AS a, 2 AS b', {}, /they are json.*csv/],
    ['out.txt', 'csv', '1 AS a', {}, 'json', '1 AS a', {}, /they are json.*csv/],
    ['out', 'csv', '1 AS a, 2 AS b', {}, 'csv', '1 AS a, 2 AS b', { partitionBy: 'b' }, /by \(b\).*by \(\)/],
    ['out', 'arrow', '1 AS a, 2 AS b', { partitionBy: 'a' }, 'arrow', '1 AS a, 2 AS b', {}, /by \(\).*by \(a\)/],
    ['out', 'parquet', '1 AS a', {}, 'parquet', "'x' AS A", {}, /A is string.*int/],
    ['out', 'parquet', "INTERVAL '1' DAY AS a", {}, 'parquet', '5L AS a', {}, /bigint.*interval/],
    ['out.parquet', 'parquet', "INTERVAL '1' DAY AS a", {}, 'parquet', '5L AS a', {}, /bigint.*interval/],
  ])('to %s (%s, %s, %j) of %s (%s, %j) is refused', async (name, format, old, options, other, added, more, words) => {
    const folder = newFolder();
    await write(old, format, join(folder, name), options);
    const before = listing(folder);
    // The query would fail if it ran.
    const frame = `${added} FROM range(1) WHERE 1 div id > 0`;
    const error = await failure(write(frame, other, join(folder, name), { ...more, mode: 'append' }));
    expect([error.code, listing(folder)]).toEqual(['INCOMPATIBLE_DATA_FOR_TABLE', before]);
    expect(error.message).toMatch(words);
  });

  test('may add columns to a folder, and widen them', async () => {
    const path = join(newFolder(), 'out');
    await write('1 AS a', 'parquet', path);
    await write("2L AS a, 'x' AS b", 'parquet', path, { mode: 'append' });
    expect(await sorted(path)).toEqual([
      [1, null],
      [2, 'x'],
    ]);
  });
});

describe.each(['out', 'out.parquet'])('writers that race for %s', (name) => {
  const numbers = [1, 2, 3, 4];

  test('in the mode ignore report only the rows that were written', async () => {
    const path = join(newFolder(), name);
    const results = await Promise.all(numbers.map((n) => write(`${n} AS n`, 'parquet', path, { mode: 'ignore' })));
    expect(await sorted(path)).toEqual(numbers.filter((_, index) => results[index].rowCount > 0).map((n) => [n]));
  });

  test('all append, from one process and from several', async () => {
    const path = join(newFolder(), name);
    const flags = ['-o', path, '--format', 'parquet', '--save-mode', 'append'];
    await Promise.all(numbers.map((n) => write(`${n} AS n`, 'parquet', path, { mode: 'append' })));
    await Promise.all(
      numbers.map((n) => promisify(execFile)(process.execPath, [CLI, 'sql', `SELECT ${n} AS n`, ...flags])),
    );
    expect((await sorted(path)).flat()).toEqual([1, 1, 2, 2, 3, 3, 4, 4]);
  });
});

describe('a dynamic overwrite', () => {
  const options = { mode: 'overwrite', partitionBy: ['d', 'h'], partitionOverwriteMode: 'dynamic' };
  const OLD = [
    ['a', 1, 1],
    ['b', 1, 2],
    ['c', 2, 1],
  ];
  async function oldOutput() {
    const path = join(newFolder(), 'out');
    await write("* FROM VALUES ('a', 1, 1), ('b', 1, 2), ('c', 2, 1) AS t(v, d, h)", 'parquet', path, options);
    return path;
  }

  test('replaces only the partitions that get rows, by option or by setting', async () => {
    const path = await oldOutput();
    const rows = "SELECT * FROM VALUES ('x', 1, 2), ('y', 3, 1) AS t(v, d, h)";
    await session.sql(rows).write.parquet(path, options);
    const expected = [
      ['a', 1, 1],
      ['c', 2, 1],
      ['x', 1, 2],
      ['y', 3, 1],
    ];
    expect(await sorted(path)).toEqual(expected);
    const flags = ['-o', path, '--format', 'parquet', '--partition-by', 'd,h'];
    const setting = 'SET spark.sql.sources.partitionOverwriteMode = DYNAMIC';
    expect(spawnSync(process.execPath, [CLI, 'sql', `${setting}; ${rows}`, ...flags]).status).toBe(0);
    expect([await sorted(path), readdirSync(path)]).toEqual([expected, ['_SUCCESS', 'd=1', 'd=2', 'd=3']]);
  });

  test('changes nothing without rows, or with rows that do not fit those that stay', async () => {
    const path = await oldOutput();
    await write("'x' AS v, 1 AS d, 1 AS h WHERE false", 'parquet', path, options);
    await failure(write('0 AS v, 1 AS d, 1 AS h', 'parquet', path, options));
    await failure(write("'x' AS v, 1 AS d", 'parquet', path, { ...options, partitionBy: 'd' }));
    expect(await sorted(path)).toEqual(OLD);
  });

  onUnix('puts back a partition that a killed process had moved aside', async () => {
    const path = await oldOutput();
    const script = `import { createSession } from 'partwise';
      const session = createSession({ partitions: 1 });
      session.registerFunction('signal_at', { module: '${FUNCTIONS}', export: 'signalAt', returns: 'bigint' });
      await session.sql("SELECT signal_at(id, 0, 'SIGKILL') AS v, 1 AS d, 2 AS h FROM range(1)")
        .write.parquet(process.argv[1], ${JSON.stringify(options)});`;
    expect(spawnSync(process.execPath, ['--input-type=module', '-e', script, path]).signal).toBe('SIGKILL');
    const staging = join(
      path,
      readdirSync(path).find((name) => name.startsWith('.')),
    );
    renameSync(join(path, 'd=1/h=2'), place(retiredPath(staging, ['d=1', 'h=2'])));
    await write('1 AS v', 'parquet', path, { mode: 'ignore' });
    expect(await sorted(path)).toEqual(OLD);
  });
});

test.each([
  ['site=a.example', true],
  ['source=a.csv', true],
  ['run=5.parquet', false],
])('Parquet written to %s is a folder: %s', async (name, isFolder) => {
  const path = join(newFolder(), name);
  await write('1 AS n', 'parquet', path);
  expect(statSync(path).isDirectory()).toBe(isFolder);
});

test('an empty partition value is written with a warning that names the cure', () => {
  const flags = ['-o', join(newFolder(), 'out'), '--format', 'csv', '--partition-by', 'k'];
  const { status, stderr } = spawnSync(process.execPath, [CLI, 'sql', "SELECT 1 AS n, '' AS k", ...flags]);
  expect([status, String(stderr)]).toEqual([0, expect.stringContaining("nullif(k, '')")]);
});

describe('the command line', () => {
  const toFolder = (path, ...flags) =>
    spawnSync(process.execPath, [CLI, 'sql', 'SELECT 1 AS n, 2 AS k', '--format', 'csv', '-o', path, ...flags], {
      encoding: 'utf8',
    });
  const inShell = (line, cwd) => spawnSync('bash', ['-c', line, process.execPath, CLI], { cwd, encoding: 'utf8' });

  test.each(['notes.txt', '.git/HEAD', 'k=1/mine.csv', 'part-1.csv'])('spares a folder that holds %s', (name) => {
    const folder = newFolder();
    writeFileSync(place(folder, name), 'mine');
    expect(toFolder(folder)).toMatchObject({ status: 2, stderr: expect.stringContaining('--save-mode overwrite') });
    expect(readFileSync(join(folder, name), 'utf8')).toBe('mine');
    expect(toFolder(folder, '--save-mode', 'overwrite').status).toBe(0);
  });

  test("replaces a job's output", () => {
    const folder = newFolder();
    expect([toFolder(folder, '--partition-by', 'k').status, toFolder(folder).status]).toEqual([0, 0]);
    expect(listing(folder)).toHaveLength(2);
  });

  onUnix('fails when redirected output is cut short', () => {
    const line = `trap '' XFSZ; ulimit -f 1; "$0" "$1" sql 'FROM range(2000)' --format csv > out.csv`;
    expect(inShell(line, newFolder())).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('TASK_WRITE_FAILED'),
    });
  });

  onUnix('writes its output though nobody reads an earlier result', () => {
    const folder = newFolder();
    inShell(`"$0" "$1" sql 'FROM range(200000); SELECT 2; SELECT 1 AS n' -o out.csv | head -1`, folder);
    expect(readFileSync(join(folder, 'out.csv'), 'utf8')).toBe('n\n1\n');
  });
});
