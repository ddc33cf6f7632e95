import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { createSession } from 'partwise';
import { describe, expect, test } from 'vitest';
import { expandZstdStream } from '#worker/storage/codecs/zstd';
import { testSession } from '../sql-cases.js';
import { FORMATS, failure, listing, over, rowsOf, testFolders } from './fixtures.js';

const session = testSession({ workers: 2, partitions: 3 });
const newFolder = testFolders();

const range = (start, end) => session.sql(`SELECT id FROM range(${start}, ${end})`);
const idsIn = async (path) => (await rowsOf(session.read.load(path))).flat();

describe.each(
  FORMATS.flatMap((format) => [
    [format, `out.${format}`],
    [format, 'out'],
  ]),
)('%s to %s', (format, name) => {
  test('obeys the save modes', async () => {
    const folder = newFolder();
    const path = join(folder, name);
    await range(0, 4).write[format](path);
    expect(statSync(path).isDirectory()).toBe(name === 'out');
    expect((await failure(range(4, 6).write[format](path))).code).toBe('PATH_ALREADY_EXISTS');
    expect(await range(4, 6).write.mode('ignore')[format](path)).toEqual({ rowCount: 0 });
    expect(await idsIn(path)).toEqual([0, 1, 2, 3]);
    await range(4, 7).write.mode('append')[format](path);
    await range(0, 0).write.mode('append')[format](path);
    expect((await idsIn(path)).sort()).toEqual([0, 1, 2, 3, 4, 5, 6]);
    await range(8, 10).write.mode('overwrite')[format](path);
    expect(await idsIn(path)).toEqual([8, 9]);
    expect(readdirSync(folder)).toEqual([name]);
  });

  test('may replace its own input', async () => {
    const path = join(newFolder(), name);
    await range(0, 30_000).write[format](path);
    await over(session, session.read.load(path), 'SELECT id + 1 AS id FROM t').write[format](path, {
      mode: 'overwrite',
    });
    expect(await idsIn(path)).toEqual(Array.from({ length: 30_000 }, (_, row) => row + 1));
  });
});

test.each(FORMATS)('partitionBy writes %s folders that read back, whatever the values', async (format) => {
  const keys = ['a', '', null, 'a/../b', '%41', '.é 東=', '__HIVE_DEFAULT_PARTITION__'];
  const rows = Array.from({ length: 42 }, (_, id) => ({ id, key: keys[id % keys.length], odd: id % 2 }));
  const path = join(newFolder(), 'out');
  await session.fromRows(rows, 'key string, id bigint, odd int').write.partitionBy('key', 'odd')[format](path);
  expect(await over(session, session.read.load(path), 'SELECT * FROM t ORDER BY id').collect()).toEqual(rows);
  expect(readdirSync(path)).toHaveLength(keys.length + 1);
  expect(listing(path)).toEqual(expect.arrayContaining(['_SUCCESS', join('key=a%2F..%2Fb', 'odd=1')]));
});

test.each(['arrow', 'parquet', 'csv'])('a %s file takes no rows of other columns', async (format) => {
  const path = join(newFolder(), `out.${format}`);
  await range(0, 2).write.save(path);
  const error = await failure(session.sql('SELECT 1 AS other').write.save(path, { mode: 'append' }));
  expect([error.code, await idsIn(path)]).toEqual(['INCOMPATIBLE_DATA_FOR_TABLE', [0, 1]]);
});

test('a header whose numbers are not quoted takes more rows', async () => {
  const path = join(newFolder(), 'out.csv');
  writeFileSync(path, 'k,1,2\na,3,4\n');
  await session.sql("SELECT 'b' k, 5 `1`, 6 `2`").write.save(path, { mode: 'append' });
  expect(readFileSync(path, 'utf8')).toBe('k,1,2\na,3,4\nb,5,6\n');
});

test.each(FORMATS)('maxRecordsPerFile cuts %s files, whose names keep the order', async (format) => {
  const [plain, parted] = [newFolder(), newFolder()].map((folder) => join(folder, 'out'));
  const frame = session.sql('SELECT id, id % 2 AS odd FROM range(0, 115, 1, 1)');
  await frame.write[format](plain, { maxRecordsPerFile: 10 });
  await frame.write[format](parted, { maxRecordsPerFile: 29, partitionBy: 'odd' });
  const counts = (folder) =>
    Promise.all(
      listing(folder)
        .filter((name) => name.includes('part-'))
        .map((name) => session.read.load(join(folder, name)).count()),
    );
  expect(await counts(plain)).toEqual([...Array(11).fill(10), 5]);
  expect(await counts(parted)).toEqual([29, 29, 29, 28]);
  expect(await rowsOf(session.read.load(plain))).toEqual(await rowsOf(frame));
});

test.each([
  ['csv', { codec: 'gzip', extension: 'tsv' }, {}, '.tsv.gz'],
  ['json', { compression: 'zstd', header: true, inferSchema: true, encoding: 'UTF-8' }, {}, '.json.zst'],
  ['parquet', { 'parquet.compression': 'GZIP' }, { 'spark.sql.parquet.compression.codec': 'zstd' }, '.gzip.parquet'],
  ['parquet', {}, { 'spark.sql.parquet.compression.codec': 'zstd' }, '.zstd.parquet'],
  ['arrow', {}, { 'spark.sql.files.maxRecordsPerFile': '1' }, '-c0.arrow'],
])('%s parts with %j under %j end in %s', async (format, options, config, ending) => {
  const path = join(newFolder(), 'out');
  const configured = createSession({ workers: 1, config });
  await configured
    .sql('SELECT id FROM range(0, 2, 1, 1)')
    .write[format](path, options)
    .finally(() => configured.close());
  expect(listing(path)[1].slice(-ending.length)).toBe(ending);
});

test.each([
  ['out.csv', 'maxRecordsPerFile', 5],
  ['out.csv/', 'maxRecordsPerFile', 'many'],
  ['out.csv', 'decimal', ','],
  ['out.csv', 'locale', 'de-DE'],
  ['out.csv', 'escapeQuotes', false],
  ['out.csv/', 'extension', '../x'],
  ['out.json', 'sep', ';'],
  ['out.json', 'writeNonAsciiCharacterAsCodePoint', true],
  ['out.arrow', 'dateFormat', 'y'],
  ['out.parquet', 'nullValue', 'NA'],
  ['out.parquet', 'parquet.encryption.footer.key', 'k'],
])('%s refuses %s = %j by name', async (name, option, value) => {
  const { code, message } = await failure(range(0, 2).write.save(join(newFolder(), name), { [option]: value }));
  expect([code, message.includes(`The option ${option} `)]).toEqual(['INVALID_PARAMETER_VALUE', true]);
});

test.each(['out.csv.zst', 'out.jsonl.zst'])('%s is made of ZSTD frames, and can be appended to', async (name) => {
  const path = join(newFolder(), name);
  await range(0, 3).write.save(path);
  await range(3, 200_000).write.save(path, { mode: 'append' });
  let text = '';
  for await (const chunk of expandZstdStream([readFileSync(path)])) text += Buffer.from(chunk);
  expect(text.match(/\d+/g).map(Number)).toEqual([...Array(200_000).keys()]);
});

test('the ending chooses tabs and gzip', async () => {
  const path = join(newFolder(), 'out.tsv.gz');
  await session.sql('SELECT id, -id AS minus FROM range(1, 4)').write.save(path);
  expect(String(gunzipSync(readFileSync(path)))).toBe('id\tminus\n1\t-1\n2\t-2\n3\t-3\n');
});

test('replacing a file keeps its permissions, and a link to it', async () => {
  const [file, link] = ['file.arrow', 'link.arrow'].map((name) => join(newFolder(), name));
  writeFileSync(file, 'old');
  chmodSync(file, 0o600);
  symlinkSync(file, link);
  await range(0, 2).write.arrow(link, { mode: 'overwrite' });
  expect([lstatSync(link).isSymbolicLink(), statSync(file).mode & 0o777, await idsIn(file)]).toEqual([
    true,
    0o600,
    [0, 1],
  ]);
});

test.each([
  ['1 AS a', 'out.txt', {}, 'INVALID_OUTPUT_PATH'],
  ['1 AS a', 'out.arrow', { mode: 'merge' }, 'INVALID_SAVE_MODE'],
  ['1 AS a', 'out.parquet', { compression: 'lzo' }, 'CODEC_NOT_AVAILABLE'],
  ['1 AS a, 2 AS a', 'out.parquet', {}, 'COLUMN_ALREADY_EXISTS'],
  ['make_interval(1) AS a', 'out.parquet', {}, 'UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE'],
  ['1 AS a', 'out.arrow', { partitionBy: 'a' }, 'ALL_PARTITION_COLUMNS_NOT_ALLOWED'],
  ['1 AS a', 'out.arrow', { partitionBy: 'b' }, 'PARTITION_COLUMN_NOT_FOUND_IN_SCHEMA'],
  ['1 AS a, array(1) AS b', 'out.arrow', { partitionBy: 'b' }, 'INVALID_PARTITION_COLUMN_DATA_TYPE'],
  ["1 AS a, repeat('x', 300) AS b", 'out.arrow', { partitionBy: 'b' }, 'TASK_WRITE_FAILED'],
  [
    '1 AS a, 2 AS b',
    'out.arrow',
    { partitionBy: 'b', mode: 'overwrite', partitionOverwriteMode: 'dynamik' },
    'INVALID_PARAMETER_VALUE',
  ],
])('SELECT %s to %s with %j is refused, and leaves nothing', async (columns, name, options, code) => {
  const folder = newFolder();
  const error = await failure(session.sql(`SELECT ${columns}`).write.save(join(folder, 'new/folders', name), options));
  expect([error.code, listing(folder)]).toEqual([code, []]);
});
