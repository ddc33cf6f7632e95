import { createSession } from 'partwise';
import { expect, test } from 'vitest';
import { rowsOf } from '../formats/fixtures.js';
import { FAULTS, onEvery, onFirst } from '../stores/servers.js';
import { testBucket } from './buckets.js';

const { s3, proxy, newPrefix, keysIn } = await testBucket();

async function run(warehouse, script, query = 'SELECT 1') {
  const session = createSession({ s3, warehouse });
  try {
    await session.execute(script);
    return (await rowsOf(session.sql(query))).flat();
  } finally {
    await session.close();
  }
}

test.each(['delta', 'parquet'])(
  'sessions race to make and fill a %s table, and DROP leaves only the catalog',
  async (format) => {
    const warehouse = newPrefix();
    const script = (id) => `CREATE DATABASE IF NOT EXISTS d;
    CREATE TABLE IF NOT EXISTS d.t (id int, k int) USING ${format} PARTITIONED BY (k); INSERT INTO d.t VALUES (${id}, ${id % 2})`;
    await Promise.all([1, 2, 3, 4].map((id) => run(warehouse, script(id))));
    const changes = 'ALTER TABLE d.t RENAME TO u; INSERT OVERWRITE d.u PARTITION (k = 1) SELECT sum(id) FROM d.u';
    expect(await run(warehouse, changes, 'SELECT id FROM d.u ORDER BY id')).toEqual([2, 4, 10]);
    expect(await run(warehouse, 'TRUNCATE TABLE d.u', 'FROM d.u')).toEqual([]);
    await run(warehouse, 'DROP DATABASE d CASCADE');
    expect(await keysIn(warehouse)).toEqual(['_catalog.json']);
  },
);

test('a change to the catalog whose reply is lost is made once', async () => {
  const warehouse = newPrefix();
  proxy.fault = onEvery(
    ({ method, url }) => method === 'PUT' && /(_catalog\.json|_CREATED)$/.test(url),
    onFirst(FAULTS['a lost reply']),
  );
  expect(await run(warehouse, 'CREATE TABLE t AS SELECT 1 AS n', 'FROM t')).toEqual([1]);
  proxy.fault = onEvery(({ method }) => method === 'PUT', onFirst(FAULTS['a lost reply']));
  expect(await run(warehouse, 'ALTER TABLE t RENAME TO u', 'FROM u')).toEqual([1]);
});
