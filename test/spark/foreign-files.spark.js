// Files that other tools wrote give the same rows on both back ends, whether Spark reads them or is sent them.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { python } from '../interop/checks.js';
import { expectSame, failureOf, folder, local, resultOf, spark } from './sessions.js';

python('exchange.py', 'write', folder);
const exchanged = readdirSync(folder);
python('odd_parquet.py', join(folder, 'odd'));
const odd = (name) => join(folder, 'odd', name);

test.each(exchanged)('%s', async (name) => {
  const read = (session) => session.read.load(join(folder, name));
  expect(await resultOf(read(spark))).toEqual(await resultOf(read(local)));
});

test.each(readdirSync(odd('alone')))('a column of its own: %s', (name) =>
  expectSame((session) => session.read.parquet(odd(`alone/${name}`))),
);

test('a folder that mixes bigint and double', () => expectSame((session) => session.read.parquet(odd('mixed'))));

test('datetimeRebaseMode', () =>
  expectSame((session) => session.read.parquet(odd('ancient.parquet'), { datetimeRebaseMode: 'legacy' })));

test.each(['time.parquet', 'time-and-nanos.parquet'])(
  'only a query that uses a TIME column fails: %s',
  async (name) => {
    await expectSame((session) => session.read.parquet(odd(name)).drop('at'));
    const error = await failureOf(spark.read.parquet(odd(name)).collect());
    expect(error).toMatchObject({ code: 'UNSUPPORTED_FEATURE', message: expect.stringContaining('time of day') });
  },
);

test('past the limit of an upload, only a query that uses the misread column fails', async () => {
  await expectSame((session) => session.read.parquet(odd('large.parquet')).selectExpr('max(n) AS n'));
  const error = await failureOf(spark.read.parquet(odd('large.parquet')).selectExpr('max(span)').collect());
  expect(error).toMatchObject({ code: 'UNSUPPORTED_FEATURE', message: expect.stringContaining('in nanoseconds') });
});

test('a folder for the empty string', async () => {
  const path = join(folder, 'empty-key');
  await local.sql("FROM VALUES (1, ''), (2, 'a'), (3, NULL) AS t(n, k)").write.parquet(path, { partitionBy: 'k' });
  await expectSame((session) => session.read.parquet(path));
});
