import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { testSession } from '../sql-cases.js';

const folder = mkdtempSync(join(tmpdir(), 'partwise-test-'));
afterAll(() => rmSync(folder, { recursive: true }));
const session = testSession();

/** Its second line's CR is the last byte of the first megabyte. */
const LONG_START = `a,b\r\n1,${'x'.repeat(2 ** 20 - 8)}\r\n`;

test.each([
  ['LF with a quoted CRLF', 'a,b\n1,"x\r\ny"\n', true],
  ['CRLF', `${LONG_START}2,"y\nz"\r\n`, true],
  ['CRLF, then LF', `${LONG_START}2,y\n3,z\r\n`, false],
  ['CRLF with a quoted CRLF', `${LONG_START}2,"y\r\nz"\r\n`, false],
])('Spark reads a file of %s itself only if it keeps the cells', async (name, text, readsItself) => {
  const path = join(folder, `${name.replaceAll(/\W/g, '')}.csv`);
  writeFileSync(path, text);
  expect((await session.read.csv(path).toSql()).includes(path)).toBe(readsItself);
});
