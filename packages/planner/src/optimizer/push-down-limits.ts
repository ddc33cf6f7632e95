import { noRows } from '../plan/build-plan.js';
import type { Limit, LogicalPlan } from '../plan/logical-plan.js';
import { isVolatile } from '../plan/walk-expression.js';
import { transformPlanDown } from '../plan/walk-plan.js';

/** A projection runs above a limit of up to this many rows, so that it neither works nor fails on those left out. */
const FEW_ROWS = 10_000;

/** Brings a limit next to the sort beneath it, and repeats it over inputs of which each row gives at least one. */
export const pushDownLimits = (plan: LogicalPlan) =>
  transformPlanDown(plan, (node) => (node.kind === 'limit' ? pushLimit(node) : node));

function pushLimit(node: Limit): LogicalPlan {
  const { child, limit, offset } = node;
  if (limit === 0) return noRows(node.output);
  if (limit === Infinity && offset === 0) return child;
  const bounded = (input: LogicalPlan): LogicalPlan =>
    limit === Infinity
      ? input
      : { kind: 'limit', child: input, output: input.output, limit: limit + offset, offset: 0 };
  switch (child.kind) {
    case 'limit':
      return pushLimit({
        ...child,
        limit: Math.max(0, Math.min(limit, child.limit - offset)),
        offset: offset + child.offset,
      });
    case 'project': {
      if (child.expressions.some(isVolatile) || !(limit + offset <= FEW_ROWS || isSorted(child.child))) return node;
      return { ...child, child: { ...node, child: child.child, output: child.child.output } };
    }
    case 'union':
      return { ...node, child: { ...child, children: child.children.map(bounded) } };
    case 'join':
      if (child.type === 'left') return { ...node, child: { ...child, left: bounded(child.left) } };
      return child.type === 'right' ? { ...node, child: { ...child, right: bounded(child.right) } } : node;
    default:
      return node;
  }
}

/** Above anything else a projection stays under a larger limit, where it runs in parallel. */
const isSorted = (plan: LogicalPlan): boolean =>
  plan.kind === 'project' ? isSorted(plan.child) : plan.kind === 'sort' || plan.kind === 'limit';
