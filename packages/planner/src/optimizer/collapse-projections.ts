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
  if (child.kind === 'project' && canInline(child, expressionsOf(node))) {
    const values = bindings(child.output, child.expressions);
    return collapse(mapExpressions({ ...node, child: child.child }, (each) => replaceColumns(each, values)));
  }
  return node.kind === 'project' && changesNothing(node) ? child : node;
}

const changesNothing = ({ child, output }: Project) =>
  output.length === child.output.length &&
  output.every(({ id, name }, i) => id === child.output[i].id && name === child.output[i].name);

/** Whether the readers can compute the projection's columns themselves without any work being done twice. */
export function canInline({ output, expressions }: Project, readers: readonly Expression[]): boolean {
  const uses = new Map<number, number>();
  const count = (node: Expression, weight: number) => {
    if (node.kind === 'column') uses.set(node.id, (uses.get(node.id) ?? 0) + weight);
    for (const child of childrenOf(node)) count(child, node.kind === 'lambda' ? Infinity : weight);
  };
  for (const reader of readers) count(reader, 1);
  return expressions.every((expression, i) => {
    const used = uses.get(output[i].id) ?? 0;
    return (
      used === 0 ||
      isFree(expression) ||
      (used === 1 && !isVolatile(expression) && sizeOf(expression) <= MAX_INLINED_SIZE)
    );
  });
}

const sizeOf = (node: Expression): number => childrenOf(node).reduce((size, child) => size + sizeOf(child), 1);
