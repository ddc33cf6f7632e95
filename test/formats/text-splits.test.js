import fc from 'fast-check';
import { expect, test } from 'vitest';
import { testSession } from '../sql-cases.js';
import { failure, over } from './fixtures.js';
import { testFiles } from './text-cases.js';

const sessions = [2, 7, 23].map((partitions) => testSession({ workers: 2, partitions }));
const whole = testSession();
const fileOf = testFiles();
const holds = (numRuns, ...property) =>
  fc.assert(fc.asyncProperty(...property), { seed: 8, numRuns, endOnFailure: true });

/** Text made of what could mislead a splitter, now and then long enough to span cuts and to need a survey. */
const pieces = (...choices) =>
  fc
    .tuple(fc.array(fc.constantFrom(...choices), { maxLength: 8 }), fc.constantFrom(1, 1, 1, 1, 1, 1, 9, 3000))
    .map(([parts, times]) => parts.join('').repeat(times));

const cell = pieces('"', '""', ',', '\n', '\r\n', '\r', '1,"a"\n', '2,b\n', 'é', '\\', '#', ' ');
const encodings = fc.constantFrom('utf8', 'utf16le');
const encoded = (text, encoding) => Buffer.from(`\ufeff${text}`, encoding);

test('CSV splits exactly, whatever its quoted cells hold', () =>
  holds(
    40,
    fc.array(fc.record({ a: cell, b: cell }), { maxLength: 30 }),
    fc.constantFrom('"', '\\'),
    fc.constantFrom('\n', '\r\n', '\r'),
    encodings,
    async (rows, escaper, lineEnd, encoding) => {
      const quote = (text) => `"${text.replace(escaper === '"' ? /"/g : /["\\]/g, `${escaper}$&`)}"`;
      const written = (text) => (/^[^"][^,\r\n]*$/.test(text) && !/^[,\r\n]/.test(text) ? text : quote(text));
      const text = ['a,b', ...rows.map(({ a, b }) => `${written(a)},${written(b)}`)].join(lineEnd);
      const path = fileOf('data.csv', encoded(text, encoding));
      const options = { sep: ',', escape: escaper, header: true, skipRows: 0, inferSchema: false };
      for (const session of sessions) expect(await session.read.csv(path, options).collect()).toEqual(rows);
    },
  ));

test('even malformed CSV reads the same in any number of partitions', () =>
  holds(
    60,
    fc.array(cell, { maxLength: 40 }),
    fc.boolean(),
    fc.constantFrom('', '#'),
    async (parts, trims, comment) => {
      const path = fileOf('data.csv', `a,b\n${parts.join('')}`);
      const options = {
        sep: ',',
        escape: '"',
        header: true,
        skipRows: 0,
        schema: 'a string, b string',
        mode: 'PERMISSIVE',
      };
      const outcome = (session) =>
        session.read
          .csv(path, { ...options, comment, ignoreLeadingWhiteSpace: trims })
          .collect()
          .catch(({ message }) => message);
      const expected = await outcome(whole);
      for (const session of sessions) expect(await outcome(session)).toEqual(expected);
    },
  ));

test('JSON splits exactly, as lines or as an array', () => {
  const text = pieces('"', '\\', '{', '}', '},{"a":"', ',', ']', '\n', 'é');
  const row = fc.record({ a: text, b: fc.array(fc.record({ c: text }), { maxLength: 3 }) });
  return holds(
    40,
    fc.array(row, { minLength: 1, maxLength: 20 }),
    fc.nat(2),
    encodings,
    async (rows, style, encoding) => {
      const json =
        style === 2 ? rows.map((each) => JSON.stringify(each)).join('\n') : JSON.stringify(rows, null, style);
      const path = fileOf('data.json', encoded(json, encoding));
      for (const session of sessions)
        expect(await session.read.json(path).collect()).toEqual(JSON.parse(JSON.stringify(rows)));
    },
  );
});

test('an error far into a file has its line', async () => {
  const path = fileOf('data.csv', `a,b\r\n${'1,"x\r\né"\r\n'.repeat(300_000)}2\r\n3,y\r\n`);
  for (const session of sessions)
    expect(await failure(session.read.csv(path).count())).toMatchObject({ file: path, line: 600_002, column: 2 });
});

test('a record of megabytes is read, and one past the limit is refused', async () => {
  const long = fileOf('data.csv', `a,b\n1,"${'é\n'.repeat(3e6)}"\n2,x\n`);
  expect((await sessions[1].read.csv(long).collect()).map(({ b }) => b.length)).toEqual([6e6, 1]);
  const unclosed = fileOf('data.csv', `a,b\n1,x\n2,"y\n${'3,z\n'.repeat(9e6)}`);
  const error = await failure(sessions[1].read.csv(unclosed).count());
  expect(error).toMatchObject({ code: 'EXCEED_LIMIT_LENGTH', line: 3, message: expect.stringContaining('quote') });
});

test('thousands of columns are read, and too many are refused', async () => {
  const file = (length) =>
    fileOf('data.csv', `${Array.from({ length }, (_, i) => `c${i}`)}\n${Array(length).fill(7)}\n`);
  expect(await over(whole, whole.read.csv(file(20_000)), 'SELECT c19999 FROM t').collect()).toEqual([{ c19999: 7 }]);
  expect((await failure(whole.read.csv(file(30_000)).count())).code).toBe('EXCEED_LIMIT_LENGTH');
});
