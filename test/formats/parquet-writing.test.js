import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parseSchema as parseDdl } from '#planner/sql/parse';
import { columnOf } from '#worker/columns/builder';
import {
  CHUNK,
  CHUNK_METADATA,
  ELEMENT,
  FILE,
  metadataOf,
  ROW_GROUP,
  readFooter,
} from '#worker/storage/formats/parquet/footer';
import { ThriftReader } from '#worker/storage/formats/parquet/thrift';
import { createParquetWriter } from '#worker/storage/formats/parquet/writer';
import { MemoryBytes } from '#worker/storage/stores/file-bytes';
import { OutputFile } from '#worker/storage/stores/output-file';
import { testSession } from '../sql-cases.js';
import { failure, over, rowsOf, testFolders } from './fixtures.js';

const session = testSession({ workers: 2, partitions: 3, memoryLimit: '256mb' });
const newFolder = testFolders();

async function written(sql, options) {
  const path = join(newFolder(), 'out.parquet');
  await session.sql(sql).write.save(path, options);
  return path;
}

const footerOf = (path) => readFooter(new MemoryBytes(readFileSync(path)));
const groupsOf = (path) =>
  footerOf(path)
    .structs(FILE.rowGroups)
    .map((group) => group.structs(ROW_GROUP.columns));
const digest = (frame) => rowsOf(over(session, frame, 'SELECT count(*), sum(crc32(to_json(struct(*)))) FROM t'));

const MANY_PAGES = `SELECT id, id % 7 AS few, if(id % 3 = 0, NULL, concat('w', id % 300)) AS word, string(id) AS text,
    if(id < 50000, NULL, id) AS late, if(id % 5 = 0, NULL, transform(sequence(0, id % 6), n ->
      if(n = 2, NULL, named_struct('n', n, 'tags', array_repeat(string(n), int(n)), 'at', map(n, id % 2 = 0))))) AS items
  FROM range(240000)`;

test('chunks of many pages read back, and have a dictionary where values repeat', async () => {
  const path = await written(MANY_PAGES);
  expect(await digest(session.read.load(path))).toEqual(await digest(session.sql(MANY_PAGES)));
  const haveDictionary = groupsOf(path)[0].map((chunk) => metadataOf(chunk).has(CHUNK_METADATA.dictionaryOffset));
  expect(haveDictionary).toEqual([false, true, true, false, false, true, true, true, false]);
});

test('the page index of joined parts names every page', async () => {
  const path = await written('SELECT id, array(id) AS ids FROM range(120000)');
  const bytes = readFileSync(path);
  const structAt = (position) => new ThriftReader(bytes.subarray(position)).struct();
  const groups = groupsOf(path);
  expect(groups).toHaveLength(3);
  for (const [index, [chunk]] of groups.entries()) {
    const pages = structAt(chunk.count(CHUNK.offsetIndex.offset)).structs(1);
    expect(pages.map((page) => page.count(3))).toEqual([0, 16_384, 32_768]);
    expect(pages.map((page) => structAt(page.count(1)).struct(5).count(1))).toEqual([16_384, 16_384, 7232]);
    const least = structAt(chunk.count(CHUNK.columnIndex.offset)).binaries(2);
    expect(least.map((bound) => Buffer.from(bound).readInt32LE())).toEqual(
      pages.map((page) => 40_000 * index + page.count(3)),
    );
  }
});

test.each([
  ['1.5D, double("NaN"), -1D', undefined, undefined],
  ['float("NaN"), 1F', undefined, undefined],
  ['0F, NULL', '00000080', '00000000'],
  ['-0.0F', '00000080', '00000000'],
  ['true, true', '01', '01'],
  ['-1Y, 2Y', 'ffffffff', '02000000'],
  ['-0.01, 2.55', 'ffffffff', 'ff000000'],
  ['cast(-2 AS decimal(19,0)), 256', 'fffffffffffffffffe', '000000000000000100'],
  ["'é', 'z', ''", '', 'c3a9'],
  ["'a' || repeat('é', 40)", `61${'c3a9'.repeat(31)}`, `61${'c3a9'.repeat(30)}c3aa`],
  ["unhex(repeat('ff', 70))", undefined, undefined],
  ['int(NULL)', undefined, undefined],
])('the bounds of %s are %s and %s', async (values, min, max) => {
  const [[chunk]] = groupsOf(await written(`SELECT explode(array(${values})) AS v`));
  const statistics = metadataOf(chunk).struct(CHUNK_METADATA.statistics);
  const bounds = [6, 5].map((id) => statistics.bytes(id) && Buffer.from(statistics.bytes(id)).toString('hex'));
  expect(bounds).toEqual([min, max]);
});

test('parquet.block.size bounds a row group', async () => {
  const path = await written('SELECT id FROM range(0, 100000, 1, 1)', { 'parquet.block.size': 200_000 });
  expect(groupsOf(path).length).toBeGreaterThanOrEqual(3);
});

test('5,000 columns are written within a small budget', async () => {
  const columns = Array.from({ length: 5000 }, (_, index) => `id + ${index} AS c${index}`);
  const path = await written(`SELECT ${columns} FROM range(200)`);
  expect(await rowsOf(session.read.load(path).selectExpr('count(*)', 'sum(c4999 - c1)'))).toEqual([[200, 200 * 4998]]);
  expect(statSync(path).size).toBeLessThan(8e6);
});

test('an integer is not appended to an interval that is stored as one', async () => {
  const path = await written('SELECT INTERVAL 1 YEAR AS v');
  const error = await failure(session.sql('SELECT 1 AS v').write.save(path, { mode: 'append' }));
  expect(error.code).toBe('INCOMPATIBLE_DATA_FOR_TABLE');
});

test("the writer numbers the fields, and reports a file's statistics", () => {
  const schema = parseDdl('s struct<ok: boolean, name: string>, xs array<int>, x double');
  const fieldIds = [
    { id: 1, children: [{ id: 2 }, { id: 3 }] },
    { id: 4, children: [{ id: 5 }] },
  ];
  const output = new OutputFile(join(newFolder(), 'out.parquet'));
  const file = createParquetWriter({ format: 'parquet', schema, options: {}, timeZone: 'UTC', fieldIds }).open(output);
  const write = (...row) => file.write({ length: 1, columns: schema.map(({ type }, i) => columnOf(type, [row[i]])) });
  write([true, 'b'], [1], 1);
  write(null, [], NaN);
  write([false, 'a'], null, null);
  file.finish();
  expect(file.statistics()).toEqual([
    { path: ['s', 'ok'], nullCount: 1, min: false, max: true },
    { path: ['s', 'name'], nullCount: 1, min: 'a', max: 'b' },
    { path: ['x'], nullCount: 1 },
  ]);
  const ids = footerOf(output.path)
    .structs(FILE.schema)
    .map((element) => element.number(ELEMENT.id));
  expect(ids).toEqual([undefined, 1, 2, 3, 4, undefined, 5, undefined]);
});
