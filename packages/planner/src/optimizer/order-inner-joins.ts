import type { CallSite } from '../functions/signature.js';
import { combine, conjunctsOf, idsOf, join } from '../plan/build-plan.js';
import type { Expression } from '../plan/expression.js';
import type { Join, LogicalPlan } from '../plan/logical-plan.js';
import { columnsOf } from '../plan/walk-expression.js';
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
  const inputOf = new Map(written.flatMap((input, i) => input.output.map(({ id }) => [id, i] as const)));
  const inputsOf = (expression: Expression) => [
    ...new Set(columnsOf([expression]).map(({ id }) => inputOf.get(id) ?? 0)),
  ];
  let open = terms.map((term) => ({
    term,
    inputs: inputsOf(term),
    sides: isCallOf(term, '=') || isCallOf(term, '<=>') ? term.args.map(inputsOf) : [],
  }));
  const takeTerms = (has: (input: number) => boolean) => {
    const taken = open.filter(({ inputs }) => inputs.every(has));
    open = open.filter(({ inputs }) => !inputs.every(has));
    return taken.map(({ term }) => term);
  };

  const inputs = written.map((input, i) => {
    const own = takeTerms((each) => each === i);
    const weakened = weakenedTerms(
      open.map(({ term }) => term),
      idsOf(input.output),
      site,
    );
    return pushTerms(input, [...own, ...weakened], input.output, site);
  });
  const joinedInputs = new Set([0]);
  let [joined] = inputs;
  while (joinedInputs.size < inputs.length) {
    // 2 where an equality links the input to those joined so far, and 1 where any other term does.
    const strengths = inputs.map((_, i): number => (joinedInputs.has(i) ? -1 : 0));
    for (const { inputs: read, sides } of open) {
      const [missing, ...others] = read.filter((input) => !joinedInputs.has(input));
      const isKey =
        sides.length > 0 && sides.every((side) => side.length > 0 && (side.length === 1 || !side.includes(missing)));
      if (others.length === 0) strengths[missing] = Math.max(strengths[missing], isKey ? 2 : 1);
    }
    const next = strengths.indexOf(Math.max(...strengths));
    joinedInputs.add(next);
    const condition = combine(
      'and',
      takeTerms((input) => joinedInputs.has(input)),
      site,
    );
    joined = join('inner', joined, inputs[next], { condition });
  }
  return joined;
}
