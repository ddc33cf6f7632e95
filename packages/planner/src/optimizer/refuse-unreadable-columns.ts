import { unsupported } from '../errors.js';
import type { LogicalPlan } from '../plan/logical-plan.js';
import { transformPlanUp } from '../plan/walk-plan.js';
import { containsType, quoteName, typeName } from '../types/data-type.js';

/** Runs after pruning, so that a file with such a column still serves the queries that leave it alone. */
export const refuseUnreadableColumns = (plan: LogicalPlan) =>
  transformPlanUp(plan, (node) => {
    if (node.kind !== 'scan') return node;
    const column = node.output.find(({ type }) => containsType(type, ({ kind }) => kind === 'unreadable'));
    if (column) throw unsupported(`the type of the column ${quoteName(column.name)}, ${typeName(column.type)}`);
    return node;
  });
