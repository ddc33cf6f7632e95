// A hash shuffle leaves rows in an order that depends on the number of partitions. Where that order would show in a
// result (ties in a sort, a LIMIT, `first`, `row_number`), further sort keys settle it.
import { traitsOf } from '../functions/aggregate-state.js';
import type { Expression, SortKey } from '../plan/expression.js';
import type { LogicalPlan, Project } from '../plan/logical-plan.js';
import { columnsOf, fingerprint } from '../plan/walk-expression.js';
import { mapInputs } from '../plan/walk-plan.js';
import { broadcastSideOf } from './plan-join.js';
import type { StagePlanner } from './stage-planner.js';

export const ascending = (expression: Expression): SortKey => ({ expression, descending: false, nullsFirst: true });

/** Rewrites the sorts, limits and aggregations. A window's sort is made later, by `withTieBreakers`. */
export function settleOrder(plan: LogicalPlan, planner: StagePlanner): LogicalPlan {
  const node = mapInputs(plan, (input) => settleOrder(input, planner));
  if (node.kind === 'sort' && node.global) return { ...node, order: withTieBreakers(node.order, node.child, planner) };
  const seesOrder = node.kind === 'aggregate' && node.aggregates.some(({ call }) => traitsOf(call).seesOrder);
  return node.kind === 'limit' || seesOrder ? { ...node, child: inFixedOrder(node.child, planner) } : node;
}

/** The sort goes below the projections, which may drop the keys that it needs. */
function inFixedOrder(child: LogicalPlan, planner: StagePlanner): LogicalPlan {
  if (child.kind === 'project') return { ...child, child: inFixedOrder(child.child, planner) };
  const order = withTieBreakers([], child, planner);
  return order.length === 0 ? child : { kind: 'sort', child, order, global: true, output: child.output };
}

/** An order under which a stable sort of `input` gives the same rows, however they were partitioned. */
export function withTieBreakers(order: readonly SortKey[], input: LogicalPlan, planner: StagePlanner): SortKey[] {
  const known = new Set(order.map(({ expression }) => fingerprint(expression)));
  return [
    ...order,
    ...unsettledKeys(input, planner)
      .filter((key) => !known.has(fingerprint(key)))
      .map(ascending),
  ];
}

/** Rows that agree on these come in a fixed order. Without any, all rows do. */
function unsettledKeys(plan: LogicalPlan, planner: StagePlanner): readonly Expression[] {
  const ifKept = (keys: readonly Expression[]) => {
    const ids = new Set(plan.output.map(({ id }) => id));
    return columnsOf(keys).every(({ id }) => ids.has(id)) ? keys : plan.output;
  };
  const inherit = (...inputs: LogicalPlan[]) => ifKept(inputs.flatMap((input) => unsettledKeys(input, planner)));
  switch (plan.kind) {
    case 'scan':
    case 'range':
    case 'values':
    case 'limit':
      return [];
    // A query that lays out its own partitions, with DISTRIBUTE BY or SORT BY, asks to see them.
    case 'repartition':
    case 'sort':
      return [];
    case 'project':
      return ifKept(afterProjection(unsettledKeys(plan.child, planner), plan));
    case 'filter':
    case 'generate':
      return inherit(plan.child);
    case 'aggregate':
      return plan.output.slice(0, plan.keys.length);
    case 'window':
      return plan.partitionBy;
    case 'expand':
      return unsettledKeys(plan.child, planner).length === 0 ? [] : plan.output;
    case 'union':
      return plan.children.every((child) => unsettledKeys(child, planner).length === 0) ? [] : plan.output;
    case 'join': {
      if (!broadcastSideOf(plan, planner)) return plan.output;
      const hasManyMatches = plan.type === 'inner' || plan.type === 'left' || plan.type === 'right';
      return hasManyMatches ? inherit(plan.left, plan.right) : inherit(plan.left);
    }
  }
}

/** Replaces each key that the projection computes, or renames, by that column. */
function afterProjection(keys: readonly Expression[], { expressions, output }: Project): readonly Expression[] {
  if (keys.length === 0) return keys;
  const columns = new Map(expressions.map((expression, i) => [fingerprint(expression), output[i]]));
  return keys.map((key) => columns.get(fingerprint(key)) ?? key);
}
