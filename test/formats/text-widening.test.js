import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { testSession } from '../sql-cases.js';
import { failure, over, rowsOf } from './fixtures.js';
import { testFiles } from './text-cases.js';

const sessions = [testSession({ workers: 1 }), testSession({ workers: 2, partitions: 5 })];
const frugal = testSession({ workers: 1, memoryLimit: '256mb' });
const fileOf = testFiles();
const COUNT = 60_000;
const PADDING = 'p'.repeat(20);

/** The last cell lies past the sample. */
const lateCsv = (usual, last) => fileOf('data.csv', `x;pad\n${`${usual};${PADDING}\n`.repeat(COUNT)}${last};last\n`);
const lateJson = (usual, last) => fileOf('data.json', `${`{${usual},"pad":"${PADDING}"}\n`.repeat(COUNT)}{${last}}\n`);

async function expectValues(path, type, usual, last) {
  for (const session of sessions) {
    const frame = over(
      session,
      session.read.load(path),
      'SELECT typeof(x), string(x), count(*) FROM t GROUP BY ALL ORDER BY 3',
    );
    expect(await rowsOf(frame)).toEqual([
      [type, last, 1],
      [type, usual, COUNT],
    ]);
  }
}

test.each([
  ['1', '1.5', 'double', '1.0', '1.5'],
  ['1', '1,5', 'double', '1.0', '1.5'],
  ['1', '007', 'string', '1', '007'],
  ['1', '9223372036854775808', 'decimal(38,0)', '1', '9223372036854775808'],
  ['1.5', '9007199254740993', 'decimal(38,1)', '1.5', '9007199254740993.0'],
  ['1', 'NA', 'bigint', '1', null],
  ['NA', 'DE', 'string', 'NA', 'DE'],
  ['', '7', 'bigint', null, '7'],
  ['true', 'maybe', 'string', 'true', 'maybe'],
  ['2024-01-31', '2024-01-31 10:00:00', 'timestamp', '2024-01-31 00:00:00', '2024-01-31 10:00:00'],
  ['01/02/2024', '13/02/2024', 'date', '2024-02-01', '2024-02-13'],
  ['1.234', '1.234,5', 'double', '1234.0', '1234.5'],
  ['[1]', '[1.5]', 'array<double>', '[1.0]', '[1.5]'],
  ['[]', '[1]', 'array<bigint>', '[]', '[1]'],
  ["{'a':1}", "{'b':2}", 'struct<a:bigint,b:bigint>', '{1, null}', '{null, 2}'],
])('CSV: many of %s and then %s', (usual, last, ...expected) => expectValues(lateCsv(usual, last), ...expected));

test.each([
  ['"x":1', '"x":1.5', 'double', '1.0', '1.5'],
  ['"x":1', '"x":"a"', 'string', '1', 'a'],
  ['"y":1', '"x":2', 'bigint', null, '2'],
  ['"x":null', '"x":[true]', 'array<boolean>', null, '[true]'],
  ['"x":{"a":1}', '"x":{"a":2,"b":3}', 'struct<a:bigint,b:bigint>', '{1, null}', '{2, 3}'],
])('JSON: many of %s and then %s', (usual, last, ...expected) => expectValues(lateJson(usual, last), ...expected));

test.each([
  ['"x":[]', '"x":[{"n":2}]', 'exists(x, e -> e.n > 1)'],
  ['"x":null', '"x":true', 'x'],
  ['"x":{}', '"x":{"n":2}', 'x.n = 2'],
  ['"x":null', '"x":[1]', 'size(x) = 1'],
])('JSON: many of %s and then %s can be tested by %s', async (usual, last, condition) => {
  const [session] = sessions;
  const frame = session.read.json(lateJson(usual, last));
  expect(await rowsOf(over(session, frame, `SELECT count(*) FROM t WHERE ${condition}`))).toEqual([[1]]);
});

test('thousands of sparse keys are read in little memory', async () => {
  const lines = Array.from({ length: 60_000 }, (_, i) => `{"k${(i * 7) % 2000}":${i % 2 ? i : '"x"'}}\n`);
  const frame = frugal.read.json(fileOf('data.json', lines.join('')));
  const counts = Array.from({ length: 2000 }, (_, i) => `count(k${i})`);
  expect(await rowsOf(over(frugal, frame, `SELECT ${counts} FROM t`))).toEqual([counts.map(() => 30)]);
});

test('keys that differ in case stay apart across files', async () => {
  const folder = dirname(fileOf('a.json', '{"t":1,"T":2,"s":{"u":1,"U":2}}'));
  writeFileSync(join(folder, 'b.json'), '{"T":4,"t":3}');
  writeFileSync(join(folder, 'c.json'), '{"T":6,"s":{"U":7}}');
  expect(await sessions[0].read.json(folder).collect()).toEqual([
    { t: 1, T: 2, s: { u: 1, U: 2 } },
    { t: 3, T: 4, s: null },
    { t: null, T: 6, s: { u: null, U: 7 } },
  ]);
});

test('SELECT * has a field that is first seen late', async () => {
  const rows = await sessions[1].read.json(lateJson('"x":1', '"late":2')).collect();
  expect(rows.at(-1)).toEqual({ x: null, pad: null, late: 2 });
});

test('once rows are handed out, the error has the line and a schema that works', async () => {
  const [session] = sessions;
  const path = fileOf('data.csv', `x,none\n${'1,\n'.repeat(3e6)}1.5,\n`);
  const count = async (options) => {
    let rows = 0;
    for await (const batch of session.read.csv(path, options).batches()) rows += batch.numRows;
    return rows;
  };
  const error = await failure(count());
  expect(error).toMatchObject({ code: 'INFERRED_SCHEMA_TOO_NARROW', line: 3e6 + 2, column: 1 });
  expect(error.message).toContain('x double, none string');
  expect(await count({ schema: 'x double, none string' })).toBe(3e6 + 1);
});

test('files with different dialects and types are read as one', async () => {
  const folder = dirname(fileOf('a.csv', 'x,d\n1,2024-01-31\n'));
  writeFileSync(join(folder, 'b.csv'), 'D;X;more\n31.01.2024;1,5;007\n');
  writeFileSync(join(folder, 'c.csv'), '');
  expect(await sessions[0].read.csv(folder).collect()).toEqual([
    { x: 1, d: '2024-01-31', more: null },
    { x: 1.5, d: '2024-01-31', more: '007' },
  ]);
});

test.each([
  ['MALFORMED_RECORDS', 'a,b\n1\n2,3\n4,5,6\n', { mode: 'PERMISSIVE' }, 2],
  ['MALFORMED_RECORDS', 'a,b\nx,y\n2,3\n', { mode: 'DROPMALFORMED', schema: 'a int, b int' }, 1],
  [
    'TRUNCATED_TIMES',
    'a\n2024-01-01 00:00:00.123456789\n2024-01-01 00:00:00.123456000\n2024/01/01 00:00:00.0000001\n',
    {},
    2,
  ],
  ['TOTAL_ROW', 'a,b\nx,1\ny,2\nTotal,3\n', {}, 1],
  ['GUESSED_ENCODING', Buffer.from('a\né\n', 'latin1'), {}, 1],
])('the job reports %s', async (code, content, options, count) => {
  const [session] = sessions;
  const { warnings } = await session.submit(session.read.csv(fileOf('data.csv', content), options)).result;
  expect(warnings).toMatchObject([{ code, count }]);
});
