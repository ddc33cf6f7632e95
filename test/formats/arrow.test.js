import { statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as arrow from 'apache-arrow';
import { expect, test } from 'vitest';
import { testSession } from '../sql-cases.js';
import { failure, over, rowsOf, testFolders } from './fixtures.js';

const session = testSession({ workers: 2, partitions: 4 });
const newFolder = testFolders();

function fileOf(table, kind = 'file') {
  const path = join(newFolder(), 'table.arrow');
  writeFileSync(path, arrow.tableToIPC(table, kind));
  return path;
}

const column = (type, data, more) => arrow.makeVector(arrow.makeData({ type, data, ...more }));
const counting = (length) => Int32Array.from({ length }, (_, row) => row);

test('one huge batch is split evenly, and keeps its order', async () => {
  const path = fileOf(arrow.tableFromArrays({ n: counting(400_003) }));
  const { table, metrics } = await session.submit(session.read.arrow(path)).result;
  expect(
    table
      .getChild('n')
      .toArray()
      .every((n, row) => n === row),
  ).toBe(true);
  expect(metrics.stages[0].tasks.map(({ rowsRead }) => Math.round(rowsRead / 1000))).toEqual([100, 100, 100, 100]);
});

test('only the buffers of the columns and fields that are used are read', async () => {
  const path = join(newFolder(), 'wide.arrow');
  await session
    .sql("SELECT repeat('x', 100) AS a, named_struct('b', repeat('y', 100), 'n', int(id)) AS s FROM range(10000)")
    .write.arrow(path);
  const { table, metrics } = await session.submit(over(session, session.read.arrow(path), 'SELECT max(s.n) FROM t'))
    .result;
  expect(table.getChildAt(0).get(0)).toBe(9999);
  expect(metrics.bytesRead).toBe(4 * 10_000);
  expect(statSync(path).size).toBeGreaterThan(2_000_000);
});

const CONVERSIONS = [
  ['uint8', column(new arrow.Uint8(), Uint8Array.of(255)), '255'],
  ['uint32', column(new arrow.Uint32(), Uint32Array.of(2 ** 32 - 1)), '4294967295'],
  ['uint64', column(new arrow.Uint64(), BigUint64Array.of(2n ** 64n - 1n)), '18446744073709551615'],
  ['half', column(new arrow.Float16(), Uint16Array.of(0xc100)), '-2.5'],
  ['seconds', column(new arrow.TimestampSecond(), BigInt64Array.of(86_401n)), '1970-01-02 00:00:01'],
  ['nanoseconds', column(new arrow.TimestampNanosecond('UTC'), BigInt64Array.of(-1n)), '1969-12-31 23:59:59.999999'],
  ['date64', column(new arrow.DateMillisecond(), BigInt64Array.of(-86_400_000n)), '1969-12-31'],
  ['dictionary', arrow.vectorFromArray(['é'], new arrow.Dictionary(new arrow.Utf8(), new arrow.Int8())), 'é'],
  ['large text', arrow.vectorFromArray(['é'], new arrow.LargeUtf8()), 'é'],
  [
    'fixed list',
    arrow.vectorFromArray([[1, 2]], new arrow.FixedSizeList(2, new arrow.Field('', new arrow.Int8()))),
    '[1, 2]',
  ],
];

test.each(CONVERSIONS)('%s reads exactly from a file and from memory', async (_, vector, text) => {
  const table = new arrow.Table({ x: vector });
  for (const frame of [session.read.arrow(fileOf(table)), session.fromArrow(table)])
    expect(await rowsOf(over(session, frame, 'SELECT string(x) FROM t'))).toEqual([[text]]);
});

test('a timestamp beyond the range of microseconds is an error', async () => {
  const path = fileOf(new arrow.Table({ at: column(new arrow.TimestampSecond(), BigInt64Array.of(2n ** 60n)) }));
  expect(await failure(session.read.arrow(path).collect())).toMatchObject({ code: 'DATETIME_OVERFLOW', file: path });
});

test('a column without a Spark type fails only the queries that use it', async () => {
  const table = new arrow.Table({
    n: arrow.makeVector(counting(1)),
    noon: column(new arrow.TimeSecond(), Int32Array.of(43_200)),
  });
  const frame = session.read.arrow(fileOf(table));
  expect(await rowsOf(over(session, frame, 'SELECT n FROM t'))).toEqual([[0]]);
  expect((await failure(frame.collect())).message).toMatch(/noon.*time of day/);
});

test('offsets need not start at 0, and what a NULL list covers is never evaluated', async () => {
  const child = arrow.makeData({ type: new arrow.Int32(), data: Int32Array.of(0, 0, 0, 5, 10, 0, 0, 2, 0) });
  const type = new arrow.List(new arrow.Field('item', child.type, true));
  const lists = {
    child,
    length: 3,
    valueOffsets: Int32Array.of(3, 5, 7, 8),
    nullBitmap: Uint8Array.of(0b101),
    nullCount: 1,
  };
  const frame = session.fromArrow(new arrow.Table({ xs: column(type, undefined, lists) }));
  expect(await rowsOf(over(session, frame, 'SELECT transform(xs, x -> 10 / x) FROM t'))).toEqual([
    [[2, 1]],
    [null],
    [[5]],
  ]);
});

test('a dictionary that expands past 2 GB is read a little at a time', async () => {
  const dictionary = arrow.vectorFromArray(['x'.repeat(400_000)], new arrow.Utf8());
  const text = column(new arrow.Dictionary(dictionary.type, new arrow.Int8()), new Int8Array(24_000), { dictionary });
  const frame = session.read.arrow(fileOf(new arrow.Table({ text })));
  expect(await rowsOf(over(session, frame, 'SELECT sum(octet_length(text)) FROM t'))).toEqual([[9_600_000_000]]);
});

test('fromArrow refuses what is not a table', () => {
  expect(() => session.fromArrow([{ a: 1 }])).toThrow(/apache-arrow Table/);
});
