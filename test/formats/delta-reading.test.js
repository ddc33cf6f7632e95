import { rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createSession } from 'partwise';
import { expect, test } from 'vitest';
import { testSession } from '../sql-cases.js';
import { add, column, commit, logFile, metaData, protocol } from './delta-logs.js';
import { failure, rowsOf, testFolders } from './fixtures.js';

const session = testSession();
const newFolder = testFolders();
const ID = [column('id', 'long')];
const ids = (from, to) => session.sql(`SELECT id FROM range(${from}, ${to})`);
const idsOf = async (frame) => (await rowsOf(frame)).flat();
const remove = ({ add: { path, deletionVector } }) => ({ remove: { path, deletionVector, dataChange: true } });

/** Version 0 has 0 and 1, version 1 adds 2, and version 2 removes the first two. Each comes a day after the last. */
async function history(configuration) {
  const table = newFolder();
  const first = await add(table, 'a b%.parquet', ids(0, 2));
  const commits = [
    [protocol([]), metaData(ID, { configuration }), first],
    [await add(table, 'b.parquet', ids(2, 3))],
    [remove(first)],
  ];
  for (const [version, actions] of commits.entries()) {
    commit(table, version, [{ commitInfo: { inCommitTimestamp: Date.UTC(2001, 0, 1 + version) } }, ...actions]);
    const time = new Date(Date.UTC(2020, 0, 1 + version));
    utimesSync(logFile(table, version), time, time);
  }
  return table;
}

const table = await history();

test.each([
  ["'%'", [2]],
  ['delta.`%`', [2]],
  ['delta.`%` VERSION AS OF 0', [0, 1]],
  ["'%' FOR SYSTEM_VERSION AS OF 1 AS t", [0, 1, 2]],
  ["delta.`%` TIMESTAMP AS OF '2020-01-02 12:00:00Z' t", [0, 1, 2]],
  ["delta.`%` TIMESTAMP AS OF TIMESTAMP '2020-01-03 00:00:00Z'", [2]],
  ['delta.`%` VERSION AS OF 3 - 2 t', [0, 1, 2]],
  ["delta.`%` TIMESTAMP AS OF TIMESTAMP '2020-01-03 00:00:00Z' - INTERVAL 1 SECOND", [0, 1, 2]],
  ['delta.`%` VERSION AS OF 1 EXCEPT SELECT * FROM delta.`%` VERSION AS OF 0', [2]],
])('FROM %s', async (from, expected) => {
  expect(await idsOf(session.sql(`SELECT * FROM ${from.replaceAll('%', table)}`))).toEqual(expected);
});

test.each([
  [{ versionAsOf: 3 }, 'DELTA_VERSION_NOT_FOUND'],
  [{ versionAsOf: -1 }, 'INVALID_TIME_TRAVEL_SPEC'],
  [{ versionAsOf: 1, timestampAsOf: '2020-01-02' }, 'INVALID_TIME_TRAVEL_SPEC'],
  [{ timestampAsOf: 'soon' }, 'INVALID_TIME_TRAVEL_SPEC'],
  [{ timestampAsOf: new Date(0) }, 'DELTA_TIMESTAMP_EARLIER_THAN_COMMIT_RETENTION'],
  [{ timestampAsOf: '2021-01-01' }, 'DELTA_TIMESTAMP_GREATER_THAN_COMMIT'],
  [{ schema: 'id int' }, 'INVALID_PARAMETER_VALUE'],
  [{ version: 1 }, 'INVALID_PARAMETER_VALUE'],
])('the options %j are refused', async (options, code) => {
  expect((await failure(session.read.delta(table, options).collect())).code).toBe(code);
});

test('times in the commits come before those of their files', async () => {
  const timed = await history({ 'delta.enableInCommitTimestamps': 'true' });
  expect(await idsOf(session.read.delta(timed, { timestampAsOf: new Date('2001-01-01T12:00Z') }))).toEqual([0, 1]);
});

test('named as Parquet, the files are read as they lie, with a warning and without time travel', async () => {
  const codes = [];
  expect(await session.read.parquet(table).count({ onWarning: ({ code }) => codes.push(code) })).toBe(3);
  expect(codes).toEqual(['TABLE_READ_AS_FILES']);
  await failure(session.read.parquet(table, { versionAsOf: 0 }).count());
});

test.each([
  ['DELTA_VERSIONS_NOT_CONTIGUOUS', 'version 1', (path) => rmSync(logFile(path, 1))],
  ['DELTA_TRUNCATED_TRANSACTION_LOG', 'version 0', (path) => rmSync(logFile(path, 0))],
  ['DELTA_MISSING_DELTA_TABLE', 'no log', (path) => rmSync(join(path, '_delta_log'), { recursive: true })],
  ['DELTA_STATE_RECOVER_ERROR', 'metaData', (path) => commit(path, 0, [protocol([])])],
  ['DELTA_UNSUPPORTED_FEATURES_FOR_READ', 'catalogManaged', (path) => commit(path, 3, [protocol(['catalogManaged'])])],
  ['FAILED_READ_FILE.CORRUPT', '03.json', (path) => writeFileSync(logFile(path, 3), '{"add":{"pa')],
  ['FAILED_READ_FILE.FILE_NOT_EXIST', 'b.parquet', (path) => rmSync(join(path, 'b.parquet'))],
])('a broken table gives %s', async (code, cause, damage) => {
  const broken = await history();
  damage(broken);
  expect(await failure(session.read.delta(broken).collect())).toMatchObject({
    code,
    message: expect.stringContaining(cause),
  });
});

test('a log cannot lead SQL out of the allowed folders', async () => {
  const clone = newFolder();
  commit(clone, 0, [protocol([]), metaData(ID), { add: { path: join(table, 'b.parquet'), size: 1 } }]);
  expect(await idsOf(session.read.delta(clone))).toEqual([2]);
  const confined = createSession({ allowedFolders: [clone] });
  expect((await failure(confined.sql(`SELECT * FROM '${clone}'`).collect())).code).toBe('INSUFFICIENT_PERMISSIONS');
  await confined.close();
});

test('a V2 checkpoint and its sidecar stand for the commits before, and an incomplete one is passed over', async () => {
  const path = await history();
  const sidecar = "SELECT named_struct('path', 'b.parquet', 'partitionValues', map('a', 'b'), 'size', 1L) AS add";
  await session.sql(sidecar).write.parquet(join(path, '_delta_log', '_sidecars', 's.parquet'));
  commit(path, 1, [protocol(['v2Checkpoint']), metaData(ID), { sidecar: { path: 's.parquet' } }], 'checkpoint.u.json');
  writeFileSync(logFile(path, 2, 'checkpoint.0000000001.0000000002.parquet'), 'half');
  rmSync(logFile(path, 0));
  expect(await idsOf(session.read.delta(path))).toEqual([2]);
});

test('a damaged checkpoint is passed over, as long as the commits before it are there', async () => {
  const path = await history();
  writeFileSync(logFile(path, 1, 'checkpoint.parquet'), 'PAR1 cut short');
  expect(await idsOf(session.read.delta(path))).toEqual([2]);
  rmSync(logFile(path, 0));
  expect((await failure(session.read.delta(path).collect())).message).toContain('01.checkpoint.parquet');
});

test('mapped columns, partition values in the middle, and widened types', async () => {
  const path = newFolder();
  const mapped = (name, type, physical) => column(name, type, { 'delta.columnMapping.physicalName': physical });
  const items = { type: 'array', elementType: { type: 'struct', fields: [mapped('x', 'double', 'c4')] } };
  const fields = [mapped('n', 'long', 'c1'), mapped('day', 'date', 'c2'), mapped('items', items, 'c3')];
  const rows = session.sql("SELECT 1 AS c1, array(named_struct('c4', 2)) AS c3, 9 AS n");
  commit(path, 0, [
    protocol(['columnMapping', 'typeWidening']),
    metaData(fields, { partitionColumns: ['day'], configuration: { 'delta.columnMapping.mode': 'name' } }),
    await add(path, 'a.parquet', rows, { partitionValues: { c2: '2024-02-29' } }),
    await add(path, 'b.parquet', rows, { partitionValues: { c2: '' } }),
  ]);
  expect(await rowsOf(session.read.delta(path))).toEqual([
    [1, '2024-02-29', [{ x: 2 }]],
    [1, null, [{ x: 2 }]],
  ]);
});

test('a column of an unknown type fails only the query that uses it', async () => {
  const path = await history();
  commit(path, 3, [metaData([...ID, column('v', 'tensor')])]);
  expect(await idsOf(session.read.delta(path).select('id'))).toEqual([2]);
  expect((await failure(session.read.delta(path).collect())).message).toContain('tensor');
});

test.each([
  ['long', '5L', 5, 'x = 6'],
  ['long', '9007199254740993', 2 ** 53],
  ['float', '1.1F', 1.1, 'x < 1F'],
  ['decimal(5,2)', '123.45', 123.45, 'x = 123.46'],
  ['date', "DATE '2024-02-29'", '2024-02-29', "x > DATE '2024-02-29'"],
  ['timestamp', "TIMESTAMP '2024-01-01 00:00:00.0009Z'", '2024-01-01T00:00:00.000Z', "x < TIMESTAMP '2023-01-01'"],
  ['string', "'ab😀'", 'ab\ufffd', "x = 'ac'"],
  ['string', "'abc'", 'ab', 'x IS NULL'],
])('the statistics of a %s skip only files that cannot hold %s', async (type, value, bound, excluding) => {
  const path = newFolder();
  const stats = JSON.stringify({
    numRecords: 1,
    minValues: { x: bound },
    maxValues: { x: bound },
    nullCount: { x: 0 },
  });
  const file = await add(path, 'a.parquet', session.sql(`SELECT ${value} AS x`), { stats });
  commit(path, 0, [protocol([]), metaData([column('x', type)]), file]);
  expect(await session.read.delta(path).filter(`x = ${value}`).count()).toBe(1);
  rmSync(join(path, 'a.parquet'));
  if (excluding) expect(await session.read.delta(path).filter(excluding).count()).toBe(0);
});

function z85(bytes) {
  const digits = '0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ.-:+=^!/*?&<>()[]{}@%$#';
  const padded = Buffer.concat([bytes], 4 * Math.ceil(bytes.length / 4));
  const words = Array.from({ length: padded.length / 4 }, (_, i) => padded.readUInt32BE(4 * i));
  return words.flatMap((word) => [4, 3, 2, 1, 0].map((power) => digits[Math.floor(word / 85 ** power) % 85])).join('');
}

test('a deletion vector with an array, a run and a bitmap', async () => {
  const shorts = (...values) => Buffer.from(Uint16Array.from(values).buffer);
  const bytes = Buffer.concat([
    Buffer.from(Uint32Array.of(1681511377, 1, 0, 0, 12347 + (2 << 16)).buffer),
    Buffer.of(0b010),
    shorts(0, 1, 1, 99, 2, 32767),
    shorts(0, 7),
    shorts(1, 10, 99),
    Buffer.alloc(8192, 0b01010101),
  ]);
  const path = newFolder();
  const whole = await add(path, 'a.parquet', ids(0, 200_000));
  const deletionVector = {
    storageType: 'i',
    pathOrInlineDv: z85(bytes),
    sizeInBytes: bytes.length,
    cardinality: 32870,
  };
  commit(path, 0, [protocol(['deletionVectors']), metaData(ID), whole]);
  commit(path, 1, [{ add: { ...whole.add, deletionVector } }, remove(whole)]);
  const deleted = 'id IN (0, 7) OR id BETWEEN 65546 AND 65645 OR (id div 65536 = 2 AND id % 2 = 0)';
  expect(await session.read.delta(path).count()).toBe(200_000 - 32870);
  expect(await session.read.delta(path).filter(deleted).count()).toBe(0);
  // A data file is in the table once, as it was added last.
  commit(path, 2, [whole]);
  expect(await session.read.delta(path).count()).toBe(200_000);
});

test.each([
  [{ add: { path: 'a', size: 1, partitionValues: { day: 7 } } }, 'line 1 lacks a valid add.partitionValues.day'],
  [{ add: { path: 'a', size: 1, deletionVector: {} } }, 'line 1 lacks a valid add.deletionVector.storageType'],
  [{ remove: {} }, 'line 1 lacks a valid remove.path'],
  [protocol('columnMapping'), 'line 1 lacks a valid protocol.readerFeatures'],
  [metaData([column(undefined, 'long')]), 'a schema that cannot be parsed'],
  [metaData([...ID, column('p', 'tensor')], { partitionColumns: ['p'] }), 'the partition column p of the type tensor'],
])('%j is refused with its cause', async (action, cause) => {
  const path = await history();
  commit(path, 3, [action]);
  expect((await failure(session.read.delta(path).collect())).message).toContain(cause);
});
