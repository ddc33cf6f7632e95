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
import type { ScanCondition } from './sieve.js';

/** The files that are left when the scan's conditions are tested on what the table knows of each. */
export function pruneFiles(scan: Scan, { files, schema, partitionColumns }: FileSource): readonly TableFile[] {
  const kept = scan.filters.reduce((left, filter) => byPartitionValues(left, filter, partitionColumns), files);
  const test = testFor(scan.filters, ([name, ...inside]) => {
    const column = inside.length === 0 && schema.find((each) => each.name === name);
    return column ? { leaf: column, type: column.type } : undefined;
  });
  return test ? kept.filter((file) => test((column) => summaryOf(file, column))) : kept;
}

/** The files that are left when the keys of running joins are tested on their partition values. */
export function pruneByJoinKeys(
  files: readonly TableFile[],
  { partitionColumns }: FileSource,
  conditions: readonly ScanCondition[],
) {
  return conditions.reduce((left, condition) => {
    const batch = condition.range && left.length > 0 && partitionValuesOf(left, condition.columns, partitionColumns);
    const rows = batch && condition.select(batch);
    return rows ? Array.from(rows, (row) => left[row]) : left;
  }, files);
}

/** A row for each file, if all the columns are partition columns. */
function partitionValuesOf(files: readonly TableFile[], input: readonly Field[], partitionColumns: readonly string[]) {
  const ordinals = input.map(({ name }) => partitionColumns.indexOf(name));
  if (input.length === 0 || ordinals.includes(-1)) return undefined;
  const valuesOf = (ordinal: number) => files.map(({ partitionValues }) => partitionValues[ordinal]);
  return { length: files.length, columns: input.map(({ type }, index) => columnOf(type, valuesOf(ordinals[index]))) };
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
  const batch = partitionValuesOf(files, input, partitionColumns);
  if (!batch || isVolatile(filter)) return files;
  const scope = new TaskScope(0);
  try {
    const rows = createSelector(filter, input, scope).select(batch);
    return Array.from(rows, (row) => files[row]);
  } catch (error) {
    // Whether the condition raises is for the rows to decide: another may guard it, or the folder may have none.
    if (!(error instanceof PartwiseError)) throw error;
    return files;
  } finally {
    scope.close();
  }
}
