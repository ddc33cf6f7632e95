import { PartwiseError } from '#planner/errors';
import type { Expression } from '#planner/plan/expression';
import type { Scan } from '#planner/plan/logical-plan';
import type { FileSource, TableFile } from '#planner/plan/source';
import { columnsOf, isVolatile } from '#planner/plan/walk-expression';
import { columnOf } from '../../columns/builder.js';
import { createSelector } from '../../compute/evaluator.js';
import { TaskScope } from '../../memory/task-scope.js';

/** The files that are left when the scan's conditions are tested on what the table knows of each. */
export function pruneFiles(scan: Scan, { files, partitionColumns }: FileSource): readonly TableFile[] {
  return scan.filters.reduce((kept, filter) => byPartitionValues(kept, filter, partitionColumns), files);
}

function byPartitionValues(files: readonly TableFile[], filter: Expression, partitionColumns: readonly string[]) {
  const input = columnsOf([filter]);
  const ordinals = input.map(({ name }) => partitionColumns.indexOf(name));
  if (input.length === 0 || ordinals.includes(-1) || isVolatile(filter)) return files;
  const valuesOf = (ordinal: number) => files.map(({ partitionValues }) => partitionValues[ordinal]);
  const columns = input.map(({ type }, index) => columnOf(type, valuesOf(ordinals[index])));
  const scope = new TaskScope(0);
  try {
    const rows = createSelector(filter, input, scope).select({ length: files.length, columns });
    return Array.from(rows, (row) => files[row]);
  } catch (error) {
    // Whether the condition raises is for the rows to decide: another may guard it, or the folder may have none.
    if (!(error instanceof PartwiseError)) throw error;
    return files;
  } finally {
    scope.close();
  }
}
