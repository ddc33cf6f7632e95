import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, expect } from 'vitest';
import { testSession } from '../sql-cases.js';

export const remote = process.env.PARTWISE_SPARK;
if (!remote) throw new Error('These tests need Spark: run them with `npm run test:spark`.');

export const local = testSession();
export const spark = testSession({ remote });

export const folder = mkdtempSync(join(tmpdir(), 'partwise-spark-test-'));
afterAll(() => rmSync(folder, { recursive: true }));

export function file(name, content) {
  const path = join(folder, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
  return path;
}

const textOf = (row) => JSON.stringify(row, (_, value) => (typeof value === 'bigint' ? String(value) : value));

export async function resultOf(frame) {
  const table = await frame.toArrow();
  const rows = await local.fromArrow(table).collect({ int64: 'bigint' });
  return { columns: table.schema.fields.map(String), rows: rows.sort((a, b) => (textOf(a) < textOf(b) ? -1 : 1)) };
}

/** The DataFrame that `build` makes of a session has the same names, types and rows on both back ends. */
export async function expectSame(build) {
  const expected = await resultOf(build(local));
  expect(expected.rows.length).toBeGreaterThan(0);
  expect(await resultOf(build(spark))).toEqual(expected);
}

export const failureOf = (work) =>
  work.then(
    () => expect.unreachable('It should have failed.'),
    (error) => error,
  );
