import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { testSession } from '../sql-cases.js';
import { failure, rowsOf, testFolders } from './fixtures.js';
import { fails, fileCases, testFiles } from './text-cases.js';

const session = testSession();
const [fileOf, newFolder] = [testFiles(), testFolders()];
const lines = (...values) => values.map((value) => ({ value }));

fileCases('text')([
  ['lines as they are', '# a,"b\n\n  \t\r\nNULL\r{"é":1', lines('# a,"b', '', '  \t', 'NULL', '{"é":1')],
  ['an empty file', '', []],
  ['UTF-16', Buffer.from('\ufeffé\r\n\r\n', 'utf16le'), lines('é', '')],
  ['gzip', gzipSync('a\nb\n'), lines('a', 'b')],
  ['a schema that renames', 'a\n', [{ line: 'a' }], { schema: 'line string' }],
  ['wholeText', 'a\r\nb\n', lines('a\r\nb\n'), { wholeText: true }],
  ['wholeText of gzip', gzipSync('a\n'.repeat(2e6)), lines('a\n'.repeat(2e6)), { wholeText: true }],
  ['a schema of another type', '1\n', fails('UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE', 'int'), { schema: 'n int' }],
  ['another line end', 'a;b', fails('INVALID_PARAMETER_VALUE', 'lineSep'), { lineSep: ';' }],
]);

test('SQL names the format', async () => {
  const path = fileOf('app.log', 'a,b\n');
  await session.sql(`CREATE TEMPORARY VIEW log USING text OPTIONS (path '${path}')`).collect();
  expect(await rowsOf(session.sql(`SELECT value FROM log UNION ALL FROM text.\`${path}\``))).toEqual([
    ['a,b'],
    ['a,b'],
  ]);
});

test('a string column is written a line to a row, and NULL as an empty line', async () => {
  const path = join(newFolder(), 'out.txt');
  await session.sql(`VALUES ('a,"b'), (NULL), ('é')`).write.text(path);
  await session.sql("VALUES ('more')").write.text(path, { mode: 'append' });
  expect(readFileSync(path, 'utf8')).toBe('a,"b\n\né\nmore\n');
});

test('partitions of compressed parts are appended to, and read back', async () => {
  const path = join(newFolder(), 'out');
  const options = { partitionBy: 'k', compression: 'zstd', mode: 'append' };
  for (const value of ['a', 'b']) await session.sql(`SELECT '${value}' AS v, 1 AS k`).write.text(path, options);
  expect(readdirSync(join(path, 'k=1'))).toEqual(Array(2).fill(expect.stringMatching(/\.txt\.zst$/)));
  expect(await rowsOf(session.read.text(path).orderBy('value'))).toEqual([
    ['a', 1],
    ['b', 1],
  ]);
});

test.each(['1', "'a', 'b'"])('SELECT %s is not written', async (columns) => {
  const error = await failure(session.sql(`SELECT ${columns}`).write.text(join(newFolder(), 'out')));
  expect(error.code).toBe('UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE');
});
