import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { families } from '#planner/functions/families';
import { testSession } from '../sql-cases.js';

const session = testSession();
const documented = Object.values(families)
  .flatMap(Object.entries)
  .filter(([, { doc }]) => doc !== undefined);

test.each(documented)('the example of %s', async (_, { example: [sql, result] }) => {
  const query = /^(SELECT|WITH) /.test(sql) ? sql : `SELECT ${sql}`;
  const rows = await session.sql(`SELECT string(value) AS text FROM (${query}) AS example(value)`).collect();
  expect(rows.map(({ text }) => text ?? 'NULL')).toEqual([result]);
});

test('docs/functions.md is current; if not, `npm run docs`', () => {
  const generated = execFileSync(process.execPath, ['scripts/function-reference.js', '--print'], { encoding: 'utf8' });
  expect(readFileSync('docs/functions.md', 'utf8')).toBe(generated);
});
