import { mkdirSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { PartwiseError } from 'partwise';
import { afterAll, expect } from 'vitest';

export const FORMATS = ['arrow', 'parquet', 'csv', 'json'];

/** Gives a function that makes empty folders, all of which are removed after the file's tests. */
export function testFolders() {
  const root = mkdtempSync(join(tmpdir(), 'partwise-test-'));
  afterAll(() => rmSync(root, { recursive: true, force: true }));
  return () => mkdtempSync(join(root, 'case-'));
}

/** The path, once its folders exist. */
export function place(...parts) {
  mkdirSync(dirname(join(...parts)), { recursive: true });
  return join(...parts);
}

export const listing = (folder) => readdirSync(folder, { recursive: true }).sort();

export const rowsOf = async (frame) => (await frame.collect()).map(Object.values);

/** Runs a query in which the frame is `t`. */
export function over(session, frame, sql) {
  frame.createOrReplaceTempView('t');
  return session.sql(sql);
}

export async function failure(promise) {
  const error = await promise.then(
    () => 'no error',
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(PartwiseError);
  return error;
}

/** Seeded numbers from 0 up to `limit`. */
export function randomIntegers(seed) {
  let state = seed;
  return (limit) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
}
