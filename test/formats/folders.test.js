import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { inputFileName } from 'partwise/functions';
import { describe, expect, test } from 'vitest';
import { testSession } from '../sql-cases.js';
import { failure, over, place, rowsOf, testFolders } from './fixtures.js';

const session = testSession();
const newFolder = testFolders();

function tree(files) {
  const root = newFolder();
  for (const [name, content] of Object.entries(files)) writeFileSync(place(root, name), content);
  return root;
}

async function run(frame) {
  const warnings = [];
  const rows = await frame.collect({ onWarning: (warning) => warnings.push(warning) });
  return { rows: rows.flatMap(Object.values), warnings };
}

async function parquetOf(sql) {
  const path = join(newFolder(), 'a.parquet');
  await session.sql(sql).write.parquet(path);
  return readFileSync(path);
}

describe('beside data files', () => {
  test.each([
    ['README.md', 'text', [1], 'FILES_SKIPPED'],
    ['LICENSE', 'text', [1], 'FILES_SKIPPED'],
    ['load.py', 'text', [1], 'FILES_SKIPPED'],
    ['day_$folder$', '', [1], undefined],
    ['done', '', [1], undefined],
    ['Thumbs.db', '\xd0\xcf', [1], undefined],
    ['b.csv.1', 'n\n2\n', [1, 2], 'ODD_FILES'],
    ['readme.csv', 'n\n2\n', [1, 2], undefined],
  ])('%s', async (name, content, expected, code) => {
    const { rows, warnings } = await run(session.read.load(tree({ 'a.csv': 'n\n1\n', [name]: content })));
    expect([rows, warnings.map((each) => each.code)]).toEqual([expected, code ? [code] : []]);
    if (code) expect(warnings[0].message).toContain(name);
  });

  test('a document that is named, or alone, is read', async () => {
    const root = tree({ README: 'n\n1\n' });
    for (const path of [root, join(root, 'README')]) expect(await rowsOf(session.read.csv(path))).toEqual([[1]]);
  });
});

test.each([
  ['{a/p,b/q}.csv', [1, 3]],
  ['{b/{q,deep/r},a/o}.csv', [2, 4, 3]],
  ['{a/p.csv,b}', [1, 4, 3]],
  ['{a/*,a/p}.csv', [2, 1]],
  ['**/{deep/r,p}.csv', [1, 4]],
])('the glob %s', async (glob, expected) => {
  const root = tree({ 'a/p.csv': 'n\n1', 'a/o.csv': 'n\n2', 'b/q.csv': 'n\n3', 'b/deep/r.csv': 'n\n4' });
  expect((await run(session.read.load(join(root, glob)))).rows).toEqual(expected);
});

describe('what is not a folder of plain files', async () => {
  const data = await parquetOf('SELECT 1 AS n');

  test.each([
    ['Iceberg', { 'metadata/v1.metadata.json': '{}' }],
    ['Hudi', { '.hoodie/hoodie.properties': '' }],
  ])('%s is named, and read only by a glob', async (name, marks) => {
    const root = tree({ ...marks, 'data/a.parquet': data });
    expect((await failure(session.read.load(root).count())).message).toContain(name);
    expect((await run(session.read.load(join(root, 'data/*')))).rows).toEqual([1]);
    const append = session.sql('SELECT 2 AS n').write.parquet(root, { mode: 'append' });
    expect((await failure(append)).message).toContain(name);
  });

  test('is read with a warning when a format is named', async () => {
    const { rows, warnings } = await run(session.read.parquet(tree({ '.hoodie/x': '', 'a.parquet': data })));
    expect([rows, warnings]).toMatchObject([[1], [{ code: 'TABLE_READ_AS_FILES' }]]);
  });

  test('ORC is told from text that starts alike', async () => {
    const root = tree({ a: 'ORC\x11\0\0\x82\x03ORC\x17', b: 'ORCID,n\nx,1\n' });
    expect((await failure(session.read.load(join(root, 'a')).count())).message).toContain('an ORC file');
    expect(await rowsOf(session.read.load(join(root, 'b')))).toEqual([['x', 1]]);
  });
});

test.each([
  [['1.50', '9.25', '10.00'], 'decimal(4,2)'],
  [['1.10', '1.2'], 'string'],
  [['1', '1.0'], 'string'],
  [['1', '2.5', '1.0E10'], 'double'],
  [['1', '12345678901234567890'], 'decimal(20,0)'],
  [['01.50'], 'string'],
  [['2024-01-02 03%3A04%3A05', '2024-01-02 03%3A04%3A05.25', '2024-01-03'], 'timestamp'],
  [['2024-01-02 00%3A00%3A00', '2024-01-02'], 'string'],
  [['2024-03-10 02%3A30%3A00'], 'string'],
  [['2024-02-30 00%3A00%3A00'], 'string'],
])('the partition values %j are %s', async (values, type) => {
  const root = tree(Object.fromEntries(values.map((value) => [`k=${value}/a.csv`, 'n\n1'])));
  const frame = session.read.load(root, { timeZone: 'America/New_York' });
  expect(await rowsOf(over(session, frame, 'SELECT typeof(k), count(DISTINCT k) FROM t GROUP BY 1'))).toEqual([
    [type, values.length],
  ]);
});

test('with a schema, the files of partitions that are ruled out are not opened', async () => {
  const packed = gzipSync('{"id":1}\n');
  const root = tree({ 'day=1/a.json.gz': packed.subarray(0, 14), 'day=2/a.json.gz': packed });
  const frame = session.read.load(root, { schema: 'id bigint, day int' });
  expect(await rowsOf(frame.filter('day = 2'))).toEqual([[1, 2]]);
  expect((await failure(frame.collect())).code).toBe('FAILED_READ_FILE.CORRUPT');
});

describe('options for folders', async () => {
  const [one, wide] = [await parquetOf('SELECT 1 AS n'), await parquetOf('SELECT 2 AS n, 3 AS m')];

  test('a schema reads times with and without a zone together', async () => {
    const [a, b] = ['TIMESTAMP', 'TIMESTAMP_NTZ'].map((type) => parquetOf(`SELECT ${type} '2024-01-02 03:04:05' AS t`));
    const frame = session.read.load(tree({ a: await a, b: await b }), { schema: 't timestamp' });
    expect((await run(frame)).rows).toEqual(Array(2).fill(new Date('2024-01-02T03:04:05Z')));
  });

  test.each([
    ['a file cut short', one.subarray(0, 30)],
    ['damaged pages', Buffer.from(one).fill(0xff, 4, 12)],
    ['a file of text', 'oops'],
  ])('ignoreCorruptFiles passes over %s, and says so', async (_, content) => {
    const root = tree({ 'a.parquet': content, 'b.parquet': one });
    await failure(session.read.parquet(root).collect());
    const { rows, warnings } = await run(session.read.parquet(root, { ignoreCorruptFiles: true }));
    expect([rows, warnings]).toMatchObject([[1], [{ code: 'CORRUPT_FILES', count: 1 }]]);
  });

  test('mergeSchema false takes the first file, and recursiveFileLookup no folder, for columns', async () => {
    const root = tree({ 'k=1/a.parquet': one, 'k=2/b.parquet': wide });
    expect((await run(session.read.load(root, { mergeSchema: false }))).rows).toEqual([1, 1, 2, 2]);
    expect((await run(session.read.load(root, { recursiveFileLookup: true }))).rows).toEqual([1, null, 2, 3]);
  });
});

describe("a row's file", async () => {
  const root = tree({ 'a b.csv': 'n\n1\n2\n', 'c.csv.gz': gzipSync('n\n3\n') });
  const [a, c] = ['a b.csv', 'c.csv.gz'].map((name) => pathToFileURL(join(root, name)).href);
  const query = (sql) => over(session, session.read.load(root), sql);

  test.each([
    ['SELECT input_file_name() FROM t', [a, a, c]],
    ['SELECT *, _metadata.file_name FROM t WHERE n = 3', [3, 'c.csv.gz']],
    ['SELECT x.*, x._metadata.file_size FROM t x WHERE n = 1', [1, 6]],
    ["SELECT n FROM (SELECT n FROM t) WHERE input_file_name() LIKE '%.gz'", [3]],
    ['SELECT count(*) FROM t GROUP BY input_file_name() ORDER BY 1', [1, 2]],
    ['SELECT y._metadata.file_name FROM t x JOIN t y ON y.n = x.n + 2', ['c.csv.gz']],
    ['SELECT _metadata.file_path FROM t LIMIT 1', [a.replace('///', '/')]],
    ['SELECT _metadata FROM (SELECT n AS _metadata FROM t) LIMIT 1', [1]],
    ['SELECT input_file_name() FROM range(1)', ['']],
    [
      'SELECT _metadata.file_modification_time FROM t LIMIT 1',
      [new Date(Math.floor(statSync(join(root, 'a b.csv')).mtimeMs))],
    ],
  ])('%s', async (sql, expected) => expect((await run(query(sql))).rows).toEqual(expected));

  test.each([
    ['SELECT input_file_name() FROM t x, t y', 'MULTI_SOURCES_UNSUPPORTED_FOR_EXPRESSION'],
    ['SELECT input_file_name() FROM (FROM t UNION ALL FROM t)', 'UNSUPPORTED_FEATURE'],
  ])('%s is refused', async (sql, code) => expect((await failure(query(sql).collect())).code).toBe(code));

  test('is known to a DataFrame, cached or not', async () => {
    const frame = session.read.load(root).cache();
    expect(await frame.count()).toBe(3);
    expect((await run(frame.select(inputFileName()))).rows).toEqual([a, a, c]);
  });

  test('numbers the rows of Parquet', async () => {
    const frame = session.read.load(tree({ a: await parquetOf('SELECT id * 2 AS n FROM range(9)') }));
    expect((await run(over(session, frame, 'SELECT _metadata.row_index FROM t WHERE n > 12'))).rows).toEqual([7, 8]);
  });
});
