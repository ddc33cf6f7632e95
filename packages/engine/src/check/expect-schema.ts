import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import { connect } from '#planner/sql/trees';
import type { Schema } from '#planner/types/data-type';
import type { RuleReport, SchemaProblem } from '../api/check-report.js';
import { columnNamed } from '../api/rewrite-columns.js';
import { call, operand } from '../column/expressions.js';
import type { BoundRule } from './bind-rule.js';
import { findExamples, type Search } from './find-examples.js';
import { SchemaFitter } from './fit-schema.js';
import type { CheckedInput } from './open-input.js';
import { inOrder } from './place-rows.js';
import { type Totals, withColumns, without } from './queries.js';

export interface Expectation {
  /** The rows in the expected types, with more columns for `rule`'s use. */
  readonly plan: UnresolvedPlan;
  readonly rule: BoundRule;
  /** Takes those columns off. */
  typed(rows: UnresolvedPlan): UnresolvedPlan;
  /** The same, and gives back the values as they were read. */
  asRead(rows: UnresolvedPlan): UnresolvedPlan;
  /** Completes the rule's report, once the totals are in. */
  explain(report: RuleReport, rowCount: number, search: Search): Promise<RuleReport>;
}

export function expectSchema(input: CheckedInput, expected: Schema, totals: Totals): Expectation {
  const fitter = new SchemaFitter(input.inferredWith);
  const { converted, tests } = fitter.fields(columnNamed, input.schema, expected);
  const results = tests.map((_, i) => `schema$${i}`);
  const changed = input.schema.map(({ name }) => name).filter((name) => converted.has(name));
  const originals = changed.map((_, i) => `original$${i}`);
  const added = [...results, ...originals];
  const tested = withColumns(input.plan, added, [
    ...tests.map(({ holds }) => call('coalesce', holds, operand(true))),
    ...changed.map(columnNamed),
  ]);
  const counts = results.map((result) => totals.add(call('count_if', call('not', columnNamed(result)))));
  const condition = connect('and', [operand(true), ...results.map(columnNamed)]);
  return {
    plan: withColumns(tested, [...converted.keys()], [...converted.values()]),
    rule: { name: 'schema', condition, leniency: {}, aggregates: [] },
    typed: (rows) => without(rows, added),
    asRead: (rows) => without(withColumns(rows, changed, originals.map(columnNamed)), added),
    async explain(report, rowCount, search) {
      const broken = tests.map(({ holds, ...about }, i) => ({ about, condition: holds, count: counts[i]() }));
      const found = await findExamples(input.plan, broken, { ...search, strict: false });
      const problems: SchemaProblem[] = [
        ...fitter.missing.map((about) => ({ ...about, count: rowCount, examples: [] })),
        ...broken
          .filter(({ count }) => count > 0)
          .map((test) => ({ ...test.about, count: test.count, examples: found.get(test) ?? [] })),
      ];
      const examples = [...found.values()].flat().sort(inOrder).slice(0, search.wanted);
      return { ...report, ok: problems.length === 0, examples, problems, unlisted: fitter.unlisted };
    },
  };
}
