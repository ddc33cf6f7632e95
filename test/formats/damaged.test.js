import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import * as arrow from 'apache-arrow';
import { PartwiseError } from 'partwise';
import { describe, expect, test } from 'vitest';
import { testSession } from '../sql-cases.js';
import { failure, randomIntegers, rowsOf, testFolders } from './fixtures.js';

const session = testSession();
const newFolder = testFolders();

const sample = session.sql(`SELECT id, concat('name ', id % 7) AS name, IF(id % 3 = 0, NULL, array(id, NULL, 2)) AS xs,
  map('k', named_struct('ok', id > 9, 'price', id / 4)) AS m FROM range(60)`);

async function written(name, options) {
  const path = join(newFolder(), name);
  await sample.write.save(path, options);
  return readFileSync(path);
}

function fileOf(name, bytes) {
  const path = join(newFolder(), name);
  writeFileSync(path, bytes);
  return path;
}

/** An Arrow file of one int column, whose values are the given LZ4 block, said to expand to `size` bytes. */
function lz4File(block, size = 4096) {
  const frame = [0x04, 0x22, 0x4d, 0x18, 0x60, 0x40, 0x82, block.length, 0, 0, 0, ...block, 0, 0, 0, 0];
  arrow.compressionRegistry.set(arrow.CompressionType.LZ4_FRAME, { encode: () => Uint8Array.from(frame) });
  const table = arrow.tableFromArrays({ n: new Int32Array(1024) });
  const bytes = Buffer.from(arrow.tableToIPC(table, 'file', arrow.CompressionType.LZ4_FRAME));
  bytes.writeBigInt64LE(BigInt(size), bytes.lastIndexOf(Buffer.from(frame)) - 8);
  return fileOf('lz4.arrow', bytes);
}

/** Four literal bytes, a match of 4,088 at `distance`, and four more literals. */
const sevens = (distance) => [0x4f, 7, 0, 0, 0, distance, 0, ...Array(15).fill(255), 244, 0x40, 7, 0, 0, 0];

describe.each([
  ['a.arrow', () => written('a.arrow')],
  ['a.arrows', async () => arrow.tableToIPC(await sample.toArrow(), 'stream')],
  ['plain.parquet', () => written('a.parquet', { compression: 'none' })],
  ['snappy.parquet', () => written('a.parquet')],
])('%s', (name, make) => {
  test('cut short, it is an error that names the file', async () => {
    const bytes = await make();
    // A stream may rightly end between two messages, which is always at a multiple of 8.
    for (const size of [0, 3, 9, ...Array.from({ length: 30 }, (_, i) => Math.floor((bytes.length * i) / 31) | 1)]) {
      const path = fileOf(name, bytes.subarray(0, size));
      const error = await failure(session.read.load(path).collect());
      expect([size, error.code, error.file]).toEqual([size, 'FAILED_READ_FILE.CORRUPT', path]);
    }
  });

  test('with bytes changed at random, it gives rows or an error that names the file', async () => {
    const bytes = await make();
    const random = randomIntegers(1);
    let refused = 0;
    for (let round = 0; round < Number(process.env.PARTWISE_FUZZ_ROUNDS ?? 300); round++) {
      const changed = Uint8Array.from(bytes);
      for (let count = 1 + random(3); count > 0; count--)
        changed[random(bytes.length)] = [0, 127, 255, random(256)][random(4)];
      const path = fileOf(name, changed);
      const error = await session.read
        .load(path)
        .toArrow()
        .then(
          () => undefined,
          (thrown) => thrown,
        );
      // A changed type may be one that no query can use.
      if (!error || error.code === 'UNSUPPORTED_DATATYPE') continue;
      expect(error).toBeInstanceOf(PartwiseError);
      expect([error.file, error.code], error.stack).toEqual([path, expect.not.stringMatching(/INTERNAL|NO_HINT/)]);
      refused++;
    }
    expect(refused).toBeGreaterThan(50);
  });
});

test('an LZ4 match may overlap itself', async () => {
  expect((await rowsOf(session.read.arrow(lz4File(sevens(4))))).flat()).toEqual(Array(1024).fill(7));
});

test.each([
  ['a match before the start', sevens(5), 4096, 'FAILED_READ_FILE.CORRUPT'],
  ['a match at no distance', sevens(0), 4096, 'FAILED_READ_FILE.CORRUPT'],
  ['literals past the end', [0xf0, 200, 1, 2], 4096, 'FAILED_READ_FILE.CORRUPT'],
  ['more than it claims', sevens(4), 4000, 'FAILED_READ_FILE.CORRUPT'],
  ['less than it claims', sevens(4), 5000, 'FAILED_READ_FILE.CORRUPT'],
  ['a claim of a terabyte', sevens(4), 2 ** 40, 'EXCEED_LIMIT_LENGTH'],
])('an LZ4 block with %s is refused', async (_, block, size, code) => {
  const path = lz4File(block, size);
  expect(await failure(session.read.arrow(path).collect())).toMatchObject({ code, file: path });
});

test('a Parquet page that claims to expand to 2 GB is refused', async () => {
  const bytes = await written('a.parquet');
  // The first page's header starts with its kind, and then has this size.
  bytes.set([0x15, 0xfe, 0xff, 0xff, 0xff, 0x0f, 0x15, 0x02, 0x00], 6);
  const path = fileOf('a.parquet', bytes);
  expect(await failure(session.read.load(path).collect())).toMatchObject({ code: 'EXCEED_LIMIT_LENGTH', file: path });
});

test('a gzip file that is cut short is an error that names it', async () => {
  const path = fileOf('a.arrow.gz', gzipSync(await written('a.arrow')).subarray(0, 200));
  expect(await failure(session.read.load(path).collect())).toMatchObject({
    code: 'FAILED_READ_FILE.CORRUPT',
    file: path,
  });
});
