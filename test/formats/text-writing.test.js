import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { testSession } from '../sql-cases.js';
import { failure, testFolders } from './fixtures.js';

const session = testSession();
const newFolder = testFolders();

async function written(format, frame, options) {
  const path = join(newFolder(), `out.${format}`);
  await frame.write[format](path, options);
  return path;
}

const TIMES = "DATE '2024-01-31' d, TIMESTAMP '2024-01-31 10:00:00.000001' t, TIMESTAMP_NTZ '2024-01-31 10:00:00' n";

test.each([
  ['csv', `NULL a, '' b, 'x,"y"' c, ' z' d`, {}, 'a,b,c,d\n,"","x,""y"""," z"\n'],
  [
    'csv',
    "-9223372036854775808 a, 1000000007L b, -0.05D c, 1e10D d, 1.50 e, X'ff' f",
    { header: false },
    '-9223372036854775808,1000000007,-0.05,1.0E10,1.50,/w==\n',
  ],
  ['csv', TIMES, {}, 'd,t,n\n2024-01-31,2024-01-31T10:00:00.000001Z,2024-01-31T10:00:00.000\n'],
  [
    'csv',
    TIMES,
    { dateFormat: 'MMM d, y', timeZone: '+01:00', timestampNTZFormat: 'HH' },
    'd,t,n\n"Jan 31, 2024",2024-01-31T11:00:00.000001+01:00,10\n',
  ],
  ['csv', "array(1, NULL) a, map(1, 'x') m", {}, 'a,m\n"[1,null]","{""1"":""x""}"\n'],
  ['csv', `NULL a, 'x;"' b`, { sep: ';', escape: '\\', nullValue: 'NA', lineSep: '\r\n' }, 'a;b\r\nNA;"x;\\""\r\n'],
  ['csv', '1 a, 2 b', { quoteAll: true }, '"a","b"\n"1","2"\n'],
  ['csv', "'=1+1' `@a`, '-5' b, -5 c", {}, '@a,b,c\n=1+1,-5,-5\n'],
  ['csv', "'=1+1' `@a`, '-5' b, -5 c", { spreadsheet: true }, "\ufeff'@a,b,c\n'=1+1,-5,-5\n"],
  [
    'json',
    `NULL a, '' b, 'é"\\n' c, double('NaN') d, named_struct('x', 1.50) e`,
    {},
    '{"a":null,"b":"","c":"é\\"\\n","d":"NaN","e":{"x":1.50}}\n',
  ],
  ['csv', "' a ' a, '\\t' b", { ignoreLeadingWhiteSpace: true }, 'a,b\n"a ",""\n'],
  ['csv', "' a ' a, 1 b", { ignoreTrailingWhiteSpace: true }, 'a,b\n" a",1\n'],
  ['csv', "1.5 a, DATE '2024-01-31' b", { sep: '.' }, 'a.b\n"1.5".2024-01-31\n'],
  [
    'json',
    `map(array('"'), float('-Infinity')) a, map(1.5, INTERVAL 1 DAY) b, map() c, array(X'', X'00') d`,
    {},
    String.raw`{"a":{"[\"\\\"\"]":"-Infinity"},"b":{"1.5":"INTERVAL '1' DAY"},"c":{},"d":["","AA=="]}`.concat('\n'),
  ],
  ['json', 'NULL a, 1 b', { ignoreNullFields: true }, '{"b":1}\n'],
])('%s: %s with %j', async (format, columns, options, text) => {
  expect(readFileSync(await written(format, session.sql(`SELECT ${columns}`), options), 'utf8')).toBe(text);
});

test('another encoding reads back, and refuses what it cannot hold', async () => {
  for (const encoding of ['UTF-16', 'windows-1251']) {
    const path = await written('csv', session.sql("SELECT 'Москва' a"), { encoding });
    expect(await session.read.csv(path, { encoding }).collect()).toEqual([{ a: 'Москва' }]);
  }
  const error = await failure(written('csv', session.sql("SELECT 'é上' a"), { encoding: 'latin1' }));
  expect(error.message).toContain('上');
});

test('what is written reads back with no options', () => {
  const text = fc
    .array(fc.constantFrom('a', ',', ';', '|', '\t', '"', '\\', ' ', '\n', '\r', '\ufeff'))
    .map((parts) => parts.join(''));
  const columns = { s: text, t: text, n: fc.integer(), x: fc.double().map((x) => x + 0) };
  const types = { s: 'string', t: 'string', n: 'int', x: 'double' };
  const table = fc.shuffledSubarray(Object.keys(columns), { minLength: 1 }).chain((names) => {
    const row = (freq) =>
      fc.record(Object.fromEntries(names.map((name) => [name, fc.option(columns[name], { freq })])));
    const first = Object.fromEntries(names.map((name) => [name, types[name] === 'string' ? 'a' : 1]));
    const schema = names.map((name) => `${name} ${types[name]}`).join();
    return fc.array(fc.oneof(row(1), row(9))).map((rows) => ({ schema, rows: [first, ...rows] }));
  });
  const property = fc.asyncProperty(table, async ({ schema, rows }) => {
    const path = await written('csv', session.fromRows(rows, schema));
    expect(await session.read.csv(path).collect()).toEqual(rows);
  });
  return fc.assert(property, { seed: 3, numRuns: 300 });
});
