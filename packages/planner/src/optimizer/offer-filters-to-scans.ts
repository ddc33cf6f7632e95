import { conjunctsOf } from '../plan/build-plan.js';
import type { LogicalPlan } from '../plan/logical-plan.js';
import { isVolatile } from '../plan/walk-expression.js';
import { transformPlanUp } from '../plan/walk-plan.js';

/** Tells each scan the conditions of the filter on it, by which it may skip files and row groups. */
export const offerFiltersToScans = (plan: LogicalPlan) =>
  transformPlanUp(plan, (node) => {
    if (node.kind !== 'filter' || node.child.kind !== 'scan') return node;
    const filters = conjunctsOf(node.condition).filter((term) => !isVolatile(term));
    return { ...node, child: { ...node.child, filters } };
  });
