import { PartwiseError } from '#planner/errors';
import type { Expression } from '#planner/plan/expression';
import type { Scan } from '#planner/plan/logical-plan';
import type { FileSource, TableFile } from '#planner/plan/source';
import { columnsOf, isVolatile } from '#planner/plan/walk-expression';
import { type Field, isFloating } from '#planner/types/data-type';
import { columnOf } from '../../columns/builder.js';
import { createSelector } from '../../compute/evaluator.js';
import { TaskScope } from '../../memory/task-scope.js';
import { boundOf, type Summary, testFor } from '../formats/may-match.js';

/** The files that are left when the scan's conditions are tested on what the table knows of each. */
export function pruneFiles(scan: Scan, { files, schema, partitionColumns }: FileSource): readonly TableFile[] {
  const kept = scan.filters.reduce((left, filter) => byPartitionValues(left, filter, partitionColumns), files);
  const test = testFor(scan.filters, ([name, ...inside]) => {
    const column = inside.length === 0 && schema.find((each) => each.name === name);
    return column ? { leaf: column, type: column.type } : undefined;
  });
  return test ? kept.filter((file) => test((column) => summaryOf(file, column))) : kept;
}

function summaryOf({ bounds, rowCount }: TableFile, { name, type }: Field): Summary | undefined {
  const known = bounds?.get(name);
  if (!known) return undefined;
  const [min, max] = [known.min, known.max].map((value) =>
    value === undefined || value === null ? undefined : boundOf(value),
  );
  const { nullCount } = known;
  const hasValues = nullCount === undefined || nullCount !== rowCount;
  return { min, max, hasNulls: nullCount !== 0, hasValues, mayHoldNaN: isFloating(type) };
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
