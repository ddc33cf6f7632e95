// Spark 4.1 has no QUALIFY, so its condition becomes one more column of a subquery, by which the rows are filtered.
import { ordinalOf } from '#planner/analysis/grouping/resolve-grouping';
import { sameName } from '#planner/analysis/relation';
import { findFunction } from '#planner/functions/registry';
import type { UnresolvedExpression as Expression } from '#planner/plan/unresolved-expression';
import type { UnresolvedPlan as Plan, Select } from '#planner/plan/unresolved-plan';
import { mapUnresolvedExpression } from '#planner/plan/walk-unresolved';
import { operand, unaliased } from '../../column/expressions.js';
import { column, type SchemaOf } from './lower-verbs.js';
import { aggregates } from './print-select.js';
import { namesIn, someExpression } from './search-expressions.js';

const CONDITION = 'qualify$';

/** Undefined unless the node is a SELECT with QUALIFY, or the ORDER BY of one, which may name what that left out. */
export async function lowerQualify(node: Plan, schemaOf: SchemaOf): Promise<Plan | undefined> {
  const select = node.kind === 'sort' ? node.child : node;
  if (select.kind !== 'select' || !select.qualify) return undefined;
  const inline = await aliasInliner(select, select.qualify, schemaOf);
  const added = new Map([[CONDITION, inline(select.qualify, false)]]);
  const sort = node.kind === 'sort' && {
    ...node,
    order: node.order.map((key, i) => {
      if (isOverResult(key.expression, select)) return key;
      added.set(`order$${i}`, inline(key.expression, true));
      return { ...key, expression: column(`order$${i}`) };
    }),
  };

  const extra = [...added].map(([name, child]): Expression => ({ kind: 'alias', child, names: [name] }));
  const inner = { ...withListedKeys(select), items: [...select.items, ...extra], distinct: false, qualify: undefined };
  const kept: Plan = { kind: 'filter', child: { kind: 'alias', child: inner }, condition: column(CONDITION) };
  const rows: Plan = select.distinct
    ? { kind: 'select', child: kept, items: [{ kind: 'star', qualifier: [] }], distinct: true }
    : kept;
  return { kind: 'dropColumns', child: sort ? { ...sort, child: rows } : rows, columns: [...added.keys()].map(column) };
}

const isAll = (key: Expression) => key.kind === 'name' && key.parts.length === 1 && sameName(key.parts[0], 'all');

const isOverResult = (key: Expression, select: Select) =>
  ordinalOf(key) !== undefined ||
  isAll(key) ||
  (key.kind === 'name' && aliasNamed(key.parts[0], select) !== undefined) ||
  someExpression(key, (part) => part.kind === 'call' && part.over !== undefined);

const aliasNamed = (name: string, { items }: Select) =>
  items.find((item) => item.kind === 'alias' && sameName(item.names[0], name));

/** GROUP BY ALL would take the added columns for keys. */
function withListedKeys(select: Select): Select {
  const [first, ...others] = select.groupBy ?? [];
  if (first?.kind !== 'key' || !isAll(first.expression) || others.length > 0) return select;
  const positions = select.items.flatMap((item, i) => (aggregates(item) ? [] : [operand(i + 1)]));
  return { ...select, groupBy: positions.map((expression) => ({ kind: 'key', expression })) };
}

const shapeOf = (node: Expression) =>
  JSON.stringify(node, (key, value) => (key === 'origin' ? undefined : typeof value === 'bigint' ? `${value}` : value));

/** What would give other values if it were written out again. Spark reads such an alias as a lateral one. */
const isUnrepeatable = (node: Expression) =>
  someExpression(node, (part) => {
    const signature = part.kind === 'call' ? findFunction(part.name)?.signature : undefined;
    return signature?.role === 'generator' || (signature?.role === 'scalar' && signature.volatile === true);
  });

/** Gives the function that writes out the select list's aliases, which Spark does not let a window read. */
async function aliasInliner(select: Select, condition: Expression, schemaOf: SchemaOf) {
  const { items, child, windows = [] } = select;
  const mayNameAlias =
    windows.length > 0 || namesIn([condition, ...items]).some(({ parts }) => aliasNamed(parts[0], select));
  // Without its WHERE, a correlated subquery's input can mostly be described alone.
  const inputs = mayNameAlias ? await schemaOf(child.kind === 'filter' ? child.child : child) : [];
  const isGrouped = select.groupBy !== undefined || select.having !== undefined || items.some(aggregates);
  const keys = (withListedKeys(select).groupBy ?? [])
    .flatMap((item) => (item.kind === 'key' ? [item.expression] : item.sets.flat()))
    .map((key) => unaliased(items[(ordinalOf(key) ?? 0) - 1] ?? key))
    .filter((key) => key.kind !== 'name' || inputs.some(({ name }) => sameName(name, key.parts.at(-1) ?? '')))
    .map(shapeOf);

  const inline = (node: Expression, aliasFirst: boolean, visible = items): Expression => {
    if (!aliasFirst && keys.includes(shapeOf(node))) return node;
    if (node.kind === 'call' && !node.over && findFunction(node.name)?.signature.role === 'aggregate') return node;
    if (node.kind === 'name') {
      const [name, ...fields] = node.parts;
      const alias = aliasNamed(name, { ...select, items: visible });
      const isColumn = !aliasFirst && !isGrouped && inputs.some((input) => sameName(input.name, name));
      if (!alias || isColumn || isUnrepeatable(alias)) return node;
      const value = inline(unaliased(alias), false, items.slice(0, items.indexOf(alias)));
      return fields.reduce(
        (whole, field): Expression => ({ kind: 'extract', child: whole, key: operand(field) }),
        value,
      );
    }
    const hidden = node.kind === 'lambda' ? node.parameters.map((name) => aliasNamed(name, select)) : [];
    const named =
      node.kind === 'call' && windows.find(({ name }) => typeof node.over === 'string' && sameName(name, node.over));
    return mapUnresolvedExpression(named ? { ...node, over: named.window } : node, {
      plan: (plan) => plan,
      expression: (part) =>
        inline(
          part,
          aliasFirst,
          visible.filter((item) => !hidden.includes(item)),
        ),
    });
  };
  return inline;
}
