import type { UnresolvedExpression as Expression } from '#planner/plan/unresolved-expression';
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import { mapUnresolvedExpression, mapUnresolvedPlan } from '#planner/plan/walk-unresolved';

/** The expression and all that are inside it, but not in its subqueries. */
function partsOf(root: Expression, parts: Expression[] = []): Expression[] {
  parts.push(root);
  mapUnresolvedExpression(root, { plan: (plan) => plan, expression: (child) => partsOf(child, parts)[0] });
  return parts;
}

export const someExpression = (root: Expression, test: (node: Expression) => boolean) => partsOf(root).some(test);

/** A node's own expressions with all their parts, and the plans that it reads, subqueries and the bodies of functions included. */
export function contentsOf(node: UnresolvedPlan): { expressions: Expression[]; inputs: UnresolvedPlan[] } {
  const expressions: Expression[] = [];
  const inputs: UnresolvedPlan[] = [];
  mapUnresolvedPlan(node, {
    plan(input) {
      inputs.push(input);
      return input;
    },
    expression: (root) => partsOf(root, expressions)[0],
  });
  if (node.kind === 'tableFunction' && node.call.routine) expressions.push(node.call);
  for (const expression of expressions) {
    if ('query' in expression) inputs.push(expression.query);
    if (expression.kind === 'call' && expression.routine) inputs.push(expression.routine.body);
  }
  return { expressions, inputs: [...new Set(inputs)] };
}

/** The names in these expressions that are not those of lambda variables. */
export function namesIn(roots: readonly Expression[]) {
  const parts = roots.flatMap((root) => partsOf(root));
  const variables = new Set(parts.flatMap((node) => (node.kind === 'lambda' ? node.parameters : [])));
  return parts.flatMap((node) => (node.kind === 'name' && !variables.has(node.parts[0]) ? [node] : []));
}
