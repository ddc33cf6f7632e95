import { unlessInvalid } from '../analysis/expressions/resolve-expression.js';
import type { CallSite } from '../functions/signature.js';
import { type Cast, type Expression, lambda, literal, newVariable } from '../plan/expression.js';
import type { LogicalPlan } from '../plan/logical-plan.js';
import { childrenOf, fingerprint, isConstant, mapChildren } from '../plan/walk-expression.js';
import { expressionsOf, mapExpressions, transformPlanUp } from '../plan/walk-plan.js';
import { arrayType, isIntegral } from '../types/data-type.js';
import type { Value } from '../types/value.js';
import { widensExactly } from './predicates.js';

/** With this many casts of one kind, as in VALUES or an IN list, one run over an array beats a run for each. */
const CAST_BATCH = 8;

/** Computes constants once. One that raises stays as it is, since no row may ever reach it. */
export const foldConstants = (plan: LogicalPlan, site: CallSite) =>
  transformPlanUp(plan, (node) => {
    const known = castLiteralsTogether(expressionsOf(node), site);
    const fold = (expression: Expression): Expression => {
      if (expression.kind === 'literal') return expression;
      if (expression.kind !== 'lambda' && isConstant(expression)) {
        const value = known.has(expression) ? known.get(expression) : unlessInvalid(() => evaluate(expression, site));
        if (value !== undefined) return literal(value, expression.type);
      }
      return mapChildren(expression, fold);
    };
    return mapExpressions(node, fold);
  });

/** For a term that has become constant on its way down, as `kind = 'sale'` does in one branch of a union. */
export function foldedIfConstant(term: Expression, site: CallSite): Expression {
  const value = term.kind !== 'literal' && isConstant(term) ? unlessInvalid(() => evaluate(term, site)) : undefined;
  return value === undefined ? term : literal(value, term.type);
}

/** The commonest constants need no kernel. */
const evaluate = (constant: Expression, site: CallSite): Value =>
  constant.kind === 'cast' && constant.child.kind === 'literal' && keepsValue(constant)
    ? constant.child.value
    : site.evaluate(constant);

const keepsValue = ({ child, type }: Cast) =>
  (child.kind === 'literal' && child.value === null) || (isIntegral(child.type) && widensExactly(child.type, type));

const castsAlike = (a: Cast, b: Cast) =>
  a.type === b.type && a.child.type === b.child.type && a.mode === b.mode && a.timeZone === b.timeZone;

function castLiteralsTogether(expressions: readonly Expression[], site: CallSite): Map<Expression, Value> {
  const groups = new Map<string, { casts: Cast[]; values: Value[] }>();
  let last: { cast: Cast; key: string } | undefined;
  const collect = (node: Expression) => {
    if (node.kind !== 'cast' || node.child.kind !== 'literal') return childrenOf(node).forEach(collect);
    if (keepsValue(node)) return;
    if (!last || !castsAlike(last.cast, node))
      last = { cast: node, key: fingerprint({ ...node, child: literal(null, node.child.type) }) };
    const { key } = last;
    const group = groups.get(key) ?? { casts: [], values: [] };
    groups.set(key, group);
    group.casts.push(node);
    group.values.push(node.child.value);
  };
  expressions.forEach(collect);

  const known = new Map<Expression, Value>();
  for (const { casts, values } of groups.values()) {
    if (casts.length < CAST_BATCH) continue;
    const { type } = casts[0].child;
    const element = newVariable({ name: 'element', type, nullable: true });
    const cast = lambda([element], { ...casts[0], child: element, nullable: true });
    const results = unlessInvalid(() => site.evaluate(site.call('transform', literal(values, arrayType(type)), cast)));
    if (Array.isArray(results)) for (const [i, each] of casts.entries()) known.set(each, results[i]);
  }
  return known;
}
