import { conjunctsOf, idsOf, readsAny, readsOnly } from '../plan/build-plan.js';
import type { Expression } from '../plan/expression.js';
import { isVolatile, substitute } from '../plan/walk-expression.js';
import type { HashJoin } from './physical-plan.js';

/** `left <= right` or `left >= right`, which every pair that a join keeps must meet. */
export interface Inequality {
  readonly left: Expression;
  readonly right: Expression;
  readonly lesser: 'left' | 'right';
}

/** Those that follow from the join's residual condition. They can narrow its search, and the condition still decides. */
export function inequalitiesOf(node: HashJoin): Inequality[] {
  if (node.membership) return [];
  const [left, right] = [idsOf(node.left.output), idsOf(node.right.output)];
  const isOf = (ids: Set<number>, operand: Expression) => readsAny(operand, ids) && readsOnly(operand, ids);
  return termsOf(node.residual).flatMap((term): Inequality[] => {
    if (term.kind !== 'call' || !['<', '<=', '>', '>='].includes(term.name) || isVolatile(term)) return [];
    const [low, high] = term.name.startsWith('<') ? term.args : term.args.toReversed();
    if (isOf(left, low) && isOf(right, high)) return [{ left: low, right: high, lesser: 'left' }];
    return isOf(right, low) && isOf(left, high) ? [{ left: high, right: low, lesser: 'right' }] : [];
  });
}

/** BETWEEN binds a computed value to a variable, which is put back here. */
function termsOf(condition: Expression | undefined): Expression[] {
  return conjunctsOf(condition).flatMap((term) => {
    const [value, lambda] = term.kind === 'call' && term.name === 'let' ? term.args : [];
    if (lambda?.kind !== 'lambda') return [term];
    const [{ id }] = lambda.parameters;
    return termsOf(substitute(lambda.body, (each) => (each.kind === 'variable' && each.id === id ? value : undefined)));
  });
}
