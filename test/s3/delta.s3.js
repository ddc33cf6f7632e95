import { expect, test } from 'vitest';
import { rowsOf } from '../formats/fixtures.js';
import { testSession } from '../sql-cases.js';
import { FAULTS, onEvery, onFirst } from '../stores/servers.js';
import { testBucket } from './buckets.js';

const { s3, proxy, newPrefix, keysIn } = await testBucket();
const session = testSession({ s3, workers: 2, partitions: 3 });
const append = (path, id) =>
  session.sql(`SELECT ${id} AS id, 'é +/%' AS k, 0 AS n`).write.delta(path, { mode: 'append', partitionBy: 'k' });
const totals = (path) => rowsOf(session.sql(`SELECT count(*), count(DISTINCT id), sum(n), max(k) FROM '${path}'`));

test('racing appends and updates all count, past a checkpoint', async () => {
  const path = newPrefix();
  const change = async (id) => {
    await append(path, id);
    await session.execute(`UPDATE '${path}' SET n = n + 1 WHERE id = ${id}`);
  };
  await Promise.all([1, 2, 3, 4, 5, 6].map(change));
  expect(await totals(path)).toEqual([[6, 6, 6, 'é +/%']]);
  expect(await keysIn(path)).toContain('_delta_log/00000000000000000010.checkpoint.parquet');
  expect(await session.sql(`VACUUM '${path}'`).count()).toBe(0);
});

test('a commit whose reply is lost is made once', async () => {
  const path = newPrefix();
  proxy.fault = onEvery(
    ({ method, url }) => method === 'PUT' && url.endsWith('.json'),
    onFirst(FAULTS['a lost reply']),
  );
  await append(path, 1);
  await append(path, 2);
  expect(await totals(path)).toEqual([[2, 2, 0, 'é +/%']]);
  expect(await session.sql(`DESCRIBE HISTORY '${path}'`).count()).toBe(2);
});
