import { PartwiseError } from '#planner/errors';
import type { UnresolvedExpression } from '#planner/plan/unresolved-expression';
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import { parseExpression } from '#planner/sql/parse';
import { typeName } from '#planner/types/data-type';
import type { Actions, Checks } from '../api/actions.js';
import type { CheckOptions, CheckReport, Rules } from '../api/check-report.js';
import { bindExpression, entriesOf, wholeNumber } from '../api/plan-verbs.js';
import { call, isColumn, operand, unaliased, wrongArgument } from '../column/expressions.js';
import { findExamples } from './find-examples.js';

export interface ParsedRule {
  readonly name: string;
  readonly text?: string;
  readonly condition: UnresolvedExpression;
}

const EXAMPLES = 5;
const STAR: UnresolvedExpression = { kind: 'star', qualifier: [] };

export function parseRules(rules: Rules): ParsedRule[] {
  const isList = typeof rules === 'string' || isColumn(rules) || Array.isArray(rules);
  const entries = isList ? [rules].flat().map((rule) => [undefined, rule] as const) : entriesOf(rules);
  return entries.map(([name, rule], i) => {
    if (typeof rule !== 'string' && !isColumn(rule)) throw wrongArgument('a rule as SQL text or a column', rule);
    const text = typeof rule === 'string' ? rule.trim() : undefined;
    const node = typeof rule === 'string' ? parseExpression(rule) : operand(rule);
    const alias = node.kind === 'alias' ? node.names[0] : undefined;
    return { name: name ?? alias ?? text ?? `rule ${i + 1}`, text, condition: unaliased(node) };
  });
}

export const check: Checks['check'] = (actions, plan, rules, options) =>
  runCheck(actions, plan, parseRules(rules), options);

/** One aggregation counts for all the rules. The input is read again only to find the rows that broke one. */
export async function runCheck(
  actions: Actions,
  plan: UnresolvedPlan,
  given: readonly ParsedRule[],
  { strict = false, examples: wanted = EXAMPLES, parameters, ...options }: CheckOptions = {},
): Promise<CheckReport> {
  if (given.length === 0) throw wrongArgument('at least one rule', given);
  wholeNumber(wanted, 0);
  const rules = given.map((rule) => ({
    ...rule,
    condition: bindExpression(rule.condition, actions.catalog, parameters),
  }));
  await checkTypes(actions, plan, rules, options);

  // A projection evaluates each rule once, and lets it hold a window or a subquery.
  const results = rules.map((_, i): UnresolvedExpression => ({ kind: 'name', parts: [`rule$${i}`] }));
  const child: UnresolvedPlan = {
    kind: 'select',
    child: plan,
    items: rules.map(({ condition }, i) => ({ kind: 'alias', child: condition, names: [`rule$${i}`] })),
  };
  const items = [
    call('count', STAR),
    ...results.flatMap((result) => [call('count_if', result), call('count', result)]),
  ];
  const [totals] = await actions.collect({ kind: 'select', child, items }, options);
  const [rowCount, ...counts] = Object.values(totals) as number[];

  const tallies = rules.map((rule, i) => {
    const [passed, known] = counts.slice(2 * i);
    return {
      ...rule,
      passed,
      failed: known - passed,
      nulls: rowCount - known,
      count: (strict ? rowCount : known) - passed,
    };
  });
  const broken = tallies.filter(({ count }) => count > 0);
  const search = { actions, plan, strict, wanted, options: { ...options, onWarning: undefined } };
  const examples = broken.length > 0 && wanted > 0 ? await findExamples(broken, search) : undefined;
  return {
    ok: broken.length === 0,
    strict,
    rowCount,
    rules: tallies.map((tally) => {
      const { name, text, passed, failed, nulls, count } = tally;
      return {
        name,
        ...(text && { condition: text }),
        ok: count === 0,
        passed,
        failed,
        nulls,
        examples: examples?.get(tally) ?? [],
      };
    }),
  };
}

/** As a new column, a rule can be neither an aggregate nor a star, so that it has one value for each row. */
async function checkTypes(
  actions: Actions,
  child: UnresolvedPlan,
  rules: readonly ParsedRule[],
  options: CheckOptions,
) {
  const names = rules.map((_, i) => `rule$${i}`);
  const values = rules.map(({ condition }) => condition);
  const schema = await actions.schema({ kind: 'withColumns', child, names, values }, options).catch((error) => {
    if (error.code !== 'MISSING_GROUP_BY') throw error;
    const reason = 'A rule tests one row, so an aggregate in it needs a window: count(*) OVER (PARTITION BY id) = 1.';
    throw new PartwiseError(error.code, reason, error.data.context);
  });
  for (const [i, { type }] of schema.slice(-rules.length).entries()) {
    if (type.kind === 'boolean') continue;
    const reason = `The rule '${rules[i].name}' must be true or false, and is ${typeName(type)}.`;
    throw new PartwiseError('DATATYPE_MISMATCH.FILTER_NOT_BOOLEAN', reason, { origin: rules[i].condition.origin });
  }
}
