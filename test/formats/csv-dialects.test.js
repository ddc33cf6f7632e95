import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { testSession } from '../sql-cases.js';
import { fails, fileCases, malformed } from './text-cases.js';

const cases = fileCases('csv');
const PLAIN = 'id,name\n1,Zoë\n2,Émile\n';
const ROWS = [
  { id: 1, name: 'Zoë' },
  { id: 2, name: 'Émile' },
];
const texts = (...values) => values.map((name) => ({ name }));
const latin1 = (text) => Buffer.from(text, 'latin1');

describe('one table, saved in many ways', () =>
  cases(
    [
      ['plain', PLAIN],
      ['semicolons', PLAIN.replaceAll(',', ';')],
      ['tabs', PLAIN.replaceAll(',', '\t')],
      ['bars', PLAIN.replaceAll(',', '|')],
      ['a sep= line', `sep=:\r\n${PLAIN.replaceAll(',', ':')}`],
      ['the sep option', PLAIN.replaceAll(',', ' '), { sep: ' ' }],
      ['CRLF', PLAIN.replaceAll('\n', '\r\n')],
      ['CR', PLAIN.replaceAll('\n', '\r')],
      ['no last line end', PLAIN.trimEnd()],
      ['blank lines', `\n${PLAIN.replaceAll('\n', '\n\n  \n')}`],
      ['every cell quoted', PLAIN.replace(/[^,\n]+/g, '"$&"')],
      ['single quotes', PLAIN.replace(/[^,\n]+/g, "'$&'"), { quote: "'" }],
      ['a space after each separator', 'id, name\n1, "Zoë"\n2, Émile\n'],
      ['a space after each separator but before quotes', 'id, name\n1,"Zoë"\n2, Émile\n'],
      ['padded names', ' id ,name \n1,Zoë\n2,Émile\n'],
      ['trailing separators', PLAIN.replaceAll('\n', ',\n')],
      ['trailing separators in the rows only', 'id,name\n1,Zoë,\n2,Émile,,\n'],
      ['rows of separators below', `${PLAIN},\r\n,\r\n`],
      ['a title', `People\n${PLAIN}`],
      ['a title as a spreadsheet saves it', `People,\n,\n${PLAIN}`],
      ['details of the export', `# Exported: 2024-01-01\n# By: me; you\n\n${PLAIN}`],
      ['skipRows', `a,b,"c\n1,2,3\n${PLAIN}`, { skipRows: 2 }],
      ['comments', 'id,name\n#1,"x\n1,Zoë\n# y\n2,Émile\n', { comment: '#' }],
      ['a byte-order mark', `\ufeff${PLAIN}`],
      ['UTF-16', iconv.encode(PLAIN, 'utf-16le', { addBOM: true })],
      ['UTF-16, big end first, with a title', iconv.encode(`Ċ上\r\n${PLAIN}`, 'utf-16be', { addBOM: true })],
      ['UTF-16 without a mark', iconv.encode(PLAIN, 'utf-16le')],
      ['UTF-32', iconv.encode(PLAIN, 'utf-32le', { addBOM: true })],
      ['Windows-1252', latin1(PLAIN)],
      ['one Windows-1252 byte in UTF-8', Buffer.concat([Buffer.from('id,name\n1,Zoë\n'), latin1('2,Émile\n')])],
      ['the encoding option', iconv.encode(PLAIN, 'macintosh'), { encoding: 'macintosh' }],
    ].map(([title, content, options]) => [title, content, ROWS, options]),
  ));

describe('cells', () =>
  cases([
    [
      'quotes',
      'name,n\n"a,""b""\r\nc",1\n5" nail,2\n',
      [
        { name: 'a,"b"\r\nc', n: 1 },
        { name: '5" nail', n: 2 },
      ],
    ],
    ['backslashes, as Spark writes', 'name,n\n"a \\"b\\" \\\\ c\\d",1\n', [{ name: 'a "b" \\ c\\d', n: 1 }]],
    ['a backslash is no escape in RFC 4180', 'name,n\n"C:\\",1\n', [{ name: 'C:\\', n: 1 }]],
    ['no quoting', 'name,n\n"a,1\n', [{ name: '"a', n: 1 }], { quote: '' }],
    ['NULL and the empty string', 'a,b,c,d\n,"", ,x\n', [{ a: null, b: '', c: ' ', d: 'x' }]],
    [
      'nullValue',
      'a,b\n?,1\nx,?\n',
      [
        { a: null, b: 1 },
        { a: 'x', b: null },
      ],
      { nullValue: '?' },
    ],
    [
      'a row of NULLs',
      'a,b\n,\n1,2\n,\n',
      [
        { a: null, b: null },
        { a: 1, b: 2 },
        { a: null, b: null },
      ],
    ],
    [
      'a separator that only cells hold',
      'id,tags\n1,a;b;c\n2,d;e;f\n',
      [
        { id: 1, tags: 'a;b;c' },
        { id: 2, tags: 'd;e;f' },
      ],
    ],
    [
      'Shift_JIS, whose second bytes look like bars',
      iconv.encode('a|b\nポ表|1\n', 'sjis'),
      [{ a: 'ポ表', b: 1 }],
      { encoding: 'Shift_JIS' },
    ],
  ]));

describe('one column', () =>
  cases([
    ['with commas in some rows', 'name\nSmith, John\nBob\n', texts('Smith, John', 'Bob')],
    ['with a comma in every row', 'name\nSmith, John\nDoe, Jane\n', texts('Smith, John', 'Doe, Jane')],
    ['with semicolons', 'name\na;b\nc;d\n', texts('a;b', 'c;d')],
    ['with several bars in every row', 'name\na|b|c\nd|e|f\n', texts('a|b|c', 'd|e|f')],
    ['with decimal commas', 'x\n1,5\n2,25\n', [{ x: 1.5 }, { x: 2.25 }]],
    ['whose blank lines are NULL', 'name\r\na\r\n\r\n""\r\n', texts('a', null, '')],
  ]));

describe('headers', () =>
  cases([
    [
      'none',
      '1,a\n2,b\n',
      [
        { _c0: 1, _c1: 'a' },
        { _c0: 2, _c1: 'b' },
      ],
    ],
    [
      'none, with decimal commas',
      '1,5;2,5\n3,5;4,5\n',
      [
        { _c0: 1.5, _c1: 2.5 },
        { _c0: 3.5, _c1: 4.5 },
      ],
    ],
    ['none, by the option', 'a,b\n', [{ _c0: 'a', _c1: 'b' }], { header: false }],
    ['numbers, by the option', '7,9\n1,2\n', [{ 7: 1, 9: 2 }], { header: true }],
    ['below a sentence', 'List of towns\na,b,c\nx,y,z\n', [{ a: 'x', b: 'y', c: 'z' }]],
    ['years', 'land,2023,2024\nFR,1,2\n', [{ land: 'FR', 2023: 1, 2024: 2 }]],
    ['empty and repeated names', ',a,A,a_2\n1,2,3,4\n', [{ _c0: 1, a: 2, A_3: 3, a_2: 4 }]],
    ['only a header', 'a,b\n', []],
    ['a schema by name', 'B,c,a\n1,2,3\n', [{ a: 3, b: '1', d: null }], { schema: 'a int, b string, d int' }],
    ['a schema that renames', 'a,b\n1,2\n', [{ x: 1, y: 2 }], { schema: 'x int, y int' }],
    ['a schema without a header', 'a,1\n', [{ x: 'a', y: 1 }], { schema: 'x string, y int' }],
    ['a schema and an empty file', '', [], { schema: 'x int' }],
  ]));

describe('faults', () => {
  const BAD = 'a,b\n1,2\n3\n4,5,6\nx,7\n"8"9,0\n10,11\n';
  const schema = 'a int, b int';
  const rows = (...pairs) => pairs.map(([a, b]) => ({ a, b }));
  cases([
    ['too few cells', 'a,b\n"1\n",2\r\n\r3\n', malformed('1 cell', 5, 2)],
    ['too many cells', 'a,b\n1,2\n3,4,5\n', malformed('3 cells', 3, 3)],
    ['a header that is too short', 'a,b\n1,2,3\n', malformed('3 cells', 2, 3)],
    ['text after a quote', 'a,b\n1,"x"y\n', malformed('closes a cell', 2, 2)],
    ['a quote never closed', 'a,b\n1,2\n3,"x\n4,5\n6,7', malformed('never closed', 3, 2)],
    ['a quote never closed in the header', 'a,"b\n1,2\n', malformed('never closed', 1)],
    [
      'a value that the schema refuses',
      'Title\n\na,b\n1,2\n3,1.5\n',
      malformed('"1.5" cannot be read as int', 5, 2),
      { schema },
    ],
    ['the line in UTF-16', iconv.encode('a,b\r\n1,Ċ\r\n2\r\n', 'utf-16', { addBOM: true }), malformed('', 3, 2)],
    [
      'PERMISSIVE',
      BAD,
      rows([1, 2], [3, null], [4, 5], [null, 7], [null, null], [10, 11]),
      { schema, mode: 'permissive' },
    ],
    ['DROPMALFORMED', BAD, rows([1, 2], [10, 11]), { schema, mode: 'DROPMALFORMED' }],
    [
      'another code page',
      iconv.encode('a,b\n1,x\n2,Москва\n', 'cp1251'),
      fails('MALFORMED_CHARACTER_CODING', 'encoding option', { line: 3 }),
    ],
    [
      'not the UTF-8 that was stated',
      latin1(PLAIN),
      fails('MALFORMED_CHARACTER_CODING', 'not utf-8', { line: 2 }),
      { encoding: 'UTF8' },
    ],
    ['binary data', Buffer.from([1, 0, 0, 2, 10, 3]), fails('FAILED_READ_FILE.WRONG_FORMAT')],
    ['an unknown encoding', PLAIN, fails('INVALID_PARAMETER_VALUE', 'encoding'), { encoding: 'klingon' }],
    ['an unknown mode', PLAIN, fails('INVALID_PARAMETER_VALUE', 'FAILFAST'), { mode: 'lax' }],
    ['a long separator', PLAIN, fails('INVALID_PARAMETER_VALUE', 'one ASCII character'), { sep: '||' }],
    ['an option of Spark that is not honoured', PLAIN, fails('UNSUPPORTED_FEATURE', 'emptyValue'), { emptyValue: 'x' }],
  ]);
});

const SPECTRUM = fileURLToPath(new URL('../../../shared/formats/csv/', import.meta.url));
const session = testSession({ workers: 2, partitions: 4 });

test.skipIf(!existsSync(SPECTRUM))('csv-spectrum, where ../shared is present', async () => {
  for (const name of readdirSync(SPECTRUM).filter((each) => each.endsWith('.csv'))) {
    const rows = await session.read.csv(SPECTRUM + name, { inferSchema: false }).collect();
    const answer = readFileSync(SPECTRUM + name.replace(/csv$/, 'json'), 'utf8');
    // Git may have turned the CRLF files into LF ones.
    const hasCr = readFileSync(SPECTRUM + name).includes('\r');
    expect(rows, name).toEqual(JSON.parse(hasCr ? answer : answer.replaceAll('\\r', '')));
  }
});
