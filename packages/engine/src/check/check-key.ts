// `unique(...)` as a whole rule. Grouping by the key alone costs far less than the window that stands for it elsewhere.
import type { UnresolvedExpression as Expression } from '#planner/plan/unresolved-expression';
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import type { DuplicateKey, FailingRow } from '../api/check-report.js';
import { limited } from '../api/plan-verbs.js';
import { aliased, columnNamed } from '../api/rewrite-columns.js';
import { call, operand } from '../column/expressions.js';
import { allPresent, COUNT_ROWS } from './bind-rule.js';
import { findExamples, type Search } from './find-examples.js';
import { textOf } from './inspect-rule.js';
import { inOrder, placedInput, placeOf } from './place-rows.js';
import { filtered, rowsOf, select, sorted, tuple, withColumns } from './queries.js';

const [COUNT, PLACES] = ['key$count', 'key$places'];

/** `nulls` is the number of rows in which a part of the key is NULL. They repeat nothing. */
export async function checkKey(plan: UnresolvedPlan, key: readonly Expression[], nulls: number, search: Search) {
  const total = call('coalesce', call('sum', columnNamed(COUNT)), operand(0));
  const [[failed]] = (await rowsOf(search, select(repeatedKeys(plan, key, []), [total]))) as number[][];
  const duplicates = failed > 0 && search.wanted > 0 ? await findDuplicates(plan, key, search) : [];
  const absent = { condition: call('when', allPresent(key), operand(true)), count: search.strict ? nulls : 0 };
  const examples: FailingRow[] = [
    ...duplicates.flatMap(({ values, places }) =>
      places.map((place) => ({ ...place, result: false as const, values })),
    ),
    ...((await findExamples(plan, [absent], search)).get(absent) ?? []),
  ];
  return { failed, duplicates, examples: examples.sort(inOrder).slice(0, search.wanted) };
}

async function findDuplicates(
  plan: UnresolvedPlan,
  key: readonly Expression[],
  search: Search,
): Promise<DuplicateKey[]> {
  const input = await placedInput(search, plan);
  const all = call('sort_array', call('collect_list', tuple(input.place)));
  const first = call('slice', all, operand(1), operand(Math.min(Math.max(search.wanted, 2), 2 ** 31 - 1)));
  const keys = sorted(repeatedKeys(input.plan, key, [aliased(first, PLACES)]), [columnNamed(PLACES)]);
  const rows = await rowsOf(search, limited(keys, search.wanted));
  return rows.map(([count, places, ...values]) => ({
    values: Object.fromEntries(key.map((part, i) => [textOf(part), values[i]])),
    count: count as number,
    places: (places as Record<string, unknown>[]).map(({ _0, _1 }) => placeOf(input, _0, _1)),
  }));
}

/** For each key that repeats: its count, `more`, and its parts. */
function repeatedKeys(plan: UnresolvedPlan, key: readonly Expression[], more: readonly Expression[]): UnresolvedPlan {
  const names = key.map((_, i) => `key$${i}`);
  const parts = names.map(columnNamed);
  const groups: UnresolvedPlan = {
    kind: 'select',
    child: filtered(withColumns(plan, names, key), allPresent(parts)),
    items: [aliased(COUNT_ROWS, COUNT), ...more, ...parts],
    groupBy: parts.map((expression) => ({ kind: 'key', expression })),
  };
  return filtered(groups, call('>', columnNamed(COUNT), operand(1)));
}
