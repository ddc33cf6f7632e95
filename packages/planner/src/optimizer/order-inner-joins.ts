import type { CallSite } from '../functions/signature.js';
import { combine, conjunctsOf, idsOf, join, readsAny, readsOnly } from '../plan/build-plan.js';
import type { Expression } from '../plan/expression.js';
import type { Join, LogicalPlan } from '../plan/logical-plan.js';
import { termsOfEqualColumns, weakenedTerms } from './infer-terms.js';
import { isCallOf } from './predicates.js';
import { pushTerms } from './push-down-filters.js';

/**
 * Rebuilds a run of inner joins with each term at the first place that has its columns. The inputs keep the order
 * in which they were written, except that one with an equality to join on goes ahead of one without.
 */
export function orderInnerJoins(plan: Join, above: readonly Expression[], site: CallSite): LogicalPlan {
  const written: LogicalPlan[] = [];
  let terms: Expression[] = [];
  const flatten = (node: LogicalPlan) => {
    if (node.kind !== 'join' || node.type !== 'inner') return void written.push(node);
    flatten(node.left);
    flatten(node.right);
    terms.push(...conjunctsOf(node.condition));
  };
  flatten(plan);
  terms = [...terms, ...above];
  terms = [...terms, ...termsOfEqualColumns(terms, terms)];
  const takeTerms = (ids: ReadonlySet<number>) => {
    const taken = terms.filter((term) => readsOnly(term, ids));
    terms = terms.filter((term) => !readsOnly(term, ids));
    return taken;
  };

  const inputs = written.map((input) => {
    const ids = idsOf(input.output);
    return pushTerms(input, [...takeTerms(ids), ...weakenedTerms(terms, ids, site)], input.output, site);
  });
  let [joined] = inputs.splice(0, 1);
  while (inputs.length > 0) {
    const ids = idsOf(joined.output);
    const strengths = inputs.map((input) => linkStrength(ids, idsOf(input.output), terms));
    const [next] = inputs.splice(strengths.indexOf(Math.max(...strengths)), 1);
    const condition = combine('and', takeTerms(idsOf([...joined.output, ...next.output])), site);
    joined = join('inner', joined, next, { condition });
  }
  return joined;
}

/** 2 when an equality links the two sets of columns, 1 when any other term does, else 0. */
function linkStrength(left: ReadonlySet<number>, right: ReadonlySet<number>, terms: readonly Expression[]): number {
  const both = new Set([...left, ...right]);
  const links = terms.filter((term) => readsOnly(term, both));
  const isEquality = (term: Expression) =>
    (isCallOf(term, '=') || isCallOf(term, '<=>')) &&
    term.args.every((side) => readsAny(side, left) !== readsAny(side, right));
  return links.some(isEquality) ? 2 : Math.min(links.length, 1);
}
