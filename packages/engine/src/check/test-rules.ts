// One aggregation counts for all the rules. The input is read again only for keys, and to find the rows that broke one.
import { PartwiseError } from '#planner/errors';
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import { typeName } from '#planner/types/data-type';
import type { RuleReport } from '../api/check-report.js';
import { call, operand } from '../column/expressions.js';
import { allPresent, type BoundRule, COUNT_ROWS, isTableRule } from './bind-rule.js';
import { checkKey } from './check-key.js';
import { findExamples, type Search } from './find-examples.js';
import { textOf } from './inspect-rule.js';
import { type Runner, select, type Totals, withColumns } from './queries.js';

export interface Outcome {
  readonly rule: BoundRule;
  readonly passed: number;
  readonly failed: number;
  readonly nulls: number;
  readonly measured?: RuleReport['measured'];
}

export const NO_ROWS = 'There were no rows to test.';

/** Runs `totals` with what the rules add to it. Every key that is not NULL passes here, until `reportOn` looks closer. */
export async function countOutcomes(runner: Runner, plan: UnresolvedPlan, rules: readonly BoundRule[], totals: Totals) {
  await checkTypes(runner, plan, rules);
  const rowCount = totals.add(COUNT_ROWS);
  const pending = rules.map((rule): (() => Outcome) => {
    if (!isTableRule(rule)) {
      const result = totals.column(rule.key ? call('when', allPresent(rule.key), operand(true)) : rule.condition);
      const [passed, known] = ['count_if', 'count'].map((name) => totals.add(call(name, result)));
      return () => ({ rule, passed: passed(), failed: known() - passed(), nulls: rowCount() - known() });
    }
    const result = totals.add<boolean | null>(rule.condition);
    const measures = rule.aggregates.map((each) => [textOf(each), totals.add<unknown>(each)] as const);
    return () => {
      const [passed, failed, nulls] = [true, false, null].map((value) => Number(result() === value));
      return { rule, passed, failed, nulls, measured: Object.fromEntries(measures.map(([sql, get]) => [sql, get()])) };
    };
  });
  await totals.run(runner, plan);
  return { rowCount: rowCount(), outcomes: pending.map((outcome) => outcome()) };
}

export async function reportOn(
  plan: UnresolvedPlan,
  outcomes: readonly Outcome[],
  search: Search,
): Promise<RuleReport[]> {
  const brokenIn = ({ failed, nulls }: Outcome) => failed + (search.strict ? nulls : 0);
  const sought = outcomes.map((outcome) => ({
    condition: outcome.rule.condition,
    count: outcome.measured || outcome.rule.key ? 0 : brokenIn(outcome),
  }));
  const found = await findExamples(plan, sought, search);
  const reports: RuleReport[] = [];
  for (const [i, counted] of outcomes.entries()) {
    const { name, text, leniency, key } = counted.rule;
    const ofKey = key && (await checkKey(plan, key, counted.nulls, search));
    const outcome = ofKey ? { ...counted, passed: counted.passed - ofKey.failed, failed: ofKey.failed } : counted;
    const { rule, ...figures } = outcome;
    const tested = figures.passed + figures.failed + figures.nulls;
    reports.push({
      name,
      ...(text && { condition: text }),
      ok: isTableRule(rule) ? figures.passed === 1 : isAllowed(brokenIn(outcome), tested, leniency.allow),
      ...leniency,
      ...figures,
      examples: found.get(sought[i]) ?? [],
      ...ofKey,
      ...(tested === 0 && { warning: NO_ROWS }),
    });
  }
  return reports;
}

/** The share is rounded once, as the percentage was, so that a count at the very limit is within it. */
const isAllowed = (broken: number, tested: number, allow: RuleReport['allow'] = { rows: 0 }) =>
  'rows' in allow ? broken <= allow.rows : broken === 0 || (100 * broken) / tested <= allow.percent;

/** As a new column, a row rule cannot be a star, so that it has one value for each row. */
async function checkTypes({ actions, options }: Runner, child: UnresolvedPlan, all: readonly BoundRule[]) {
  for (const rules of [all.filter((rule) => !isTableRule(rule)), all.filter(isTableRule)]) {
    if (rules.length === 0) continue;
    const [names, values] = [rules.map((_, i) => `rule$${i}`), rules.map(({ condition }) => condition)];
    const plan = isTableRule(rules[0]) ? select(child, values) : withColumns(child, names, values);
    const schema = await actions.schema(plan, options).catch((error) => {
      if (error.code !== 'MISSING_GROUP_BY') throw error;
      const reason =
        'A rule with an aggregate tests the whole table, so its columns must all be inside aggregates. ' +
        'To compare each row with one, use a window: total < 10 * avg(total) OVER ().';
      throw new PartwiseError(error.code, reason, error.data.context);
    });
    for (const [i, { type }] of schema.slice(-rules.length).entries()) {
      if (type.kind === 'boolean') continue;
      const reason = `The rule '${rules[i].name}' must be true or false, and is ${typeName(type)}.`;
      throw new PartwiseError('DATATYPE_MISMATCH.FILTER_NOT_BOOLEAN', reason, { origin: rules[i].condition.origin });
    }
  }
}
