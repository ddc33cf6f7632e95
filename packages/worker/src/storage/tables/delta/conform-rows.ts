// Brings values to the types of a table's columns.
import { storedIn } from '#planner/analysis/inserted-rows';
import type { ColumnDefinition } from '#planner/plan/table-change';
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import type { Settings } from '#planner/settings';
import { parseExpression } from '#planner/sql/parse';
import { type DataType, type Field, quoteName, type Schema, sameType, typeName } from '#planner/types/data-type';
import { nameFinder } from '../../formats/column-names.js';

/** Selects SQL under the columns' names. Whatever the session's mode, a value that does not fit its cast or its length is an error. */
export function selectStrictly(
  rows: UnresolvedPlan,
  columns: Schema,
  sqlFor: (column: Field, index: number) => string,
  settings: Settings,
): UnresolvedPlan {
  const items = columns.map((column, index) => {
    const value = parseExpression(sqlFor(column, index));
    const child = column.declaredType === undefined ? value : storedIn(column, value);
    return { kind: 'alias', child, names: [column.name] } as const;
  });
  // Without the alias, `a.b` might be taken for a column of a relation `a`.
  const unqualified: UnresolvedPlan = { kind: 'alias', child: { kind: 'closed', child: rows, settings } };
  const child: UnresolvedPlan = { kind: 'select', child: unqualified, items };
  return { kind: 'closed', child, settings: { ...settings, ansi: true } };
}

/** SQL for a column from among `fields`, by name, or for its default if they lack it. */
export function memberAs(fields: Schema, column: ColumnDefinition, parent = ''): string {
  const found = fields[nameFinder(fields)(column.name)];
  return found ? converted(parent + quoteName(found.name), found.type, column.type) : defaultOf(column);
}

export const defaultOf = ({ type, defaultSql = 'NULL' }: ColumnDefinition) =>
  `CAST((${defaultSql}\n) AS ${typeName(type)})`;

/** A struct's fields go by name if the table has all their names, and else by position. */
export function converted(value: string, from: DataType, to: DataType): string {
  if (sameType(from, to)) return value;
  if (from.kind === 'array' && to.kind === 'array')
    return `transform(${value}, x -> ${converted('x', from.element, to.element)})`;
  if (from.kind === 'map' && to.kind === 'map') {
    const withKeys = `transform_keys(${value}, (k, v) -> ${converted('k', from.key, to.key)})`;
    return `transform_values(${withKeys}, (k, v) -> ${converted('v', from.value, to.value)})`;
  }
  if (
    from.kind === 'struct' &&
    to.kind === 'struct' &&
    from.fields.every(({ name }) => nameFinder(to.fields)(name) >= 0)
  ) {
    const members = to.fields.map((each) => `${memberAs(from.fields, each, `${value}.`)} AS ${quoteName(each.name)}`);
    return `if(${value} IS NULL, NULL, struct(${members.join(', ')}))`;
  }
  return `CAST(${value} AS ${typeName(to)})`;
}
