// The page decoder, over the layouts that another writer can choose.
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tableToIPC } from 'apache-arrow';
import { Compression, Encoding, Table, WriterPropertiesBuilder, WriterVersion, writeParquet } from 'parquet-wasm/node';
import { describe, expect, test } from 'vitest';
import { readValue } from '#worker/columns/read-value';
import { TaskScope } from '#worker/memory/task-scope';
import {
  CHUNK,
  CHUNK_METADATA,
  CODEC,
  CONVERTED,
  ELEMENT,
  encodeFooter,
  FILE,
  PHYSICAL,
  REPETITION,
  ROW_GROUP,
} from '#worker/storage/formats/parquet/footer';
import { ENCODING } from '#worker/storage/formats/parquet/page-header';
import { parquetReader } from '#worker/storage/formats/parquet/reader';
import { encodeThrift, Struct } from '#worker/storage/formats/parquet/thrift';
import { testSession } from '../sql-cases.js';
import { rowsOf, testFolders } from './fixtures.js';

const session = testSession({ workers: 1, partitions: 1 });
const newFolder = testFolders();

/** NULL never, now and then, in long runs, or always, by the row. */
const sparse = (value, salt) =>
  `IF(CASE id DIV 700 WHEN 0 THEN false WHEN 1 THEN true WHEN 2 THEN id % 200 < 90 ELSE hash(id, ${salt}) % 7 = 0 END, NULL, ${value})`;
const upTo = (most, element) => `transform(array_repeat(0, pmod(hash(id), ${most})), (zero, i) -> ${element})`;

const COLUMNS = [
  'id',
  'hash(id) > 0',
  'tinyint(id % 256 - 128)',
  'smallint(hash(id) % 32768)',
  'int(id DIV 50)',
  'xxhash64(id)',
  'float(id / 8)',
  'id % 9 / 4',
  'CAST(hash(id) % 1000 / 8 AS decimal(7,3))',
  'CAST(xxhash64(id) AS decimal(19,0)) * 1000',
  'CAST(xxhash64(id % 40) AS decimal(38,10))',
  "repeat('é', int(id % 40))",
  'sha1(string(id))',
  upTo(9, 'IF(hash(id, i) % 5 = 0, NULL, hash(id, i) % 600)'),
  upTo(4, `IF(i = 1, NULL, array_repeat(string(id % 11), i))`),
  upTo(5, `IF(i = 2, NULL, named_struct('ok', IF(i = 3, NULL, id % 2 = 0), 'ids', array_repeat(id, i)))`),
  `named_struct('inner', IF(id % 3 = 0, NULL, named_struct('n', id)), 'm', map('a', id, string(id), NULL))`,
  'IF(id % 997 = 0, sequence(1, 3000), array())',
];
const sample = session.sql(
  `SELECT id, ${COLUMNS.map((value, i) => `${sparse(value, i)} AS c${i}`).join(', ')} FROM range(4000)`,
);

async function written(frame, configure) {
  const table = Table.fromIPCStream(tableToIPC(await frame.toArrow()));
  const path = join(newFolder(), 'pages.parquet');
  writeFileSync(path, writeParquet(table, configure(new WriterPropertiesBuilder()).build()));
  return path;
}

/** Visits rows `start .. end` of a file of one row group. */
async function eachBatch(path, start, end, visit) {
  const input = { path, name: path, size: statSync(path).size };
  const file = { ...input, ...(await parquetReader.describe(input, {})) };
  const request = { file, columns: file.schema, filters: [], withLines: false };
  const [whole] = parquetReader.split(request, 1).get(0).stretches;
  const split = { stretches: [{ ...whole, start, end: end ?? whole.end }], skipped: 0 };
  const scope = new TaskScope(0);
  try {
    for (const batch of parquetReader.read(request, split, scope)) visit(batch, file.schema);
  } finally {
    scope.close();
  }
}

/** A column is decoded only for the rows that `wants` names. */
async function decode(path, start = 0, end = undefined, wants = undefined) {
  const rows = [];
  let first = start;
  await eachBatch(path, start, end, (batch, schema) => {
    const chosen = Int32Array.from(Array(batch.length).keys()).filter((row) => wants?.(first + row) ?? true);
    first += batch.length;
    if (chosen.length === 0) return;
    const columns = wants ? schema.map((_, column) => batch.decode(column, chosen)) : batch.columns;
    for (const row of chosen.keys()) rows.push(columns.map((column) => readValue(column, row)));
  });
  return rows;
}

/** Comparing this many rows value by value would take most of the tests' time. */
const asLines = (rows) =>
  rows.map((row) => JSON.stringify(row, (_, value) => (typeof value === 'bigint' ? `${value}n` : value)));

const smallPages = (builder) => builder.setDataPageSizeLimit(200).setWriteBatchSize(37);
const plain = (builder) => builder.setDictionaryEnabled(false).setEncoding(Encoding.PLAIN);
const encoded = (encodings) => (builder) =>
  Object.entries(encodings).reduce(
    (each, [encoding, columns]) =>
      columns.reduce((next, column) => next.setColumnEncoding(column, Encoding[encoding]), each),
    builder.setDictionaryEnabled(false).setDataPageSizeLimit(3000).setWriteBatchSize(301),
  );
const version2 = (builder) => builder.setWriterVersion(WriterVersion.V2);

const LAYOUTS = {
  dictionaries: (builder) => builder,
  plain,
  'small pages': smallPages,
  'dictionaries that overflow': (builder) => smallPages(builder).setDictionaryPageSizeLimit(600),
  'version 2': (builder) => smallPages(version2(builder)).setCompression(Compression.SNAPPY),
  'plain version 2': (builder) => plain(version2(builder)).setCompression(Compression.ZSTD),
  deltas: (builder) => smallPages(version2(builder)).setDictionaryEnabled(false),
  'dictionaries that overflow into deltas': (builder) => smallPages(version2(builder)).setDictionaryPageSizeLimit(600),
  'split streams and delta lengths': encoded({
    BYTE_STREAM_SPLIT: ['c0', 'c3', 'c4', 'c5', 'c6', 'c7', 'c9', 'c10'],
    DELTA_LENGTH_BYTE_ARRAY: ['c11', 'c12'],
  }),
  ...Object.fromEntries(
    ['SNAPPY', 'GZIP', 'BROTLI', 'ZSTD', 'LZ4', 'LZ4_RAW'].map((codec) => [
      codec,
      (builder) => plain(builder).setCompression(Compression[codec]),
    ]),
  ),
};

describe.each(Object.entries(LAYOUTS))('%s', (_, configure) => {
  test('the rows are those that were written', async () => {
    const frame = session.read.parquet(await written(sample, configure));
    expect(await frame.collect({ int64: 'bigint' })).toEqual(await sample.collect({ int64: 'bigint' }));
  });

  test('any stretch of them can be read alone, and so can any choice of rows', async () => {
    const path = await written(sample, configure);
    const rows = await decode(path);
    const lines = asLines(rows);
    expect(rows.length).toBe(4000);
    for (const [start, end] of [
      [1, 2],
      [37, 74],
      [2991, 3003],
      [3999, 4000],
    ])
      expect(await decode(path, start, end)).toEqual(rows.slice(start, end));
    for (const wants of [
      (row) => row % 997 === 0,
      (row) => row % 7 !== 3,
      (row) => row % 900 > 820,
      (row) => row === 3999,
    ])
      expect(asLines(await decode(path, 0, 4000, wants))).toEqual(lines.filter((_, row) => wants(row)));
  });
});

test.each([1, 2, 3, 5, 17, 100, 257, 5000, 70_000])('indices into a dictionary of %i entries', async (entries) => {
  const frame = session.sql(`SELECT int(id * 7919 % ${entries}) AS n FROM range(${2 * entries + 1001})`);
  const decoded = await decode(await written(frame, (builder) => builder));
  expect(decoded).toEqual(await rowsOf(frame));
});

test('a dictionary of one long string does not fill the memory', async () => {
  const frame = session.sql("SELECT repeat('x', 100000) AS text FROM range(1100)");
  const rows = await decode(await written(frame, (builder) => builder));
  expect(rows.filter(([text]) => text.length === 100_000).length).toBe(1100);
});

test('strings keep their dictionary at any depth, and numbers outside lists', async () => {
  const frame =
    session.sql(`SELECT string(id % 3) AS s, id % 3 AS n, string(id) AS unique, array(string(id % 3)) AS names,
    array(id % 3) AS ns, map(string(id % 3), id) AS m FROM range(1000)`);
  await eachBatch(await written(frame, (builder) => builder), 0, 1000, ({ columns: [s, n, unique, names, ns, m] }) => {
    const kinds = [s, n, names.child, m.child.children[0], unique, ns.child].map((column) => column.encoding?.kind);
    expect(kinds).toEqual([...Array(4).fill('dictionary'), undefined, undefined]);
  });
  expect.assertions(1);
});

test('levels may be packed as the first writers did, and decimals may vary in length', async () => {
  const values = [[1], [0xff, 0x38], [0, 0, 0, 0, 0, 0, 0, 0, 0, 0x80]].flatMap((bytes) => [
    bytes.length,
    0,
    0,
    0,
    ...bytes,
  ]);
  const content = Buffer.from([0b1011_0000, ...values]);
  const data = new Struct().setInt32(1, 4).setInt32(2, ENCODING.plain).setInt32(3, ENCODING.bitPacked);
  const header = new Struct().setInt32(1, 0).setInt32(2, content.length).setInt32(3, content.length).setStruct(5, data);
  const page = Buffer.concat([encodeThrift(header), content]);
  const metadata = new Struct()
    .setInt32(CHUNK_METADATA.codec, CODEC.none)
    .setInt64(CHUNK_METADATA.valueCount, 4)
    .setInt64(CHUNK_METADATA.uncompressedSize, page.length)
    .setInt64(CHUNK_METADATA.compressedSize, page.length)
    .setInt64(CHUNK_METADATA.dataOffset, 4);
  const leaf = new Struct()
    .setInt32(ELEMENT.physical, PHYSICAL.bytes)
    .setInt32(ELEMENT.repetition, REPETITION.optional)
    .setBytes(ELEMENT.name, Buffer.from('amount'))
    .setInt32(ELEMENT.converted, CONVERTED.decimal)
    .setInt32(ELEMENT.scale, 2)
    .setInt32(ELEMENT.precision, 4);
  const group = new Struct()
    .setStructs(ROW_GROUP.columns, [new Struct().setStruct(CHUNK.metadata, metadata)])
    .setInt64(ROW_GROUP.rowCount, 4);
  const footer = new Struct()
    .setStructs(FILE.schema, [new Struct().setInt32(ELEMENT.childCount, 1), leaf])
    .setInt64(FILE.rowCount, 4)
    .setStructs(FILE.rowGroups, [group]);
  const path = join(newFolder(), 'old.parquet');
  writeFileSync(path, Buffer.concat([Buffer.from('PAR1'), page, encodeFooter(footer)]));
  expect(await rowsOf(session.read.parquet(path))).toEqual([['0.01'], [null], ['-2.00'], ['1.28']]);
});

test('an index beyond its dictionary is an error', async () => {
  const frame = session.sql('SELECT IF(id < 64, 10, IF(id < 128, 20, 30)) AS n FROM range(192)');
  const path = await written(frame, (builder) => builder);
  const bytes = readFileSync(path);
  // The last of three runs: its length of 64, and the index 2.
  bytes[bytes.indexOf(Buffer.from([0x80, 0x01, 0x02])) + 2] = 3;
  writeFileSync(path, bytes);
  await expect(decode(path)).rejects.toMatchObject({ code: 'FAILED_READ_FILE.CORRUPT' });
});
