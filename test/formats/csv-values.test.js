import fc from 'fast-check';
import { expect, test } from 'vitest';
import { testSession } from '../sql-cases.js';
import { failure, over } from './fixtures.js';
import { testFiles } from './text-cases.js';

const session = testSession();
const fileOf = testFiles();

/** A frame whose column `x` has these cells. */
function column(cells, { sep = ',', ...options } = {}) {
  const lines = cells.map((cell, i) => `${i}${sep}"${cell.replaceAll('"', '""')}"\n`);
  return session.read.csv(fileOf('data.csv', `id${sep}x\n${lines.join('')}`), options);
}

const typed = (type) => ({ schema: `id int, x ${type}` });
const SEMICOLON = { sep: ';' };
const SAME = undefined;

// Each case is the cells, their type, and the values cast to strings.
test.each(
  [
    [['1', '-2', '+3', ' 4 '], 'bigint', ['1', '-2', '3', '4']],
    [['9223372036854775807', '-9223372036854775808'], 'bigint', SAME],
    [['1', '9223372036854775808'], 'decimal(38,0)', SAME],
    [['9007199254740993', '1.5'], 'decimal(38,1)', ['9007199254740993.0', '1.5']],
    [['1.25', '9007199254740993'], 'decimal(38,2)', ['1.25', '9007199254740993.00']],
    [['1', '1'.repeat(39)], 'string', SAME],
    [['1', '00123'], 'string', SAME],
    [['+4915112345678'], 'string', SAME],
    [['192.168.100.200'], 'string', SAME, SEMICOLON],
    [['1', '1.5', '.5', '1e3', '-inf', 'NaN'], 'double', ['1.0', '1.5', '0.5', '1000.0', '-Infinity', 'NaN']],
    [['1e999'], 'string', SAME],
    [['1', 'NULL', 'NA', 'n/a', '#N/A', 'None', '\\N', ''], 'bigint', ['1', ...Array(7).fill(null)]],
    [['NA', 'null'], 'string', SAME],
    [['NA', 'DE'], 'string', SAME],
    [['1,234.5', '12'], 'double', ['1234.5', '12.0']],
    [['1,234', '12'], 'bigint', ['1234', '12']],
    [['1.234'], 'double', SAME],
    [['1.234', '1.234,5', '2\u00a0345,5'], 'double', ['1234.0', '1234.5', '2345.5'], SEMICOLON],
    [['1,234', '0,5'], 'double', ['1.234', '0.5'], SEMICOLON],
    [['1.234.567'], 'bigint', ['1234567'], SEMICOLON],
    [['1.234'], 'bigint', ['1234'], { ...SEMICOLON, decimal: ',' }],
    [['1,234'], 'double', ['1.234'], { locale: 'de-DE' }],
    [['1.5', '1,5'], 'string', SAME, SEMICOLON],
    [['TRUE', 'false', 'True'], 'boolean', ['true', 'false', 'true']],
    [['true', '1'], 'string', SAME],
    [['2024-01-31', '2024/1/31', '31 Jan 2024', 'January 31, 2024'], 'date', Array(4).fill('2024-01-31')],
    [['01/02/2024', '13/02/2024'], 'date', ['2024-02-01', '2024-02-13']],
    [['1/2/2024', '2/13/2024'], 'date', ['2024-01-02', '2024-02-13']],
    [['13/02/2024', '02/13/2024'], 'string', SAME],
    [['2024-02-30'], 'string', SAME],
    [['01.02.2024'], 'date', ['2024-02-01'], { dateFormat: 'dd.MM.yyyy' }],
    [['2024-01-02'], 'date', ['2024-02-01'], { dateFormat: 'yyyy-dd-MM' }],
    [['20240131'], 'date', ['2024-01-31'], { dateFormat: 'yyyyMMdd' }],
    [
      ['2024-01-31', '2024-01-31T10:00:00.5+01:00', '1/31/2024 1:05 PM'],
      'timestamp',
      ['2024-01-31 00:00:00', '2024-01-31 09:00:00.5', '2024-01-31 13:05:00'],
    ],
    [['2024-07-01 12:00:00'], 'timestamp', ['2024-07-01 10:00:00'], { timeZone: 'Europe/Paris' }],
    [['[]', '[1, null]', ' [ -2 ] '], 'array<bigint>', ['[]', '[1, null]', '[-2]']],
    [['[1]', '[1.5]'], 'array<double>', ['[1.0]', '[1.5]']],
    [['[[1],[]]'], 'array<array<bigint>>', ['[[1], []]']],
    [['[1,"a",{"b": 2}]'], 'array<string>', ['[1, a, {"b": 2}]']],
    [[`['a', None, "it's", '\\xe9\\n']`], 'array<string>', ["[a, null, it's, é\n]"]],
    [['[True, None]'], 'array<boolean>', ['[true, null]']],
    [['{"a":1}', "{'b': [nan], 'a': None}"], 'struct<a:bigint,b:array<double>>', ['{1, null}', '{null, [NaN]}']],
    [['[1]', '[see above]'], 'string', SAME],
    [['[1]', '[1,]'], 'string', SAME],
    [['{}', '{1,2}'], 'string', SAME],
    [['['.repeat(5000)], 'string', SAME],
    [['00123', '12.0', '1,234'], 'int', ['123', '12', '1234'], typed('int')],
    [['1.005', '-7'], 'decimal(5,2)', ['1.01', '-7.00'], typed('decimal(5,2)')],
    [['t', 'No', '1'], 'boolean', ['true', 'false', 'true'], typed('boolean')],
    [['{1,2}', '{}', '{NULL, 3}'], 'array<int>', ['[1, 2]', '[]', '[null, 3]'], typed('array<int>')],
    [['{a b,"c,\\"d","NULL",""}'], 'array<string>', ['[a b, c,"d, NULL, ]'], typed('array<string>')],
    [['{{1,2},{3}}'], 'array<array<int>>', ['[[1, 2], [3]]'], typed('array<array<int>>')],
    [
      ['(1,"a ""b""")', '(,)', '{"A":2}'],
      'struct<a:int,b:string>',
      ['{1, a "b"}', '{null, null}', '{2, null}'],
      typed('struct<a:int,b:string>'),
    ],
    [
      ['{"1":2}', '{3: None}', '"4"=>"5"'],
      'map<int,int>',
      ['{1 -> 2}', '{3 -> null}', '{4 -> 5}'],
      typed('map<int,int>'),
    ],
  ].map((each) => [each[0].join(' | ').slice(0, 80), each]),
)('%s', async (_, [cells, type, values = cells, options]) => {
  const rows = await over(
    session,
    column(cells, options),
    'SELECT typeof(x) AS type, string(x) AS text FROM t',
  ).collect();
  expect(rows).toEqual(values.map((text) => ({ type, text })));
});

test.each([
  [['01/01/2024', '01/02/2024'], {}, 'AMBIGUOUS_VALUE', 'dateFormat'],
  [['01/01/2024', '01/02/2024'], { ...typed('date'), mode: 'PERMISSIVE' }, 'AMBIGUOUS_VALUE', 'dateFormat'],
  [['1', '1.234'], SEMICOLON, 'AMBIGUOUS_VALUE', 'option decimal'],
  [['1', '128'], typed('tinyint'), 'MALFORMED_RECORD_IN_PARSING', '"128" cannot be read as tinyint'],
  [['[1]', '[1.5]'], typed('array<int>'), 'MALFORMED_RECORD_IN_PARSING', '"1.5" cannot be read as int'],
  [['1', '1000'], typed('decimal(5,2)'), 'MALFORMED_RECORD_IN_PARSING', 'decimal(5,2)'],
  [['2024-01-01', '45322'], typed('date'), 'MALFORMED_RECORD_IN_PARSING', 'as date'],
])('%j with %j is refused', async (cells, options, code, words) => {
  const error = await failure(column(cells, options).collect());
  expect(error).toMatchObject({ code, line: 3, column: 2, message: expect.stringContaining(words) });
});

test('another column tells the decimal mark', async () => {
  const frame = session.read.csv(fileOf('data.csv', 'a;b\n1.234;0,5\n'));
  expect(await frame.collect()).toEqual([{ a: 1234, b: 0.5 }]);
});

test('doubles and floats are correctly rounded', async () => {
  const digits = fc.tuple(fc.bigInt(1n, 10n ** 21n), fc.integer({ min: -345, max: 280 })).map(([n, e]) => `${n}e${e}`);
  const fraction = fc.tuple(fc.nat(99999), fc.stringMatching(/^\d{1,18}$/)).map((parts) => parts.join('.'));
  const shortest = fc.double({ noNaN: true }).map((x) => x.toExponential());
  const ties = ['9007199254740993e0', '9007199254740995e0', '2.2250738585072011e-308', '1.7976931348623157e308'];
  const cells = [...ties, ...fc.sample(fc.oneof(digits, fraction, shortest), { seed: 1, numRuns: 20_000 })];
  const read = async (type) => (await column(cells, typed(type)).collect()).map(({ x }) => x);
  expect(await read('double')).toEqual(cells.map(Number));
  expect(await read('float')).toEqual(cells.map(Math.fround));
});

test('arrays of integers of every length and width are exact', async () => {
  const integer = fc
    .integer({ min: 1, max: 63 })
    .chain((bits) => fc.bigInt(-(2n ** BigInt(bits)), 2n ** BigInt(bits) - 1n));
  const element = fc.oneof(
    { arbitrary: fc.bigInt(0n, 9999n), weight: 12 },
    { arbitrary: integer, weight: 2 },
    fc.constant(null),
  );
  const arrays = fc.sample(fc.array(element, { maxLength: 70, size: 'max' }), { seed: 2, numRuns: 3000 });
  const cells = arrays.map((array, i) => `[${array.map(String).join(i % 3 ? ',' : ', ')}]`);
  expect((await column(cells).collect({ int64: 'bigint' })).map(({ x }) => x)).toEqual(arrays);
});

test.each(['[01]', '[1,,2]', '[,1]', '[1 2]', '[1,2', '[1]]', '[1-]', '[1,2,]', '[1, ]', '[-]'])(
  '%s is no array',
  async (cell) => {
    const error = await failure(column(['[1]', cell], typed('array<int>')).collect());
    expect(error).toMatchObject({ code: 'MALFORMED_RECORD_IN_PARSING', line: 3 });
  },
);
