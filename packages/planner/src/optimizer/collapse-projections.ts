import { bindings, replaceColumns } from '../plan/build-plan.js';
import type { Expression } from '../plan/expression.js';
import type { LogicalPlan, Project } from '../plan/logical-plan.js';
import { childrenOf, isVolatile } from '../plan/walk-expression.js';
import { expressionsOf, mapExpressions, transformPlanUp } from '../plan/walk-plan.js';
import { isFree } from './predicates.js';

/** Past this many nodes an expression is left in a projection of its own, so that generated code stays small. */
const MAX_INLINED_SIZE = 200;

/** Writes a projection's expressions into the projection or aggregation above it, where they then fuse. */
export const collapseProjections = (plan: LogicalPlan) => transformPlanUp(plan, collapse);

function collapse(node: LogicalPlan): LogicalPlan {
  if (node.kind !== 'project' && node.kind !== 'aggregate') return node;
  const { child } = node;
  const uses = child.kind === 'project' && countUses(expressionsOf(node));
  if (uses && child.expressions.every((each, i) => canInline(each, uses.get(child.output[i].id)))) {
    const values = bindings(child.output, child.expressions);
    return collapse(mapExpressions({ ...node, child: child.child }, (each) => replaceColumns(each, values)));
  }
  return node.kind === 'project' && changesNothing(node) ? child : node;
}

const changesNothing = ({ child, output }: Project) =>
  output.length === child.output.length &&
  output.every(({ id, name }, i) => id === child.output[i].id && name === child.output[i].name);

/** How often the expressions read each column. A read inside a lambda counts as many. */
export function countUses(readers: readonly Expression[]): Map<number, number> {
  const uses = new Map<number, number>();
  const count = (node: Expression, weight: number) => {
    if (node.kind === 'column') uses.set(node.id, (uses.get(node.id) ?? 0) + weight);
    for (const child of childrenOf(node)) count(child, node.kind === 'lambda' ? Infinity : weight);
  };
  for (const reader of readers) count(reader, 1);
  return uses;
}

/** Whether the expression can take the place of its column without any work being done twice. */
export const canInline = (expression: Expression, uses = 0) =>
  uses === 0 || isFree(expression) || (uses === 1 && !isVolatile(expression) && sizeOf(expression) <= MAX_INLINED_SIZE);

const sizeOf = (node: Expression): number => childrenOf(node).reduce((size, child) => size + sizeOf(child), 1);
