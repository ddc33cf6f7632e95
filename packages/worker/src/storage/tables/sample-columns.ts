import { internalError } from '#planner/errors';
import { newAttribute } from '#planner/plan/expression';
import type { Scan } from '#planner/plan/logical-plan';
import type { FileSource } from '#planner/plan/source';
import type { Schema } from '#planner/types/data-type';
import { isValid } from '../../columns/column.js';
import { hashRows } from '../../keys/hash-rows.js';
import { TaskScope } from '../../memory/task-scope.js';
import { planScan } from './plan-scan.js';
import { readScan } from './read-scan.js';
import type { TableContext } from './table.js';

const SAMPLE_ROWS = 4096;

export interface ColumnSample {
  readonly rows: number;
  readonly nulls: number;
  readonly distinct: number;
  /** How many stretches of equal values it has. */
  readonly runs: number;
}

/** Reads the first rows of the table's first file, on this thread. */
export async function sampleColumns(table: FileSource, fields: Schema, context: TableContext): Promise<ColumnSample[]> {
  const source = { ...table, files: table.files.slice(0, 1) };
  const scan: Scan = { kind: 'scan', source, filters: [], output: fields.map(newAttribute) };
  const survey = () => Promise.reject(internalError('A file that is read whole was surveyed.'));
  const whole = await planScan(scan, { workers: 1, partitions: 1, survey }, context);
  const values = fields.map((): number[] => []);
  const hashes = new Int32Array(SAMPLE_ROWS);
  const scope = new TaskScope(0);
  let rows = 0;
  try {
    for await (const { columns, length } of readScan(scan, await whole.split(0), scope)) {
      const count = Math.min(length, SAMPLE_ROWS - rows);
      for (const [i, column] of columns.entries()) {
        hashRows([column], count, hashes);
        for (let row = 0; row < count; row++) if (isValid(column, row)) values[i].push(hashes[row]);
      }
      rows += count;
      if (rows === SAMPLE_ROWS) break;
    }
  } finally {
    scope.close();
  }
  return values.map((seen) => ({
    rows,
    nulls: rows - seen.length,
    distinct: new Set(seen).size,
    runs: seen.filter((hash, i) => hash !== seen[i - 1]).length,
  }));
}
