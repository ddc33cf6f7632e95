import { sameName } from '#planner/analysis/relation';
import type { UnresolvedExpression } from '#planner/plan/unresolved-expression';
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import { mapUnresolvedExpression } from '#planner/plan/walk-unresolved';
import { connect } from '#planner/sql/trees';
import type { Schema } from '#planner/types/data-type';
import { readValue, toJavaScript } from '#worker/entry/rows';
import type { Actions } from '../api/actions.js';
import type { FailingElement, FailingRow } from '../api/check-report.js';
import { limited } from '../api/plan-verbs.js';
import type { Rows } from '../backend/backend.js';
import { call, operand } from '../column/expressions.js';
import type { ActionOptions } from '../jobs/running-job.js';
import { failingElements } from './failing-element.js';
import { type PlacedInput, placedInput } from './place-rows.js';

type Expression = UnresolvedExpression;

export interface BrokenRule {
  readonly condition: Expression;
  /** How many rows break it. */
  readonly count: number;
}

export interface Search {
  readonly actions: Actions;
  readonly plan: UnresolvedPlan;
  readonly strict: boolean;
  readonly wanted: number;
  readonly options: ActionOptions;
}

/** A rule with no more failures than this has them all fetched, together with those of the other such rules. */
const RARE = 1000;

const name = (part: string): Expression => ({ kind: 'name', parts: [part] });
const struct = (values: readonly Expression[]) =>
  call('named_struct', ...values.flatMap((value, i) => [operand(`_${i}`), value]));

/**
 * The first rows that break each rule. Rare failures may lie anywhere, so those rules share one read. A rule that
 * fails often gets a read of its own, which stops as soon as it has enough.
 */
export async function findExamples(
  rules: readonly BrokenRule[],
  search: Search,
): Promise<Map<BrokenRule, FailingRow[]>> {
  const examples = new Map(rules.map((rule): [BrokenRule, FailingRow[]] => [rule, []]));
  const rare = rules.filter(({ count }) => count <= RARE);
  const groups = [rare, ...rules.filter(({ count }) => count > RARE).map((rule) => [rule])];
  const input = await placedInput(search.actions, search.plan, search.options);
  for (const group of groups.filter(({ length }) => length > 0)) {
    const limit =
      group.length > 1 ? group.reduce((sum, { count }) => sum + count, 0) : Math.min(group[0].count, search.wanted);
    const read = group.map(({ condition }) => columnsRead(condition, input.schema));
    const rows = await search.actions.rows(failuresPlan(group, read, input, limit, search.strict), search.options);
    for (const [file, place, ...details] of valuesOf(rows)) {
      for (const [i, detail] of details.entries()) {
        const found = examples.get(group[i]) ?? [];
        if (detail === null || found.length === search.wanted) continue;
        const [result, ...rest] = Object.values(detail as object);
        const values = Object.fromEntries(read[i].map((column) => [column, rest.shift()]));
        const where = { ...(typeof file === 'string' && { file }), [input.unit]: place };
        found.push({ ...where, result, values, ...firstElement(rest) });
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
  const breaks = names.map(name).map((result) => call('not', strict ? call('<=>', result, operand(true)) : result));
  const details = values.map((condition, i) => {
    const result = name(names[i]);
    const elements = (strict ? ([false, null] as const) : ([false] as const)).flatMap((value) =>
      failingElements(condition, value).map((each) => call('when', call('<=>', result, operand(value)), each)),
    );
    return call('when', breaks[i], struct([result, ...read[i].map(name), ...elements]));
  });
  const tested: UnresolvedPlan = { kind: 'withColumns', child: input.plan, names, values };
  const failing: UnresolvedPlan = { kind: 'filter', child: tested, condition: connect('or', breaks) };
  const place = [input.file, input.place].map(name);
  const order = place.map((expression) => ({ expression, descending: false, nullsFirst: true }));
  const ordered: UnresolvedPlan = values.some(reorders)
    ? { kind: 'sort', child: failing, order, global: true }
    : failing;
  return { kind: 'select', child: limited(ordered, limit), items: [...place, ...details] };
}

function* valuesOf({ schema, batches }: Rows): Generator<unknown[]> {
  const converters = schema.map(({ type }) => toJavaScript(type, 'either') ?? ((value: unknown) => value));
  for (const { columns, length } of batches) {
    for (let row = 0; row < length; row++) yield columns.map((column, i) => converters[i](readValue(column, row)));
  }
}

function firstElement(candidates: readonly unknown[]): { element?: FailingElement } {
  const found = candidates.find((candidate) => candidate !== null) as FailingElement | undefined;
  if (!found) return {};
  const { array, index, value, ...inner } = found;
  return { element: { array, index, value, ...firstElement(Object.values(inner)) } };
}

/** Visits each node outside subqueries, with the lambda variables that are in scope there. */
function visitNodes(
  root: Expression,
  visit: (node: Expression, variables: readonly string[]) => void,
  variables: readonly string[] = [],
): Expression {
  visit(root, variables);
  const inside = root.kind === 'lambda' ? [...variables, ...root.parameters] : variables;
  return mapUnresolvedExpression(root, {
    plan: (plan) => plan,
    expression: (child) => visitNodes(child, visit, inside),
  });
}

function columnsRead(expression: Expression, schema: Schema): string[] {
  const names = new Set<string>();
  visitNodes(expression, (node, variables) => {
    if (node.kind !== 'name' || variables.some((variable) => sameName(variable, node.parts[0]))) return;
    const column = schema.find((field) => sameName(field.name, node.parts[0]));
    if (column) names.add(column.name);
  });
  return [...names];
}

/** Windows and subqueries may shuffle the rows. */
function reorders(expression: Expression): boolean {
  let found = false;
  visitNodes(expression, (node) => {
    found ||= 'query' in node || (node.kind === 'call' && node.over !== undefined);
  });
  return found;
}
