import { execFileSync } from 'node:child_process';
import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { testSession } from '../sql-cases.js';
import { FORMATS, failure, over, place, rowsOf, testFolders } from './fixtures.js';

const session = testSession();
const newFolder = testFolders();

/** A folder with a file for each name, holding the result of its select list. */
async function tree(files, format = 'arrow') {
  const root = newFolder();
  for (const [name, columns] of Object.entries(files))
    await session.sql(`SELECT ${columns}`).write[format](join(root, name), { singleFile: true });
  return root;
}

describe('naming files', async () => {
  const names = [
    'a.arrow',
    'b.arrow',
    'c[1].arrow',
    'sub/d.arrow',
    'sub/deep/é 東 (2).arrow',
    '_tmp/x.arrow',
    '.hidden.arrow',
  ];
  const root = await tree(Object.fromEntries(names.map((name, n) => [name, `${n} AS n`])));
  writeFileSync(join(root, '_SUCCESS'), '');
  symlinkSync(root, join(root, 'sub/loop'));

  test.each([
    ['', [0, 1, 2, 3, 4]],
    ['*.arrow', [0, 1, 2]],
    ['?.arrow', [0, 1]],
    ['[b-z].arrow', [1]],
    ['{b,a}.arrow', [0, 1]],
    ['c[1].arrow', [2]],
    ['*/d.arrow', [3]],
    ['**/*.arrow', [0, 1, 2, 3, 4]],
    ['sub/deep/é 東 (*).arrow', [4]],
    ['.hidden.arrow', [6]],
    [
      ['b.arrow', 'a.arrow'],
      [1, 0],
    ],
  ])('%j', async (paths, expected) => {
    const frame = session.read.load([paths].flat().map((path) => join(root, path)));
    expect((await rowsOf(frame)).flat()).toEqual(expected);
  });

  test('a file URL, and pathGlobFilter', async () => {
    expect(await rowsOf(session.read.load(pathToFileURL(join(root, names[4]))))).toEqual([[4]]);
    expect(await rowsOf(session.read.load(root, { pathGlobFilter: '[ad].*' }))).toEqual([[0], [3]]);
  });

  test.each([
    [join(root, 'missing.arrow'), 'PATH_NOT_FOUND'],
    [join(root, '*.csv'), 'PATH_NOT_FOUND'],
    [newFolder(), 'UNABLE_TO_INFER_SCHEMA'],
    ['hdfs://cluster/a.arrow', 'UNSUPPORTED_FEATURE'],
  ])('what names no file is an error (%#)', async (path, code) => {
    expect((await failure(session.read.load(path).collect())).code).toBe(code);
  });
});

describe.each(FORMATS)('%s', (format) => {
  test('is told by its content, gzipped or not, and read from standard input', async () => {
    const root = await tree({ data: "1 AS n, 'x' AS s" }, format);
    const bytes = readFileSync(join(root, 'data'));
    writeFileSync(join(root, 'packed'), gzipSync(bytes));
    expect(await rowsOf(session.read.load(root))).toEqual([
      [1, 'x'],
      [1, 'x'],
    ]);
    const script = `import { createSession } from 'partwise';
      const frame = createSession().read.load('-');
      console.log(JSON.stringify([await frame.count(), await frame.collect()]));`;
    const output = execFileSync(process.execPath, ['--input-type=module', '-e', script], { input: bytes });
    expect(JSON.parse(output)).toEqual([1, [{ n: 1, s: 'x' }]]);
  });

  test('files are united by name, with types widened', async () => {
    const root = await tree(
      {
        a: "1 AS id, 'x' AS name, named_struct('p', 1) AS s, array(1) AS xs",
        b: "array(2.5D) AS xs, named_struct('q', true, 'P', 2) AS s, 5000000000 AS ID, true AS extra",
      },
      format,
    );
    expect(await session.read.load(root).collect()).toEqual([
      { id: 1, name: 'x', s: { p: 1, q: null }, xs: [1], extra: null },
      { id: 5_000_000_000, name: null, s: { p: 2, q: true }, xs: [2.5], extra: true },
    ]);
  });
});

test('files that cannot be united, or not exactly, are errors that name one', async () => {
  const clash = await tree({ a: '1 AS n', b: "'x' AS n" });
  expect(await failure(session.read.load(clash).collect())).toMatchObject({
    code: 'CANNOT_MERGE_SCHEMAS',
    file: join(clash, 'b'),
  });
  const lossy = await tree({ a: '9007199254740993 AS n', b: '0.5D AS n' });
  expect(await failure(session.read.load(lossy).collect())).toMatchObject({
    code: 'FAILED_READ_FILE.COLUMN_TYPE_MISMATCH',
    file: join(lossy, 'a'),
  });
});

test('a file of another format than was asked for says what it is', async () => {
  const root = await tree({ 'a.csv': '1 AS n' }, 'parquet');
  expect((await failure(session.read.csv(root).collect())).message).toMatch(/is parquet/);
  writeFileSync(join(root, 'book.xlsx'), 'PK\x03\x04');
  expect((await failure(session.read.load(join(root, 'book.xlsx')).collect())).message).toMatch(/Excel/);
});

test.each(['// exported today', '```json'])('JSON after the line %s is refused, not taken for CSV', async (line) => {
  const path = join(newFolder(), 'data');
  writeFileSync(path, `${line}\n{"a":1,"b":2}\n`);
  expect(await failure(session.read.load(path).collect())).toMatchObject({
    code: 'MALFORMED_RECORD_IN_PARSING',
    file: path,
  });
});

describe('partition folders', async () => {
  const root = await tree({
    'year=2023/code=007/day=2023-05-01/a': '1 AS n',
    'year=2024/code=a%2Fb/day=2024-05-01/a': '2 AS n',
    'year=__HIVE_DEFAULT_PARTITION__/code=/day=2025-05-01/a': '3 AS n',
  });

  test('give typed columns', async () => {
    expect(await session.read.load(root).collect()).toEqual([
      { n: 1, year: 2023, code: '007', day: '2023-05-01' },
      { n: 2, year: 2024, code: 'a/b', day: '2024-05-01' },
      { n: 3, year: null, code: '', day: '2025-05-01' },
    ]);
  });

  test.each([
    ['year = 2024', [2], 1],
    ['year IS NULL', [3], 1],
    ["month(day) = 5 AND code LIKE '0%'", [1], 1],
    ['year > 2030', [], 0],
    ['year = 2023 OR n = 2', [1, 2], 3],
  ])('WHERE %s is pruned', async (condition, expected, rowsRead) => {
    const frame = over(session, session.read.load(root), `SELECT n FROM t WHERE ${condition}`);
    const { table, metrics } = await session.submit(frame).result;
    expect([[...table.getChild('n')], metrics.rowsRead]).toEqual([expected, rowsRead]);
  });

  test('count only below the given path, or below basePath', async () => {
    const path = join(root, 'year=2023');
    expect(await rowsOf(session.read.load(path))).toEqual([[1, '007', '2023-05-01']]);
    expect(await rowsOf(session.read.load(path, { basePath: root }))).toEqual([[1, 2023, '007', '2023-05-01']]);
  });

  test('must agree on their columns', async () => {
    const odd = await tree({ 'a=1/x': '1 AS n' });
    writeFileSync(place(odd, 'b=1/x'), readFileSync(join(odd, 'a=1/x')));
    expect((await failure(session.read.load(odd).collect())).code).toBe('CONFLICTING_PARTITION_COLUMN_NAMES');
  });
});
