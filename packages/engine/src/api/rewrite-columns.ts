// What the verbs that depend on their input's columns share.
import { sameName } from '#planner/analysis/relation';
import { PartwiseError } from '#planner/errors';
import type { UnresolvedExpression as Expression } from '#planner/plan/unresolved-expression';
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import { suggestNames } from '#planner/suggest-names';
import { type DataType, type Field, quoteName, type Schema } from '#planner/types/data-type';
import { text } from '../column/expressions.js';

export const columnNamed = (name: string): Expression => ({ kind: 'name', parts: [name] });
export const aliased = (child: Expression, name: string): Expression => ({ kind: 'alias', child, names: [name] });
export const castTo = (child: Expression, type: DataType, isTry = false): Expression => ({
  kind: 'cast',
  child,
  type,
  try: isTry,
});

/** One name or several, or undefined for all the columns. */
export const subsetOf = (names: unknown) =>
  names === undefined ? undefined : [names].flat().map((name) => text(name, "a column's name"));

export function requireColumns(schema: Schema, names: readonly string[] = []): void {
  const missing = names.find((name) => !schema.some((field) => sameName(field.name, name)));
  if (missing === undefined) return;
  const advice = suggestNames(
    missing,
    schema.map(({ name }) => [name]),
  );
  throw new PartwiseError(
    'UNRESOLVED_COLUMN.WITH_SUGGESTION',
    `There is no column named ${quoteName(missing)}.${advice}`,
  );
}

/** The input, and a way to each of its columns. Where names repeat, as after a join, that is by position. */
export function reachColumns(child: UnresolvedPlan, schema: Schema) {
  const repeats = new Set(schema.map(({ name }) => name.toLowerCase())).size < schema.length;
  const columns = schema.map(({ name }, i) => (repeats ? `column$${i}` : name));
  const input: UnresolvedPlan = repeats ? { kind: 'alias', child, columns } : child;
  return { input, values: columns.map(columnNamed) };
}

/** Replaces the columns for which `rewrite` gives an expression. */
export function rewriteColumns(
  child: UnresolvedPlan,
  schema: Schema,
  rewrite: (value: Expression, field: Field) => Expression | undefined,
): UnresolvedPlan {
  const { input, values } = reachColumns(child, schema);
  const items = values.map((value, i) => {
    const rewritten = rewrite(value, schema[i]);
    // A column that is only named keeps its table's alias.
    return rewritten || input !== child ? aliased(rewritten ?? value, schema[i].name) : value;
  });
  return { kind: 'select', child: input, items };
}
