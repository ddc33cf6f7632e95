// Each of Spark's options for reading text does what it says, or is refused.
import { describe, expect, test } from 'vitest';
import { testSession } from '../sql-cases.js';
import { over, rowsOf } from './fixtures.js';
import { fails, fileCases, malformed, testFiles } from './text-cases.js';

const [csvCases, jsonCases] = [fileCases('csv'), fileCases('json')];
const sessions = [testSession(), testSession({ workers: 2, partitions: 4 })];
const fileOf = testFiles();

describe('CSV', () =>
  csvCases([
    [
      'only leading spaces',
      'a,b\n x ,1\n',
      [{ a: 'x ', b: 1 }],
      { ignoreLeadingWhiteSpace: true, ignoreTrailingWhiteSpace: false },
    ],
    [
      'only trailing spaces',
      'a,b\n x ,1\n',
      [{ a: ' x', b: 1 }],
      { ignoreLeadingWhiteSpace: false, ignoreTrailingWhiteSpace: true },
    ],
    ['multiLine', 'a,b\n1,"x\ny"\n', malformed('multiLine is false', 2), { multiLine: false }],
    ['maxColumns', 'a,b,c\n', fails('EXCEED_LIMIT_LENGTH', '2 columns'), { maxColumns: 2 }],
    [
      'maxCharsPerColumn',
      'a,b\n"éé",x\nx,abc\n',
      fails('EXCEED_LIMIT_LENGTH', '', { line: 3 }),
      { maxCharsPerColumn: 2 },
    ],
    ['preferDate', 'a\n2024-01-31\n', [{ a: new Date('2024-01-31') }], { preferDate: false }],
    [
      'a pattern for each kind of timestamp',
      'a,b\n2024 01 02,2024 01 02\n',
      [{ a: new Date('2024-01-02'), b: '2024-02-01T00:00:00' }],
      { schema: 'a timestamp, b timestamp_ntz', timestampFormat: 'yyyy MM dd', timestampNTZFormat: 'yyyy dd MM' },
    ],
    ['samplingRatio', 'a\n1\n', fails('INVALID_PARAMETER_VALUE', 'samplingRatio'), { samplingRatio: 0 }],
    ['timeFormat', 'a\n1\n', fails('UNSUPPORTED_FEATURE', 'timeFormat'), { timeFormat: 'HH' }],
    ['no fallback', 'a\n1\n', fails('UNSUPPORTED_FEATURE', 'Fallback'), { enableDateTimeParsingFallback: false }],
  ]));

describe('JSON', () =>
  jsonCases(
    [
      ['allowComments', '// above\n{"a": /* within */ 7} // beside\n', 7],
      ['allowUnquotedFieldNames', '{a:7}', 7],
      ['allowSingleQuotes', "{'a':7}", 7],
      ['allowNumericLeadingZeros', '{"a":007}', 7],
      ['allowNonNumericNumbers', '{"a":NaN}', Number.NaN],
      ['allowBackslashEscapingAnyCharacter', '{"a":"\\q"}', 'q'],
      ['allowUnquotedControlChars', '{"a":"\t"}', '\t'],
    ].flatMap(([option, text, a]) => [
      [option, text, [{ a }], { [option]: true }],
      [`no ${option}`, text, malformed('not valid JSON', 1), { [option]: false }],
    ]),
  ));

describe('the column for corrupt records', () => {
  const rows = (...triples) => triples.map(([a, b, _corrupt_record]) => ({ a, b, _corrupt_record }));
  const schema = 'a int, b int, _corrupt_record string';
  csvCases([
    [
      'CSV',
      'a,b\n1,2\n3\r\n4,5,6,,\n"x\ny",7\n"8"9,0\n',
      rows([1, 2, null], [3, null, '3'], [4, 5, '4,5,6,,'], [null, 7, '"x\ny",7'], [null, null, '"8"9,0']),
      { schema },
    ],
    [
      'a line that ends inside quotes',
      '1,"2\n3,4\n',
      rows([null, null, '1,"2'], [3, 4, null]),
      { schema, multiLine: false },
    ],
    ['another name, without a schema', 'a,b\n1\n', [{ a: 1, b: null, bad: '1' }], { columnNameOfCorruptRecord: 'bad' }],
    ['DROPMALFORMED', '1,2\n3\n', rows([1, 2, null]), { schema, mode: 'DROPMALFORMED' }],
    ['FAILFAST', '1,2\n3\n', malformed('1 cell', 2), { schema, mode: 'FAILFAST' }],
    ['no string', '1\n', fails('INVALID_CORRUPT_RECORD_TYPE'), { schema: 'a int, _corrupt_record int' }],
    ['not in the schema', '1\n', fails('INVALID_PARAMETER_VALUE'), { schema: 'a int', columnNameOfCorruptRecord: 'x' }],
    ['taken by the file', 'x\n1\n', fails('INVALID_PARAMETER_VALUE'), { columnNameOfCorruptRecord: 'x' }],
  ]);
  jsonCases([
    [
      'JSON',
      '{"a":1,\n{"a":2,"b":"x"}\n{"b":3}\n',
      rows([null, null, '{"a":1,'], [2, null, '{"a":2,"b":"x"}'], [null, 3, null]),
      { schema },
    ],
  ]);

  test.each([
    ['csv', '1,"{""x"":1,""y"":2}"\n2,"{""x"":1,""y"":true}"\n'],
    ['json', '{"a":1,"s":{"x":1,"y":2}}\n{"a":2,"s":{"x":1,"y":true}}\n'],
  ])('in %s it shows faults in columns that the query does not use', async (format, content) => {
    const path = fileOf(`data.${format}`, content);
    const options = { schema: 'a int, s struct<x: int, y: int>, _corrupt_record string' };
    const [session] = sessions;
    const select = (sql, more) => rowsOf(over(session, session.read.load(path, { ...options, ...more }), sql));
    expect(await select('SELECT a, s.x FROM t WHERE _corrupt_record IS NULL')).toEqual([[1, 1]]);
    expect(await select('SELECT a FROM t', { mode: 'DROPMALFORMED', columnPruning: false })).toEqual([[1]]);
  });

  test('permissive JSON has it for a query that names it', async () => {
    const [session] = sessions;
    const frame = session.read.json(fileOf('data.json', '{"a":1}\noops\n'), { mode: 'PERMISSIVE' });
    expect(await rowsOf(over(session, frame, 'SELECT _corrupt_record FROM t'))).toEqual([[null], ['oops']]);
  });
});

test('the warning about malformed records has the lines of the first few', async () => {
  const path = fileOf('data.csv', `a,b\n${`${'1,"x\ny"\n'.repeat(5000)}2\n`.repeat(8)}`);
  const places = [1, 2, 3, 4, 5].map((n) => `\n  ${path}, line ${1 + n * 10_001}`);
  for (const session of sessions) {
    const { warnings } = await session.submit(session.read.csv(path, { mode: 'DROPMALFORMED' })).result;
    expect(warnings).toMatchObject([{ count: 8, message: expect.stringContaining(`8.${places.join('')}`) }]);
  }
});
