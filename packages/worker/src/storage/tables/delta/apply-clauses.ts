// The plans that choose a clause for each row of a change, and give the row the values that its clause assigns.
import { PartwiseError, unsupported } from '#planner/errors';
import type { Assignment, ChangeClause } from '#planner/plan/table-change';
import type { UnresolvedExpression } from '#planner/plan/unresolved-expression';
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import { mapUnresolvedExpression } from '#planner/plan/walk-unresolved';
import { parseExpression } from '#planner/sql/parse';
import { type Field, quoteName, type Schema, typeName } from '#planner/types/data-type';
import { nameFinder } from '../../formats/column-names.js';
import { converted, selectStrictly } from './conform-rows.js';
import type { Transaction } from './transaction.js';

/** The position of the first clause that applies to the row, or NULL. */
export const ACTION = '__action';
/** NULL for a row of the table that no row of the source matches. */
export const MATCHED = '__matched';

type Side = 'old' | 'new';

const copyName = (side: Side, index: number) => `__${side}${index}`;
const call = (name: string, ...args: UnresolvedExpression[]): UnresolvedExpression => ({ kind: 'call', name, args });

export const withColumns = (child: UnresolvedPlan, sql: Readonly<Record<string, string>>): UnresolvedPlan => ({
  kind: 'withColumns',
  child,
  names: Object.keys(sql),
  values: Object.values(sql).map(parseExpression),
});

/** Repeats the columns under names that the other side of a join does not have. */
export const withCopies = (rows: UnresolvedPlan, columns: Schema, side: Side) =>
  withColumns(rows, Object.fromEntries(columns.map(({ name }, index) => [copyName(side, index), quoteName(name)])));

export function withAction(
  rows: UnresolvedPlan,
  clauses: readonly ChangeClause[],
  columns: Schema,
  isJoined: boolean,
): UnresolvedPlan {
  const branches = clauses.flatMap(({ when, condition }, index) => {
    const side = parseExpression(isJoined ? `${MATCHED} IS ${when === 'matched' ? 'NOT ' : ''}NULL` : 'true');
    const test = condition ? call('and', side, inScope(condition, when, columns)) : side;
    return [test, parseExpression(String(index))];
  });
  return { kind: 'withColumns', child: rows, names: [ACTION], values: [call('when', ...branches)] };
}

/** In a clause for rows that have no source row, a column's bare name means the table's. */
function inScope(expression: UnresolvedExpression, when: ChangeClause['when'], columns: Schema): UnresolvedExpression {
  if (when !== 'targetOnly') return expression;
  const visit = (node: UnresolvedExpression, hidden: readonly string[]): UnresolvedExpression => {
    if (node.kind === 'name' && node.parts.length === 1 && !hidden.includes(node.parts[0].toLowerCase())) {
      const index = nameFinder(columns)(node.parts[0]);
      return index < 0 ? node : { ...node, parts: [copyName('old', index)] };
    }
    // These name their fields after their arguments.
    if (node.kind === 'call' && ['struct', 'arrays_zip'].includes(node.name)) return node;
    const inner = node.kind === 'lambda' ? [...hidden, ...node.parameters.map((name) => name.toLowerCase())] : hidden;
    return mapUnresolvedExpression(node, { plan: (plan) => plan, expression: (child) => visit(child, inner) });
  };
  return visit(expression, []);
}

/** The table's columns. One that a row's clause does not assign keeps its value, or is NULL in a new row. */
export async function assignedRows(
  rows: UnresolvedPlan,
  clauses: readonly ChangeClause[],
  { columns: { all }, queries }: Transaction,
  alias: string | undefined,
): Promise<UnresolvedPlan> {
  const assigned = clauses.flatMap(({ action, assignments, when }, clause) => {
    if (action === 'delete') return [];
    const values = assignments
      ? assignments.map((each) => ({ column: columnOf(each, all, alias), value: inScope(each.value, when, all) }))
      : all.map((_, column) => ({ column, value: parseExpression(copyName('new', column)) }));
    const twice = values.find(({ column }, index) => values.findIndex((each) => each.column === column) < index);
    if (twice) throw new PartwiseError('DELTA_CONFLICT_SET_COLUMN', `${all[twice.column].name} is assigned twice.`);
    return values.map((each) => ({ ...each, test: `${ACTION} = ${clause}`, name: `__set${clause}_${each.column}` }));
  });
  const values = assigned.map(({ test, value }) => call('when', parseExpression(test), value));
  const computed: UnresolvedPlan = {
    kind: 'withColumns',
    child: rows,
    names: assigned.map(({ name }) => name),
    values,
  };
  const types = new Map((await queries.schema(computed)).map(({ name, type }) => [name, type]));
  const sqlFor = ({ type }: Field, index: number) => {
    const old = clauses[0].action === 'insert' ? `CAST(NULL AS ${typeName(type)})` : copyName('old', index);
    const branches = assigned
      .filter(({ column }) => column === index)
      .map(({ test, name }) => `WHEN ${test} THEN ${converted(name, types.get(name) ?? type, type)}`);
    return branches.length > 0 ? `CASE ${branches.join(' ')} ELSE ${old} END` : old;
  };
  return selectStrictly(computed, all, sqlFor, queries.settings);
}

function columnOf({ column, value }: Assignment, columns: Schema, alias: string | undefined): number {
  const [name, ...inside] =
    column.length > 1 && column[0].toLowerCase() === alias?.toLowerCase() ? column.slice(1) : column;
  const index = nameFinder(columns)(name);
  if (index < 0)
    throw new PartwiseError('UNRESOLVED_COLUMN.WITHOUT_SUGGESTION', `The table has no column ${name}.`, {
      origin: value.origin,
    });
  if (inside.length > 0) throw unsupported('assigning to a field of a struct. Assign the whole struct', value.origin);
  return index;
}
