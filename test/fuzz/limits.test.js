// The limits of docs/reliability.md, at and just past each. Those of single functions and of damaged files are tested
// beside them.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { FORMATS, failure, rowsOf, testFolders } from '../formats/fixtures.js';
import { testSession } from '../sql-cases.js';

const session = testSession({ workers: 1 });
const newFolder = testFolders();

const numbers = (count) => Array.from({ length: count }, (_, i) => i);
const list = (count, item, separator = ', ') => numbers(count).map(item).join(separator);
const nest = (depth, open, inner, close) => open.repeat(depth) + inner + close.repeat(depth);
const rows = async (sql) => rowsOf(session.sql(sql));

function read(name, text) {
  const path = join(newFolder(), name);
  writeFileSync(path, text);
  return rowsOf(session.read.load(path));
}

async function roundTrip(frame, format) {
  const path = join(newFolder(), `a.${format}`);
  await frame.write[format](path);
  return rowsOf(session.read[format](path));
}

const deepArray = (depth) => session.sql(`SELECT ${nest(depth, 'array(', 'id', ')')} AS x FROM range(1)`);
const deepValue = (depth) => JSON.parse(nest(depth, '[', '0', ']'));
const size = async (found) => (await found)[0][0].length;
const width = async (found) => (await found)[0].length;
const MB = 2 ** 20;

test.each([
  ['SQL text', (n) => rows('SELECT 1'.padEnd(n)), 4_000_000, 4_000_001, [[1]], 'FAILED_TO_PARSE_TOO_COMPLEX'],
  [
    'calls',
    (n) => rows(`SELECT ${nest(n, 'abs(', 'id - 1', ')')} FROM range(1)`),
    195,
    201,
    [[1]],
    'FAILED_TO_PARSE_TOO_COMPLEX',
  ],
  [
    'subqueries',
    (n) => rows(nest(n, 'SELECT * FROM (', 'SELECT 1', ')')),
    195,
    201,
    [[1]],
    'FAILED_TO_PARSE_TOO_COMPLEX',
  ],
  [
    'types in an Arrow file',
    (n) => roundTrip(deepArray(n), 'arrow'),
    99,
    101,
    [[deepValue(99)]],
    'EXCEED_LIMIT_LENGTH',
  ],
  [
    'types written as Parquet',
    (n) => roundTrip(deepArray(n), 'parquet'),
    99,
    101,
    [[deepValue(99)]],
    'EXCEED_LIMIT_LENGTH',
  ],
  [
    'nested JSON',
    (n) => read('a.json', `{"a":${nest(n, '[', '0', ']')}}`),
    99,
    101,
    [[deepValue(99)]],
    'MALFORMED_RECORD_IN_PARSING',
  ],
  [
    'CSV columns',
    (n) => width(read('a.csv', `${list(n, (i) => `c${i}`, ',')}\n${numbers(n)}`)),
    20_480,
    20_481,
    20_480,
    'EXCEED_LIMIT_LENGTH',
  ],
  [
    'JSON keys',
    (n) => width(read('a.json', `{${list(n, (i) => `"c${i}":1`)}}`)),
    5000,
    5001,
    5000,
    'EXCEED_LIMIT_LENGTH',
  ],
  [
    'a CSV record',
    (n) => size(read('a.csv', `a,b\n${'x'.repeat(n)},1\n`)),
    32 * MB - 3,
    36 * MB,
    32 * MB - 3,
    'EXCEED_LIMIT_LENGTH',
  ],
  [
    'a JSON record',
    (n) => size(read('a.json', `{"a":"${'x'.repeat(n)}"}\n`)),
    32 * MB - 9,
    36 * MB,
    32 * MB - 9,
    'EXCEED_LIMIT_LENGTH',
  ],
  [
    'an array',
    (n) => rows(`SELECT size(sequence(1, ${n} + id)) FROM range(1)`),
    25e6,
    25e6 + 1,
    [[25e6]],
    'COLLECTION_SIZE_LIMIT_EXCEEDED',
  ],
  [
    'a string',
    (n) => rows(`SELECT octet_length(repeat('a', ${n} + id)) FROM range(1)`),
    256 * MB,
    256 * MB + 1,
    [[256 * MB]],
    'STRING_SIZE_LIMIT_EXCEEDED',
  ],
])('the limit on %s', async (_, run, at, past, expected, code) => {
  expect(await run(at)).toEqual(expected);
  expect((await failure(run(past))).code.split('.')[0]).toBe(code);
});

describe('5,000 columns', () => {
  const wide = session.fromRows(
    [numbers(5000), numbers(5000)],
    list(5000, (i) => `c${i} int`),
  );
  wide.createOrReplaceTempView('wide');

  test.each(FORMATS)('are written and read as %s', async (format) =>
    expect(await roundTrip(wide, format)).toEqual([numbers(5000), numbers(5000)]),
  );

  test('are aggregated', async () =>
    expect(await rows(`SELECT ${list(5000, (i) => `sum(c${i})`)} FROM wide GROUP BY c0`)).toEqual([
      numbers(5000).map((i) => 2 * i),
    ]));
});

describe('a long CASE', () => {
  const mapping = (count, key) => list(count, (i) => `WHEN ${key(i)} THEN 'v${i}'`, ' ');
  const over = async (expression, values) => (await rows(`SELECT ${expression} FROM VALUES ${values} AS t(x)`)).flat();

  test('maps 5,000 constants', async () =>
    expect(await over(`CASE x ${mapping(5000, (i) => i)} ELSE 'other' END`, '0, 4999, 5000, NULL')).toEqual([
      'v0',
      'v4999',
      'other',
      'other',
    ]));

  test('tests 2,000 ranges', async () =>
    expect(await over(`CASE ${mapping(2000, (i) => `x < ${10 * i}`)} END`, '-1, 15, 19989, 19990')).toEqual([
      'v0',
      'v2',
      'v1999',
      null,
    ]));

  test('takes the first branch that matches, also one that gives NULL or is not a constant', async () => {
    const branches = `WHEN x = 1 THEN NULL ${mapping(80, (i) => `x = ${i % 40}`)} WHEN x > 41 THEN string(x) ${mapping(50, (i) => `x = ${i}`)}`;
    expect(await over(`CASE ${branches} ELSE 'other' END`, '1, 2, 41, 45, -1')).toEqual([
      null,
      'v2',
      'v41',
      '45',
      'other',
    ]);
  });

  test.each([
    [(i) => (i === 1 ? "double('NaN')" : `${i}D`), "-0.0D, double('NaN'), 0.5D"],
    [(i) => `${2n ** 53n - 1n + BigInt(i)}`, '9007199254740991, 9007199254740992, 1L'],
    [(i) => `${i}.50`, '0.5, 1.500, 1.501'],
    [(i) => `binary('${i}')`, "x'30', x'31', x''"],
    [(i) => `array(${i}, NULL)`, 'array(0, NULL), array(1, NULL), array(1)'],
  ])('compares as = does: %#', async (key, values) =>
    expect(await over(`CASE x ${mapping(40, key)} END`, values)).toEqual(['v0', 'v1', null]),
  );
});
