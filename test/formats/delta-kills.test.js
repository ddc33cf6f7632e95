import { join } from 'node:path';
import { expect, test } from 'vitest';
import { testSession } from '../sql-cases.js';
import { column, commit, metaData, protocol } from './delta-logs.js';
import { rowsOf, testFolders } from './fixtures.js';
import { interruptedAt } from './kills.js';

const session = testSession();
const newFolder = testFolders();

test('a change that is killed at any step is there whole or not at all, and the table takes the next', async () => {
  const path = join(newFolder(), 'table');
  const settings = { partitionColumns: ['id'], configuration: { 'delta.checkpointInterval': '1' } };
  commit(path, 0, [protocol([]), metaData([column('id', 'long'), column('n', 'long')], settings)]);
  await session.execute(`INSERT INTO '${path}' VALUES (1, 0), (2, 0)`);
  const outcomes = [];
  // Two data files, the commit, its checkpoint, the pointer to that, and then a run that ends.
  for (let step = 1; step <= 6; step++) {
    const isKilled =
      interruptedAt(step, "process.kill(process.pid, 'SIGKILL')", `UPDATE '${path}' SET n = n + 1`).status !== 0;
    outcomes.push([isKilled, ...(await rowsOf(session.read.delta(path).select('n'))).flat()]);
  }
  expect(outcomes).toEqual([
    [true, 0, 0],
    [true, 0, 0],
    [true, 0, 0],
    [true, 1, 1],
    [true, 2, 2],
    [false, 3, 3],
  ]);
});

test('a write to a table that is deleted meanwhile is not acknowledged', async () => {
  const path = join(newFolder(), 'table');
  await session.range(1).write.delta(path);
  const drop = `fs.rmSync(${JSON.stringify(join(path, '_delta_log'))}, { recursive: true })`;
  expect(interruptedAt(1, drop, `INSERT INTO '${path}' VALUES (1)`).stderr).toContain('DELTA_MISSING_DELTA_TABLE');
});
