import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { failure, scratch, setUp } from './fixtures.js';

function folders() {
  const path = scratch();
  mkdirSync(path('open'));
  mkdirSync(path('open-not'));
  for (const name of ['open/a.csv', 'open-not/a.csv', 'private.csv']) writeFileSync(path(name), 'n\n1\n');
  symlinkSync(path('private.csv'), path('open/link.csv'));
  return path;
}

test('SQL reads only inside the allowed folders', async () => {
  const path = folders();
  const { values } = setUp({ allowedFolders: [path('open')] });
  expect(await values(`FROM '${path('open/a.csv')}'`)).toEqual([1]);
  for (const name of [
    'private.csv',
    'missing.csv',
    'open/../private.csv',
    'open/link.csv',
    'open-not/a.csv',
    '*.csv',
  ]) {
    expect((await failure(values(`FROM '${path()}/${name}'`))).code, name).toBe('INSUFFICIENT_PERMISSIONS');
  }
});

test('with no folders, SQL reads only the views that the program made', async () => {
  const file = folders()('private.csv');
  const { session, values } = setUp({ allowedFolders: [] });
  session.read.csv(file).createOrReplaceTempView('shown');
  session.sql(`CREATE TEMPORARY VIEW mine USING csv OPTIONS (path '${file}')`);
  expect(await values('FROM shown')).toEqual([1]);
  for (const sql of [
    'FROM mine',
    `FROM csv.\`${file}\``,
    `SELECT (SELECT max(n) FROM '${file}') FROM shown`,
    `DESCRIBE SELECT * FROM '${file}'`,
    `EXPLAIN SELECT * FROM '${file}'`,
    "FROM '-'",
  ]) {
    expect((await failure(values(sql))).code, sql).toBe('INSUFFICIENT_PERMISSIONS');
  }
});
