import type { UnresolvedExpression as Expression } from '#planner/plan/unresolved-expression';
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import { connect } from '#planner/sql/trees';
import type { FailingElement, FailingRow } from '../api/check-report.js';
import { limited } from '../api/plan-verbs.js';
import { columnNamed } from '../api/rewrite-columns.js';
import { call, operand } from '../column/expressions.js';
import { breaks } from './bind-rule.js';
import { failingElements } from './failing-element.js';
import { columnsRead, reorders } from './inspect-rule.js';
import { type PlacedInput, placedInput, placeOf } from './place-rows.js';
import { type Runner, rowsOf, select, sorted, tuple, withColumns } from './queries.js';

export interface BrokenRule {
  readonly condition: Expression;
  /** How many rows break it. */
  readonly count: number;
}

export interface Search extends Runner {
  readonly strict: boolean;
  readonly wanted: number;
}

/** A rule with no more failures than this has them all fetched, together with those of the other such rules. */
const RARE = 1000;

/**
 * The first rows that break each rule. Rare failures may lie anywhere, so those rules share one read. A rule that
 * fails often gets a read of its own, which stops as soon as it has enough.
 */
export async function findExamples(
  plan: UnresolvedPlan,
  given: readonly BrokenRule[],
  search: Search,
): Promise<Map<BrokenRule, FailingRow[]>> {
  const rules = given.filter(({ count }) => count > 0 && search.wanted > 0);
  const examples = new Map(rules.map((rule): [BrokenRule, FailingRow[]] => [rule, []]));
  if (rules.length === 0) return examples;
  const rare = rules.filter(({ count }) => count <= RARE);
  const groups = [rare, ...rules.filter(({ count }) => count > RARE).map((rule) => [rule])];
  const input = await placedInput(search, plan);
  for (const group of groups.filter(({ length }) => length > 0)) {
    const limit =
      group.length > 1 ? group.reduce((sum, { count }) => sum + count, 0) : Math.min(group[0].count, search.wanted);
    const read = group.map(({ condition }) => columnsRead(condition, input.schema));
    const rows = await rowsOf(search, failuresPlan(group, read, input, limit, search.strict));
    for (const [file, place, ...details] of rows) {
      for (const [i, detail] of details.entries()) {
        const found = examples.get(group[i]) ?? [];
        if (detail === null || found.length === search.wanted) continue;
        const [result, ...rest] = Object.values(detail as object);
        const values = Object.fromEntries(read[i].map((column) => [column, rest.shift()]));
        found.push({ ...placeOf(input, file, place), result, values, ...firstElement(rest) });
      }
    }
  }
  return examples;
}

/** Gives the file, the place, and for each rule NULL or a struct: its result, the columns read, the elements at fault. */
function failuresPlan(
  rules: readonly BrokenRule[],
  read: readonly (readonly string[])[],
  input: PlacedInput,
  limit: number,
  strict: boolean,
): UnresolvedPlan {
  const names = rules.map((_, i) => `rule$${i}`);
  const values = rules.map(({ condition }) => condition);
  const broken = names.map((name) => breaks(columnNamed(name), strict));
  const details = values.map((condition, i) => {
    const result = columnNamed(names[i]);
    const elements = (strict ? ([false, null] as const) : ([false] as const)).flatMap((value) =>
      failingElements(condition, value).map((each) => call('when', call('<=>', result, operand(value)), each)),
    );
    return call('when', broken[i], tuple([result, ...read[i].map(columnNamed), ...elements]));
  });
  const child = withColumns(input.plan, names, values);
  const failing: UnresolvedPlan = { kind: 'filter', child, condition: connect('or', broken) };
  const ordered = values.some(reorders) ? sorted(failing, input.place) : failing;
  return select(limited(ordered, limit), [...input.place, ...details]);
}

function firstElement(candidates: readonly unknown[]): { element?: FailingElement } {
  const found = candidates.find((candidate) => candidate !== null) as FailingElement | undefined;
  if (!found) return {};
  const { array, index, value, ...inner } = found;
  return { element: { array, index, value, ...firstElement(Object.values(inner)) } };
}
