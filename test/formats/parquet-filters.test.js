// Filters that run inside a Parquet scan, against the same filters over the same rows in memory.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tableToIPC } from 'apache-arrow';
import { Compression, Table, WriterPropertiesBuilder, writeParquet } from 'parquet-wasm/node';
import { beforeAll, expect, test } from 'vitest';
import { testSession } from '../sql-cases.js';
import { failure, randomIntegers, rowsOf, testFolders } from './fixtures.js';

const session = testSession({ workers: 1, partitions: 2 });
const newFolder = testFolders();

const SOURCE = `SELECT id, IF(id % 11 = 0, NULL, int(pmod(hash(id), 20))) AS n, IF(id DIV 1000 = 3, NULL, concat('k', id % 7)) AS key,
  IF(id < 2500, string(id % 5), sha1(string(id))) AS text, id % 3 = 0 AS flag, CAST(id / 8 AS decimal(20,3)) AS amount,
  IF(id % 13 = 0, NULL, named_struct('day', int(id DIV 100), 'tags', array_repeat(string(id % 4), int(id % 3)))) AS info,
  IF(id % 17 = 0, NULL, transform(array_repeat(0, int(id % 5)), (zero, i) -> IF(i = 2, NULL, id + i))) AS xs,
  map('a', string(id % 2)) AS m FROM range(6000)`;

const TERMS = [
  'id > 1234',
  'id BETWEEN 2990 AND 3010',
  'id % 499 = 0',
  'id IN (0, 5999)',
  'n < 15',
  'n IS NULL',
  '(n = 3 OR id < 100)',
  "key = 'k2'",
  'key IS NOT NULL',
  "text LIKE '%1%'",
  'flag',
  'amount <= 400.125',
  'info.day >= 41',
  'info.day IS NULL',
  "array_contains(info.tags, '1')",
  'exists(xs, x -> x % 10 = 3)',
  "m['a'] = '0'",
];

beforeAll(async () => {
  const table = Table.fromIPCStream(tableToIPC(await session.sql(SOURCE).toArrow()));
  const properties = new WriterPropertiesBuilder()
    .setMaxRowGroupSize(4000)
    .setDataPageSizeLimit(300)
    .setWriteBatchSize(90)
    .setDictionaryPageSizeLimit(2000)
    .setCompression(Compression.SNAPPY);
  const path = join(newFolder(), 'pages.parquet');
  writeFileSync(path, writeParquet(table, properties.build()));
  session.read.parquet(path).createOrReplaceTempView('stored');
  session.sql(SOURCE).createOrReplaceTempView('computed');
});

const random = randomIntegers(7);
const mixes = Array.from({ length: 25 }, () =>
  Array.from({ length: 2 + random(3) }, () => TERMS[random(TERMS.length)]).join(' AND '),
);

test.each([...TERMS, ...mixes])('WHERE %s', async (condition) => {
  const [stored, computed] = ['stored', 'computed'].map((table) =>
    rowsOf(session.sql(`SELECT count(*), sum(hash(to_json(struct(*)))) FROM ${table} WHERE ${condition}`)),
  );
  expect(await stored).toEqual(await computed);
});

test('a page without a row that passes is not read', async () => {
  const bytesFor = async (condition) =>
    (await session.submit(session.sql(`SELECT text, xs FROM stored WHERE ${condition}`)).result).metrics.bytesRead;
  const idsAlone = await bytesFor('id % 7000 = 6500');
  expect((await bytesFor('id % 7000 = 5000')) - idsAlone).toBeLessThan(
    ((await bytesFor('id % 2 = 0')) - idsAlone) / 10,
  );
});

test("a term is guarded by those before it, and its error is not the file's", async () => {
  const count = (condition) => rowsOf(session.sql(`SELECT count(*) FROM stored WHERE ${condition}`));
  expect(await count('id % 2 = 1 AND flag AND 6 DIV (id % 2) = 6')).toEqual([[1000]]);
  const error = await failure(count('flag AND 6 DIV (id % 2) = 6'));
  expect([error.code, error.file]).toEqual(['DIVIDE_BY_ZERO', undefined]);
});
