// A filter that stands on a scan is evaluated inside it, so that columns are decoded only for the rows that pass.
import type { PhysicalNode } from '#planner/physical/physical-plan';
import { combine, conjunctsOf } from '#planner/plan/build-plan';
import type { Call, Expression } from '#planner/plan/expression';
import { columnsOf, isVolatile } from '#planner/plan/walk-expression';
import type { Batches } from '../columns/column.js';
import { createSelector } from '../compute/evaluator.js';
import { formatOf } from '../storage/formats/registry.js';
import type { ScanCondition } from '../storage/tables/sieve.js';
import { pickColumns, positionsOf, reportPath } from './projection.js';
import type { TaskContext } from './task-context.js';

type Filter = PhysicalNode<'filter'>;

export const suitsScan = ({ child, condition }: Filter, task: TaskContext) =>
  child.kind === 'scan' &&
  child.source.kind === 'files' &&
  formatOf(child.source.format).decodesLate === true &&
  !isVolatile(condition) &&
  !task.hasUserFunctions;

/** `scan` runs the filter's child under the given conditions. */
export async function* filterScan(
  node: Filter,
  scan: (conditions: readonly ScanCondition[]) => Batches,
  task: TaskContext,
): Batches {
  const scanned = task.metricsOf(node.child);
  const selectors = stepsOf(node.condition).map((step) => {
    const columns = columnsOf([step]);
    return { columns, selector: createSelector(step, columns, task) };
  });
  const all = {
    get path() {
      return [...new Set(selectors.map(({ selector }) => selector.path))].join(' ');
    },
  };
  const conditions = selectors.map(
    ({ columns, selector }): ScanCondition => ({
      columns,
      select(batch) {
        const rows = selector.select(batch);
        // The plan shows these rows as the scan's, and as dropped by the filter.
        if (scanned) scanned.rows += batch.length - rows.length;
        reportPath(node, task, all);
        return rows;
      },
    }),
  );
  const kept = positionsOf(node.output, node.child.output);
  for await (const batch of scan(conditions)) yield pickColumns(batch, kept);
}

/** The condition's terms in order. One that needs no column beyond those of the step before joins that step. */
function stepsOf(condition: Expression): Expression[] {
  const steps: Expression[][] = [];
  let known = new Set<number>();
  for (const term of conjunctsOf(condition)) {
    const ids = columnsOf([term]).map(({ id }) => id);
    if (steps.length === 0 || ids.some((id) => !known.has(id))) {
      steps.push([]);
      known = new Set(ids);
    }
    steps[steps.length - 1].push(term);
  }
  const and = { call: (_: string, ...args: Expression[]) => ({ ...(condition as Call), args }) };
  return steps.flatMap((terms) => combine('and', terms, and) ?? []);
}
