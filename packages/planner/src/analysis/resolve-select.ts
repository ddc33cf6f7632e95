import { aggregate, asNullable, define } from '../plan/build-plan.js';
import type { Attribute } from '../plan/expression.js';
import type { Select } from '../plan/unresolved-plan.js';
import { containsVariant, isComparable, quoteName, typeName } from '../types/data-type.js';
import { checkQualify } from './check-qualify.js';
import { analysisError, type Environment } from './environment.js';
import { resolveExpression } from './expressions/resolve-expression.js';
import { namedWindows } from './expressions/resolve-window.js';
import { resolveAggregation } from './grouping/resolve-aggregation.js';
import { hasMarker } from './markers.js';
import { attributesOf, type NamedColumn, type Relation } from './relation.js';
import { checkPipeItems, withNamedKeys } from './relations/pipe-operators.js';
import { type Scope, scopeOf } from './scope.js';
import { expressionsOfList, planSelectList, resolveSelectList, type SelectList } from './select-items.js';

export function resolveSelect(written: Select, from: Relation, environment: Environment): Relation {
  const select = withNamedKeys(written, from);
  // A grouping set leaves keys out, so that no expression over them may count on a value.
  const hasSets = select.groupBy?.some(({ kind }) => kind !== 'key') ?? false;
  const input = hasSets ? { ...from, columns: nullable(from.columns), hidden: nullable(from.hidden ?? []) } : from;
  const scope = { ...scopeOf(input, environment), windows: namedWindows(select.windows) };
  const list = resolveSelectList(select.items, scope, hasSets);
  checkPipeItems(select, list);
  const aggregates =
    select.groupBy || select.having || expressionsOfList(list).some((each) => hasMarker(each, 'aggregate'));
  const relation = (aggregates ? resolveAggregation : resolveProjection)(select, list, scope);
  return select.distinct ? distinctRows(relation) : relation;
}

function resolveProjection({ qualify: written, pipe }: Select, list: SelectList, scope: Scope): Relation {
  const { input, environment } = scope;
  const tiers = [...scope.tiers, { columns: list.columns }];
  const qualify = written && checkQualify(resolveExpression(written, { ...scope, tiers }), written, list, false);
  return {
    plan: planSelectList(input.plan, { ...list, qualify }, environment),
    columns: list.columns,
    hidden: pipe === 'EXTEND' || pipe === 'DROP' ? input.hidden : undefined,
    underlying: input,
  };
}

const nullable = (columns: readonly NamedColumn[]) =>
  columns.map((column) => ({ ...column, attribute: asNullable(column.attribute) }));

export function distinctRows({ plan, columns }: Relation): Relation {
  requireComparable(attributesOf(columns));
  const keys = columns.map(({ name, attribute }) => define(name, attribute));
  return {
    plan: aggregate(plan, keys),
    columns: columns.map((column, i) => ({ ...column, attribute: keys[i].attribute })),
  };
}

export function requireComparable(compared: readonly Attribute[]): void {
  const odd = compared.find(({ type }) => !isComparable(type));
  if (!odd) return;
  const reason = `Rows cannot be compared whole, since ${quoteName(odd.name)} is of type ${typeName(odd.type)}.`;
  throw analysisError(
    containsVariant(odd.type)
      ? 'UNSUPPORTED_FEATURE.SET_OPERATION_ON_VARIANT_TYPE'
      : 'UNSUPPORTED_FEATURE.SET_OPERATION_ON_MAP_TYPE',
    reason,
  );
}
