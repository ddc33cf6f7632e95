import type { AggregateCall, LogicalPlan } from '../plan/logical-plan.js';
import { isVolatile } from '../plan/walk-expression.js';
import { expressionsOf, mapInputs } from '../plan/walk-plan.js';
import { isFloating } from '../types/data-type.js';

const BLIND_TO_ORDER = new Set(['count', 'count_if', 'min', 'max', 'sum']);

const ignoresOrder = ({ call }: AggregateCall) => BLIND_TO_ORDER.has(call.name) && !isFloating(call.type);

/** Drops each sort whose order nothing above it can see. */
export const removeSorts = (plan: LogicalPlan) => remove(plan, true);

function remove(plan: LogicalPlan, orderShows: boolean): LogicalPlan {
  if (plan.kind === 'sort' && (!orderShows || plan.order.length === 0)) return remove(plan.child, orderShows);
  return mapInputs(plan, (input, index) => remove(input, showsOrderOf(plan, index, orderShows)));
}

function showsOrderOf(plan: LogicalPlan, input: number, orderShows: boolean): boolean {
  if (expressionsOf(plan).some(isVolatile)) return true;
  switch (plan.kind) {
    case 'limit':
    case 'window':
      return true;
    case 'sort':
      return !plan.global;
    case 'aggregate':
      return !plan.aggregates.every(ignoresOrder);
    case 'join':
      return orderShows && (input === 0 || plan.type === 'inner' || plan.type === 'right');
    default:
      return orderShows;
  }
}
