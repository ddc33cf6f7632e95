// What a scan does with a snapshot's bounds, deletions and stored fields, through a table format made for the purpose.
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { literal, newAttribute } from '#planner/plan/expression';
import { parseTableSchema } from '#planner/sql/parse';
import { BIGINT, BOOLEAN } from '#planner/types/data-type';
import { readValue } from '#worker/columns/read-value';
import { TaskScope } from '#worker/memory/task-scope';
import { planScan } from '#worker/storage/tables/plan-scan';
import { readScan } from '#worker/storage/tables/read-scan';
import { TABLE_FORMATS } from '#worker/storage/tables/registry';
import { testSession } from '../sql-cases.js';
import { testFolders } from './fixtures.js';

const session = testSession();
const path = join(testFolders()(), 'a.parquet');
await session.sql("SELECT id AS c1, array(named_struct('c3', -id)) AS c2, 9 AS n FROM range(5)").write.parquet(path);
const { size, mtimeMs } = statSync(path);
const file = { name: path, path, size, modifiedMs: mtimeMs, partitionValues: [] };

const deletedRows = async ({ deletions }) => Set.prototype.has.bind(new Set(deletions));
TABLE_FORMATS.push({ name: 'listed', marker: '_list', load: async () => ({ deletedRows }) });

const schema = parseTableSchema('n bigint, xs array<struct<x: bigint>>');
const storedFields = [
  { name: 'n', key: 'c1' },
  { name: 'xs', key: 'c2', children: [{ name: 'element', key: 'element', children: [{ name: 'x', key: 'c3' }] }] },
];
const output = schema.map(newAttribute);
const context = { access: {}, config: {}, timeZone: 'UTC', fetchLimits: { maxBytes: 2 ** 22 }, breathe() {} };

async function scanned(files, filters = []) {
  const source = {
    kind: 'files',
    reference: { options: {} },
    format: 'parquet',
    table: 'listed',
    partitionColumns: [],
  };
  const scan = { kind: 'scan', source: { ...source, schema, storedFields, files }, filters, output };
  const task = await (await planScan(scan, { workers: 1 }, context)).split(0);
  const scope = new TaskScope(0);
  const rows = [];
  for await (const { length, columns } of readScan(scan, task, scope))
    for (let row = 0; row < length; row++) rows.push(columns.map((column) => readValue(column, row)));
  scope.close();
  return rows;
}

test('fields get the names that the table has for them, and deleted rows are left out', async () => {
  expect(await scanned([{ ...file, deletions: [0, 2, 3] }])).toEqual([
    [1, [[-1]]],
    [4, [[-4]]],
  ]);
});

test('a file that its bounds rule out is not opened', async () => {
  const bounded = (each, min, max) => ({ ...each, bounds: new Map([['n', { min, max }]]) });
  const filter = { kind: 'call', name: '<', args: [output[0], literal(5, BIGINT)], type: BOOLEAN };
  const files = [bounded({ ...file, path: `${path}.missing` }, 5, 9), bounded(file, 0, 4)];
  expect(await scanned(files, [filter])).toHaveLength(5);
});
