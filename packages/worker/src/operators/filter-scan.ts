// A filter that stands on a scan is evaluated inside it, so that columns are decoded only for the rows that pass.
import { mayRaise } from '#planner/optimizer/predicates';
import type { PhysicalNode } from '#planner/physical/physical-plan';
import { combine, conjunctsOf } from '#planner/plan/build-plan';
import type { Call, Expression } from '#planner/plan/expression';
import { columnsOf, isVolatile } from '#planner/plan/walk-expression';
import { containsType } from '#planner/types/data-type';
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

/** `scan` runs the filter's child under the given conditions. `inherited` are those of the operators above. */
export async function* filterScan(
  node: Filter,
  inherited: readonly ScanCondition[],
  scan: (conditions: readonly ScanCondition[]) => Batches,
  task: TaskContext,
): Batches {
  const scanned = task.metricsOf(node.child);
  const terms = conjunctsOf(node.condition);
  const early = stepsOf(terms.filter(isCheap), node.condition);
  const late = stepsOf(
    terms.filter((term) => !isCheap(term)),
    node.condition,
  );
  const selectors = [...early, ...late].map((step) => {
    const columns = columnsOf([step]);
    return { columns, selector: createSelector(step, columns, task) };
  });
  const all = {
    get path() {
      return [...new Set(selectors.map(({ selector }) => selector.path))].join('; ');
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
  for await (const batch of scan(conditions.toSpliced(early.length, 0, ...inherited))) yield pickColumns(batch, kept);
}

/** Such a term may go before others, since it needs none of them to guard it. */
const isCheap = (term: Expression) =>
  !mayRaise(term) &&
  !columnsOf([term]).some(({ type }) => containsType(type, ({ kind }) => kind === 'array' || kind === 'map'));

/** Some terms of `condition`, in order. One that needs no column beyond those of the step before joins that step. */
function stepsOf(terms: readonly Expression[], condition: Expression): Expression[] {
  const steps: Expression[][] = [];
  let known = new Set<number>();
  for (const term of terms) {
    const ids = columnsOf([term]).map(({ id }) => id);
    if (steps.length === 0 || ids.some((id) => !known.has(id))) {
      steps.push([]);
      known = new Set(ids);
    }
    steps[steps.length - 1].push(term);
  }
  const and = { call: (_: string, ...args: Expression[]) => ({ ...(condition as Call), args }) };
  return steps.flatMap((step) => combine('and', step, and) ?? []);
}
