// The plans that choose a clause for each row of a change, and give the row the values that its clause assigns.
import { PartwiseError } from '#planner/errors';
import type { ChangeClause } from '#planner/plan/table-change';
import type { UnresolvedExpression } from '#planner/plan/unresolved-expression';
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import { mapUnresolvedExpression } from '#planner/plan/walk-unresolved';
import { parseExpression } from '#planner/sql/parse';
import { type DataType, type Field, quoteName, type Schema } from '#planner/types/data-type';
import { nameFinder } from '../../formats/column-names.js';
import { converted, defaultOf, selectStrictly } from './conform-rows.js';
import type { Transaction } from './transaction.js';

/** The position of the first clause that applies to the row, or NULL. */
export const ACTION = '__pw_action';
/** NULL for a row of the table that no row of the source matches. */
export const MATCHED = '__pw_matched';

type Side = 'old' | 'new';

const copyName = (side: Side, index: number) => `__pw_${side}${index}`;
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

/** A value that a clause assigns, which waits in a column of its own. */
interface Assigned {
  readonly clause: number;
  /** What is left of the way to the column or field. */
  readonly path: readonly string[];
  readonly name: string;
  readonly type: DataType;
}

/** The table's columns. One that a row's clause does not assign keeps its value, or has its default in a new row. */
export async function assignedRows(
  rows: UnresolvedPlan,
  clauses: readonly ChangeClause[],
  { columns: { all }, queries }: Transaction,
  alias: string | undefined,
): Promise<UnresolvedPlan> {
  const fromSource = all.map(({ name }, i) => ({ column: [name], value: parseExpression(copyName('new', i)) }));
  const given = clauses.flatMap(({ action, assignments = fromSource, when }, clause) =>
    (action === 'delete' ? [] : assignments).map(({ column, value }, index) => {
      const path = column.length > 1 && column[0].toLowerCase() === alias?.toLowerCase() ? column.slice(1) : column;
      const meant = asDefault(value, path, all) ?? inScope(value, when, all);
      const name = `__pw_set${clause}_${index}`;
      return { clause, path, name, value: call('when', parseExpression(`${ACTION} = ${clause}`), meant) };
    }),
  );
  const [names, values] = [given.map(({ name }) => name), given.map(({ value }) => value)];
  const computed: UnresolvedPlan = { kind: 'withColumns', child: rows, names, values };
  const schema = await queries.schema(computed);
  const byColumn = byField(
    all,
    given.map((each, index) => ({ ...each, type: schema[schema.length - given.length + index].type })),
  );
  const sqlFor = (column: Field, index: number) => {
    const old = clauses[0].action === 'insert' ? defaultOf(column) : copyName('old', index);
    const branches = clauses.flatMap((_, clause) => {
      const own = byColumn[index].filter((each) => each.clause === clause);
      return own.length > 0 ? `WHEN ${ACTION} = ${clause} THEN ${newValue(old, column, own)}` : [];
    });
    return branches.length > 0 ? `CASE ${branches.join(' ')} ELSE ${old} END` : old;
  };
  return selectStrictly(computed, all, sqlFor, queries.settings);
}

/** What the word DEFAULT stands for, unless a column has that name. */
function asDefault(value: UnresolvedExpression, path: readonly string[], columns: Schema) {
  const find = nameFinder(columns);
  if (value.kind !== 'name' || value.parts.join('.').toLowerCase() !== 'default' || find('default') >= 0)
    return undefined;
  const column = path.length === 1 && columns[find(path[0])];
  return parseExpression(column ? defaultOf(column) : 'NULL');
}

/** For each field, what is assigned to it or inside it. */
function byField(fields: Schema, assigned: readonly Assigned[]): Assigned[][] {
  const find = nameFinder(fields);
  const groups = fields.map((): Assigned[] => []);
  for (const each of assigned) {
    const [name, ...path] = each.path;
    if (find(name) < 0)
      throw new PartwiseError('UNRESOLVED_COLUMN.WITHOUT_SUGGESTION', `The table has no column or field ${name}.`);
    groups[find(name)].push({ ...each, path });
  }
  return groups;
}

/** `old` is SQL, and so is the result. */
function newValue(old: string, { name, type }: Field, assigned: readonly Assigned[]): string {
  if (assigned.length === 0) return old;
  if (assigned.some(({ path }) => path.length === 0)) {
    if (assigned.length > 1) throw new PartwiseError('DELTA_CONFLICT_SET_COLUMN', `${name} is assigned twice.`);
    return converted(assigned[0].name, assigned[0].type, type);
  }
  const fields = type.kind === 'struct' ? type.fields : [];
  const members = byField(fields, assigned).map((inside, index) => {
    const member = quoteName(fields[index].name);
    return `${newValue(`${old}.${member}`, fields[index], inside)} AS ${member}`;
  });
  return `struct(${members.join(', ')})`;
}
