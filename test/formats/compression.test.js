import { statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { testSession } from '../sql-cases.js';
import { randomIntegers, testFolders } from './fixtures.js';

const session = testSession();
const newFolder = testFolders();
const random = randomIntegers(11);
const pick = (...choices) => choices[random(choices.length)];

/** Bytes of a skewed alphabet, with repeats of all lengths and distances. */
function sample(size) {
  const [letters, skew, rarity, longest] = [
    pick(1, 2, 17, 130, 256),
    1 + random(6),
    pick(2, 20, 1e3, 1e9),
    pick(4, 40, 2e5),
  ];
  const bytes = new Uint8Array(size);
  for (let at = 0; at < size; ) {
    const distance = at > 0 && random(rarity) === 0 ? 1 + random(Math.min(at, pick(8, 70_000))) : 0;
    if (distance === 0) bytes[at++] = (random(1000) / 1000) ** skew * letters;
    else for (const end = Math.min(size, at + 4 + random(longest)); at < end; at++) bytes[at] = bytes[at - distance];
  }
  return bytes;
}

// Each column is compressed by itself.
const SIZES = [...Array(20).keys(), ...Array.from({ length: 80 }, () => random(pick(600, 5000, 300_000))), 5e6];
const ROW = Object.fromEntries(SIZES.map((size, index) => [`c${index}`, sample(size)]));
const SCHEMA = Object.keys(ROW)
  .map((name) => `${name} binary`)
  .join();

test.each([
  ...['snappy', 'lz4', 'zstd', 'gzip', 'brotli'].map((codec) => ['parquet', codec]),
  ['arrow', 'lz4'],
  ['arrow', 'zstd'],
])('any bytes survive %s with %s, and repeats take little room', async (format, compression) => {
  const [path, repeats] = ['any', 'repeats'].map((name) => join(newFolder(), `${name}.${format}`));
  await session.fromRows([ROW], SCHEMA).write.save(path, { compression });
  const found = await session.read.load(path).first();
  expect(Object.keys(ROW).filter((name) => Buffer.compare(found[name], ROW[name]) !== 0)).toEqual([]);
  await session.sql("SELECT repeat('to and fro ', 100000) AS text").write.save(repeats, { compression });
  expect(statSync(repeats).size).toBeLessThan(60_000);
});
