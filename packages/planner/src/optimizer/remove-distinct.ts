import { idsOf } from '../plan/build-plan.js';
import type { LogicalPlan } from '../plan/logical-plan.js';
import { columnsReadBy, isSharedScan } from '../plan/shared-plan.js';
import { transformPlanUp } from '../plan/walk-plan.js';
import { containsType, isFloating } from '../types/data-type.js';

/** Drops a DISTINCT over rows that already are, as after each INTERSECT or EXCEPT of a chain. */
export const removeDistinct = (plan: LogicalPlan) =>
  transformPlanUp(plan, (node) => {
    if (node.kind !== 'aggregate' || node.aggregates.length > 0 || node.keys.length === 0) return node;
    const { child, keys, output } = node;
    // Grouping also turns -0.0 into 0.0.
    if (keys.some(({ type }) => containsType(type, isFloating))) return node;
    const isUnique = isUniqueOn(child, idsOf(keys.filter((key) => key.kind === 'column')));
    return isUnique ? { kind: 'project', child, expressions: keys, output } : node;
  });

/** Whether no two rows agree on all these columns. */
export function isUniqueOn(plan: LogicalPlan, ids: ReadonlySet<number>): boolean {
  const among = <Item>(items: readonly Item[]) => items.filter((_, i) => ids.has(plan.output[i].id));
  if (isSharedScan(plan)) return isUniqueOn(plan.source.plan, idsOf(among(columnsReadBy(plan))));
  switch (plan.kind) {
    case 'aggregate':
      return plan.output.slice(0, plan.keys.length).every(({ id }) => ids.has(id));
    case 'project':
      return isUniqueOn(plan.child, idsOf(among(plan.expressions).filter((each) => each.kind === 'column')));
    case 'filter':
      return isUniqueOn(plan.child, ids);
    case 'join':
      return (plan.type === 'semi' || plan.type === 'anti') && isUniqueOn(plan.left, ids);
    default:
      return false;
  }
}
