import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { col, forall } from 'partwise/functions';
import { describe, expect, test } from 'vitest';
import { testSession } from '../sql-cases.js';
import { failure, over, rowsOf } from './fixtures.js';
import { testFiles } from './text-cases.js';

const session = testSession();
const fileOf = testFiles();

describe('an empty text file', () => {
  test.each([
    ['csv', ''],
    ['json', ''],
    ['json', '[]'],
  ])('%s %j has no schema to infer', async (format, content) => {
    const path = fileOf(`empty.${format}`, content);
    expect((await failure(session.read.load(path).count())).code).toBe('UNABLE_TO_INFER_SCHEMA');
    expect(await session.read.load(path, { schema: 'a int' }).count()).toBe(0);
  });

  test('adds no rows to other files', async () => {
    const folder = dirname(fileOf('a.csv', ''));
    writeFileSync(join(folder, 'b.csv'), 'n\n1\n');
    expect(await session.read.csv(folder).collect()).toEqual([{ n: 1 }]);
  });
});

test.each([
  ['FROM orc.`a`', 'UNSUPPORTED_FEATURE'],
  ["CREATE TEMP VIEW one AS SELECT 1; FROM one WITH (sep = ';')", 'UNSUPPORTED_FEATURE'],
  ["FROM missing WITH (sep = ';')", 'TABLE_OR_VIEW_NOT_FOUND'],
  ["CREATE TEMP VIEW v USING parkett OPTIONS (path 'a')", 'DATA_SOURCE_NOT_FOUND'],
])('%s is refused', async (sql, code) => {
  expect((await failure(session.execute(sql))).code).toBe(code);
});

describe('an option', () => {
  const path = () => fileOf('a.csv', 'n\n1\n');

  test('that is mistyped is refused with the nearest name', async () => {
    await expect(session.read.csv(path(), { heder: false }).count()).rejects.toThrow('Did you mean `header`?');
    await expect(session.sql(`FROM '${path()}' WITH (nulvalue = '?')`).count()).rejects.toThrow('`nullValue`');
    await expect(session.range(1).write.csv(`${path()}.out`, { compresion: 'gzip' })).rejects.toThrow('`compression`');
  });

  test('that is only for a cluster is accepted', async () => {
    const options = { upload: true, mergeSchema: true, samplingRatio: 0.1, 'fs.s3a.fast.upload': true };
    expect(await rowsOf(session.read.csv(path(), options))).toEqual([[1]]);
  });
});

describe('a stray cell', () => {
  const content = 'name,xs,price,note\na,"[1,2]",$5,x\nb,"[3,x]",6,y\nc,[],7,8\nd,[4],8,z\n';
  const messageOf = async (sql, text = content) =>
    (await failure(over(session, session.read.csv(fileOf('a.csv', text)), sql).collect())).message;

  test.each([
    ['SELECT price, forall(xs, x -> x > 0) FROM t', /xs is a string, not array<bigint>, because line 3 .* "\[3,x]"/],
    ['SELECT ys[0] FROM (SELECT xs AS ys FROM t)', /line 3 of .*a\.csv.*schema option/],
    ['SELECT sum(price) FROM t', /price is a string, not bigint, because line 2 .* "\$5"/],
  ])('is named in the error of %s', async (sql, words) => expect(await messageOf(sql)).toMatch(words));

  test('is found past the sample', async () => {
    const text = `id,xs\n${'1,"[1,2,3,4,5,6,7,8]"\n'.repeat(60_000)}2,oops\n`;
    expect(await messageOf('SELECT max(size(xs)) FROM t', text)).toContain('line 60002');
  });

  test('is named for a DataFrame', async () => {
    const frame = session.read.csv(fileOf('a.csv', content)).select(forall(col('xs'), (x) => x.gt(0)));
    await expect(frame.collect()).rejects.toThrow('line 3');
  });

  test('is not blamed for a column of text', async () =>
    expect(await messageOf('SELECT xs, size(note) FROM t')).not.toContain('because'));
});
