import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { testSession } from '../sql-cases.js';
import { fails, fileCases, malformed, testFiles } from './text-cases.js';

const session = testSession();
const fileOf = testFiles();
const cases = fileCases('json');
const ROWS = [
  { id: 1, name: 'é}"{\\' },
  { id: 2, name: '😀' },
];
const MANY = Object.fromEntries(Array.from({ length: 600 }, (_, i) => [`k${i}`, i]));
const LINES = ROWS.map((row) => `${JSON.stringify(row)}\n`).join('');

describe('one table, saved in many ways', () =>
  cases(
    [
      ['lines', LINES],
      ['CRLF, blank lines and no last line end', ` ${LINES.replace('\n', ' \r\n\r\n').trimEnd()}`],
      ['an array', JSON.stringify(ROWS)],
      ['an indented array', JSON.stringify(ROWS, null, 2)],
      ['indented objects', ROWS.map((row) => JSON.stringify(row, null, 2)).join('\n')],
      ['objects back to back', LINES.replaceAll('\n', '')],
      ['lines that end in commas', LINES.replace('\n', ',\n')],
      ['a line end inside the first object', LINES.replace(',', '\n,')],
      ['escapes', LINES.replace('é', '\\u00e9').replace('😀', '\\ud83d\\ude00').replace('id', '\\u0069d')],
      ['a byte-order mark', `\ufeff${JSON.stringify(ROWS)}`],
      ['UTF-16', Buffer.from(`\ufeff${JSON.stringify(ROWS)}`, 'utf16le')],
      ['a schema in another letter case', LINES.replace('"id"', '"x":[{}],"ID"'), { schema: 'id int, name string' }],
    ].map(([title, content, options]) => [title, content, ROWS, options]),
  ));

describe('values', () =>
  cases([
    [
      'missing and reordered keys',
      '{"a":1}\n{"b":[true],"a":null}\n{}',
      [
        { a: 1, b: null },
        { a: null, b: [true] },
        { a: null, b: null },
      ],
    ],
    ['integers beyond bigint', '{"a":18446744073709551615}', [{ a: '18446744073709551615' }]],
    [
      'mixed kinds stay as written',
      '{"a":1.50}\n{"a":"x"}\n{"a":[1, 2]}',
      [{ a: '1.50' }, { a: 'x' }, { a: '[1, 2]' }],
    ],
    [
      'NULL, the empty string and empty containers',
      '{"a":null,"b":"","c":[],"d":{}}',
      [{ a: null, b: '', c: [], d: '{}' }],
    ],
    ['the last of a repeated key', '{"a":1,"a":2}', [{ a: 2 }]],
    ['what Python writes for NaN', '{"a":NaN}\n{"a":-Infinity}', [{ a: Number.NaN }, { a: -Infinity }]],
    [
      'dates and maps by a schema',
      '{"d":"2024-01-31","m":{"k":1}}',
      [{ d: '2024-01-31', m: new Map([['k', 1]]) }],
      { schema: 'd date, m map<string,int>' },
    ],
    ...[2, 5000].map((length) => [
      `a document with ${length} elements, one to a line`,
      `{"type":"x","all":[${Array(length).fill('{"id":1}').join(',\n')}]}`,
      [{ type: 'x', all: Array(length).fill({ id: 1 }) }],
    ]),
    [
      'keys that differ in case',
      '{"t":1}\n{"T":2}',
      [
        { t: 1, T: null },
        { t: null, T: 2 },
      ],
    ],
    [
      'objects of many keys and mixed values are structs',
      JSON.stringify({ r: { ...MANY, s: 'x' } }),
      [{ r: { ...MANY, s: 'x' } }],
    ],
    [
      'also when the other value comes later',
      `${JSON.stringify({ r: MANY })}\n{"r":{"k0":"x"}}`,
      [
        { r: { ...MANY, k0: '0' } },
        { r: { ...Object.fromEntries(Object.keys(MANY).map((key) => [key, null])), k0: 'x' } },
      ],
    ],
    [
      'objects with ever new keys are maps',
      Array.from({ length: 600 }, (_, i) => `{"m":{"k${i}":${i}}}\n`).join(''),
      Array.from({ length: 600 }, (_, i) => ({ m: new Map([[`k${i}`, i]]) })),
    ],
  ]));

describe('faults', () => {
  const BAD = '{"a":1}\n{"a":\n{"a":"x"}\n7\n{"a":2}\n';
  const schema = 'a int';
  cases([
    ['bad syntax', '{"a":1}\n{"a":1,}\n', malformed('expected a name', 2, 8)],
    [
      'bad syntax in a field that is not read',
      '{"a":1}\n{"a":1,"b":tru}\n',
      malformed('expected a value', 2, 12),
      { schema },
    ],
    ['bad syntax in an indented array', '[\n {"a":1},\n {\n  "a":x\n }\n]', malformed('', 4, 7)],
    ['two records on a line', '{"a":1}{"a":2}\n', malformed('the end of the value', 1, 8), { multiLine: false }],
    ['the same far down', `${'{"a":1}\n'.repeat(999)}{"a":1}{"a":2}`, malformed('multiLine', 1000, 8)],
    ['a first line that is cut short', '{"a":[\n{"a":1}\n{"a":2}\n', [{ a: 1 }, { a: 2 }], { mode: 'DROPMALFORMED' }],
    ['a record that is no object', '{"a":1}\n[1]\n', malformed('must be an object', 2)],
    ['an array that is cut short', '[{"a":1},{"a":2}', fails('FAILED_READ_FILE.CORRUPT', 'never closed')],
    ['an object that is cut short', '[{"a":1},\n{"a":[2]', malformed('never closed', 2)],
    ['deep nesting', `{"a":${'['.repeat(100_000)}}`, malformed('100 levels', 1)],
    ['a value that the schema refuses', '{"a":1}\n{"a":1.5}', malformed('"1.5" cannot be read as int', 2), { schema }],
    ['PERMISSIVE', BAD, [1, null, null, null, 2].map((a) => ({ a })), { schema, mode: 'PERMISSIVE' }],
    ['DROPMALFORMED', BAD, [{ a: 1 }, { a: 2 }], { schema, mode: 'DROPMALFORMED' }],
    ['DROPMALFORMED with inferred types', BAD, [{ a: '1' }, { a: 'x' }, { a: '2' }], { mode: 'DROPMALFORMED' }],
  ]);
});

describe('arrays of integers', () => {
  const long = Array.from({ length: 70 }, (_, i) => (i % 23 === 22 ? -(10 ** 12) : i * i));
  const faults = ['[01]', '[1,,2]', '[,1]', '[1 2]', '[1-]', '[1,2,]', '[1, ]', '[-]', `[${'123,'.repeat(16)}]`];
  const [used, unused] = [{ schema: 'xs array<bigint>' }, { schema: 'id int' }];
  cases([
    [
      'of any length',
      `{"xs":[${long}]}\n{"xs":[ ${long.join(', ')} ]}\n{"xs":[ ]}`,
      [long, long, []].map((xs) => ({ xs })),
    ],
    ['of many digits, unused', `{"xs":[${'9'.repeat(40)},0.${'1'.repeat(16)}e3],"id":1}`, [{ id: 1 }], unused],
    ...faults.flatMap((text) => [
      [text, `{"xs":[1]}\n{"xs":${text}}`, malformed('', 2), used],
      [`${text}, unused`, `{"xs":[1]}\n{"xs":${text}}`, malformed('', 2), unused],
    ]),
  ]);
});

test('a field that is not read spoils its record exactly when JSON.parse would refuse it', async () => {
  const edit = fc.tuple(fc.nat(), fc.nat(1), fc.constantFrom('', ' ', ...'{}[]",:.-+e01'));
  const texts = fc
    .sample(fc.tuple(fc.jsonValue({ maxDepth: 4 }), fc.nat(1), fc.array(edit, { maxLength: 2 })), {
      seed: 3,
      numRuns: 8000,
    })
    .map(([value, indent, edits]) =>
      edits.reduce(
        (text, [at, cut, added]) => text.slice(0, at % text.length) + added + text.slice((at % text.length) + cut),
        JSON.stringify(value, null, indent).replaceAll('\n', '').replaceAll('\\', '').padEnd(3),
      ),
    );
  const lines = texts.map((text, id) => `{"x":${text},"id":${id}}`);
  const valid = lines.flatMap((line) => {
    try {
      return [{ id: JSON.parse(line).id }];
    } catch {
      return [];
    }
  });
  const options = { schema: 'id int', mode: 'DROPMALFORMED', multiLine: false };
  expect(await session.read.json(fileOf('data.json', lines.join('\n')), options).collect()).toEqual(valid);
  expect(valid.length).toBeGreaterThan(2000);
});
