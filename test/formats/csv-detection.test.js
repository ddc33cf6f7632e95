// What is taken for a header, a title, a quote or a number where a file does not say, and what the user is told of it.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { testSession } from '../sql-cases.js';
import { failure, over, rowsOf, testFolders } from './fixtures.js';

const sessions = [testSession(), testSession({ workers: 2, partitions: 3 })];
const newFolder = testFolders();

function folderOf(files) {
  const folder = join(newFolder(), 'data');
  mkdirSync(folder);
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}

/** Each case is `[title, a file or files by name, the table with its names on top, the option that a warning names]`. */
const cases = (list) =>
  test.each(list.map(([title, ...rest]) => [title, rest]))('%s', async (_, [content, expected, option]) => {
    const path = folderOf(typeof content === 'string' ? { 'a.csv': content } : content);
    for (const session of sessions) {
      const frame = session.read.csv(path);
      const { table, warnings } = await session.submit(frame).result;
      const { names } = table.schema;
      const rows = (await frame.collect()).map((row) => names.map((name) => row[name]));
      const lines = [names, ...rows].map((row) => row.map(String).join(' | '));
      expect(lines).toEqual(expected);
      const told = option ? [{ code: 'GUESSED_LAYOUT', message: expect.stringContaining(option) }] : [];
      expect(warnings).toMatchObject(told);
    }
  });

describe('headers of values', () =>
  cases([
    ['years in steps', 'k,1990,2000,2010\na,5,6,8\n', ['k | 1990 | 2000 | 2010', 'a | 5 | 6 | 8']],
    ['falling years', 'k,2023,2022\na,50,60\n', ['k | 2023 | 2022', 'a | 50 | 60']],
    ['any years', 'k,1995,2011,2002\na,5,6,8\n', ['k | 1995 | 2011 | 2002', 'a | 5 | 6 | 8'], 'header'],
    ['one year', 'k,2020\na,1.5\nb,2.5\n', ['k | 2020', 'a | 1.5', 'b | 2.5'], 'header'],
    ['dates', 'k,2024-01-01,2024-02-01\na,5,6\n', ['k | 2024-01-01 | 2024-02-01', 'a | 5 | 6']],
    ['booleans', 'k,true,false\na,5,6\n', ['k | true | false', 'a | 5 | 6']],
    ['months', 'k,1,2,3\na,50,61,44\n', ['k | 1 | 2 | 3', 'a | 50 | 61 | 44'], 'header'],
    ['quoted numbers', 'k,"7","3"\na,5,6\n', ['k | 7 | 3', 'a | 5 | 6']],
    [
      'years above years are data',
      'a,1990,2005\nb,1985,2010\n',
      ['_c0 | _c1 | _c2', 'a | 1990 | 2005', 'b | 1985 | 2010'],
    ],
    [
      'a series above a series is data',
      'a,1,2,3\nb,4,5,6\n',
      ['_c0 | _c1 | _c2 | _c3', 'a | 1 | 2 | 3', 'b | 4 | 5 | 6'],
    ],
    ['two small numbers may be either', 'k,1,2\na,50,61\n', ['_c0 | _c1 | _c2', 'k | 1 | 2', 'a | 50 | 61'], 'header'],
  ]));

describe('first rows of words', () =>
  cases([
    ['a log', 'Mar 1 10:00:00 up\nMar 1 10:00:07 down\n', ['_c0', 'Mar 1 10:00:00 up', 'Mar 1 10:00:07 down']],
    ['addresses', 'ann,a@b.example\nbo,b@b.example\n', ['_c0 | _c1', 'ann | a@b.example', 'bo | b@b.example']],
    ['a NULL above numbers', 'cy,,z\ndi,6,w\n', ['_c0 | _c1 | _c2', 'cy | null | z', 'di | 6 | w'], 'header'],
    ['a name that recurs below', 'ann,Oslo\nbo,Oslo\n', ['ann | Oslo', 'bo | Oslo'], 'header'],
    ["R's row names", '"h","w"\n"1",5,6\n"2",7,8\n', ['_c0 | h | w', '1 | 5 | 6', '2 | 7 | 8']],
    ["R's spaces", '"h" "w"\n"r1" 5 6\n', ['_c0 | h | w', 'r1 | 5 | 6']],
    ["R's one column", '"x"\n"1",5\n', ['_c0 | x', '1 | 5']],
    [
      'row names without quotes',
      'h\tw\nr1\t5\t6\nr2\t7\t8\n',
      ['_c0 | h | w', 'r1 | 5 | 6', 'r2 | 7 | 8'],
      'row names',
    ],
  ]));

describe('the parts of a folder', () =>
  cases([
    ['without headers', { 'p0.csv': 'ann,3\n', 'p1.csv': 'bo,\n' }, ['_c0 | _c1', 'ann | 3', 'bo | null']],
    [
      'of text alone',
      { 'p0.csv': 'a,b\nc,d\n', 'p1.csv': 'e,f\n' },
      ['_c0 | _c1', 'a | b', 'c | d', 'e | f'],
      'header',
    ],
    [
      'with a header in the first',
      { 'p0.csv': 'k,n\na,1\n', 'p1.csv': 'b,2\n' },
      ['k | n', 'a | 1', 'b | 2'],
      'header',
    ],
    [
      'with a header that only one proves',
      { 'p0.csv': 'k,7,3\na,true,false\n', 'p1.csv': 'k,7,3\nb,,\n' },
      ['k | 7 | 3', 'a | true | false', 'b | null | null'],
    ],
    [
      'with other columns',
      { 'p0.csv': 'k,v\na,b\n', 'p1.csv': 'k,w\nc,d\n' },
      ['k | v | w', 'a | b | null', 'c | null | d'],
    ],
  ]));

describe('lines above the table', () => {
  const [TABLE, LINES] = ['day,n\n2024-01-01,2\n', ['day | n', '2024-01-01 | 2']];
  cases([
    ['many comments', '# a "remark\n'.repeat(3000) + TABLE, LINES],
    ['a comment with separators', `# by a, b; c|d, e\n#\n${TABLE}`, LINES],
    ['a comment as wide as the table', `# by me, today\n${TABLE}`, LINES],
    ['the same above text', '# by me, today\nk,v\na,b\n', ['k | v', 'a | b'], 'skipRows'],
    ['a header that is the last comment', '##v=4\n#at\tn\nx\t1\n', ['#at | n', 'x | 1']],
    ['a header that starts as a comment does', '#,k\n1,a\n', ['# | k', '1 | a']],
    ['rows that start so', '#f00,1\n#0f0,2\nnone,3\n', ['_c0 | _c1', '#f00 | 1', '#0f0 | 2', 'none | 3']],
    ['many lines of prose', `${'Some words\n'.repeat(90)}\n${TABLE}`, LINES],
    ['labels and a blank line', `Account:,12345\nOwner:,Ann\n\n${TABLE}`, LINES, 'skipRows'],
    ['labels without colons', `Account,12345\n\n${TABLE}`, LINES, 'skipRows'],
    ['labels right above', 'Report,Sales\na,b,c\n1,2,3\n', ['a | b | c', '1 | 2 | 3'], 'skipRows'],
    ['units below the header', 'w,h\nkg,m\n1,2\n3,4\n', ['w | h', 'kg | m', '1 | 2', '3 | 4'], 'units'],
    ['a second table', 'k,n\na,1\n\nday,m\nb,2\n', ['k | n', 'a | 1', 'day | m', 'b | 2'], 'skipRows'],
  ]);
});

describe('quotes', () => {
  cases([
    ['that would merge rows of a TSV', 'k\tn\n"a\t1\nb"\t2\n', ['k | n', '"a | 1', 'b" | 2'], 'quote'],
    ['around a word of a TSV', 'k\tn\n"Big" day\t1\n', ['k | n', '"Big" day | 1'], 'quote'],
    ['never closed in a TSV', 'k\tn\na\t1\n"b\t2\n', ['k | n', 'a | 1', '"b | 2'], 'quote'],
    ['that do enclose a cell of a TSV', 'k\tn\n"a\nb"\t1\n', ['k | n', 'a\nb | 1']],
  ]);

  test.each(
    [100, 200_000].flatMap((count) => [
      [count, ',', '1,"say \\"hi\\", now"\n', ['say "hi", now']],
      [count, ',', '1,"5\\""\n', ['5"']],
      [count, '\t', '1\t"a\n1\tb\n1\tc"\n', ['"a', 'b', 'c"']],
      [count, '\t', '1\t"Big" day\n', ['"Big" day']],
    ]),
  )('first seen after %i rows of %j: %j', async (count, separator, last, expected) => {
    const path = folderOf({ 'a.csv': `n${separator}k\n${`0${separator}plain\n`.repeat(count)}${last}` });
    for (const session of sessions)
      for (const mode of ['FAILFAST', 'PERMISSIVE']) {
        const frame = over(session, session.read.csv(path, { mode }), 'SELECT k FROM t WHERE n = 1');
        expect((await rowsOf(frame)).flat()).toEqual(expected);
      }
  });

  test('the error for text after a quote offers to turn quoting off', async () => {
    const error = await failure(sessions[0].read.csv(folderOf({ 'a.csv': 'k,n\n"Big" day,1\n' })).collect());
    expect(error.message).toContain("option quote to ''");
  });
});

describe('values that only look like numbers and dates', () =>
  cases([
    ['lists beside points', 'a,b\n"3,10",2.5\n', ['a | b', '3,10 | 2.5']],
    ['the same in a TSV', 'a\tb\n3,10\t2.5\n', ['a | b', '3,10 | 2.5']],
    ['decimal commas between commas', 'a,b\n"3,10",2\n', ['a | b', '3.1 | 2'], 'decimal'],
    ['telephone numbers', 'a;b\n555.123.456;2\n', ['a | b', '555.123.456 | 2']],
    ['thousands beside decimal commas', 'a;b\n555.123.456;2,5\n', ['a | b', '555123456 | 2.5']],
    ['thousands between commas', 'a,b\n1.123.456,2\n', ['a | b', '1.123.456 | 2']],
    ['versions', 'a,b,c\n2.20.1000,1.15.2019,15.1.2019\n', ['a | b | c', '2.20.1000 | 1.15.2019 | 2019-01-15']],
  ]));

test.each(['1, 2', '30, 10, 20', '2024', '1.5, 2.5'])('a pivot on %s is read back', async (values) => {
  const [session] = sessions;
  const rows = `SELECT k, explode(array(${values})) AS v, 2 AS n FROM VALUES ('a'), ('b') t(k)`;
  const pivot = session.sql(`SELECT * FROM (${rows}) PIVOT (sum(n) FOR v IN (${values})) ORDER BY k`);
  const path = join(newFolder(), 'pivot.csv');
  await pivot.write.csv(path);
  expect(await session.read.csv(path).collect()).toEqual(await pivot.collect());
});
