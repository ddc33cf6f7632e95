import type { Origin } from '../../errors.js';
import { idsOf } from '../../plan/build-plan.js';
import type { UnresolvedExpression } from '../../plan/unresolved-expression.js';
import type { Select } from '../../plan/unresolved-plan.js';
import { mapUnresolvedExpression, type UnresolvedMapper } from '../../plan/walk-unresolved.js';
import { BOOLEAN } from '../../types/data-type.js';
import { checkQualify } from '../check-qualify.js';
import { resolveExpression, unlessInvalid } from '../expressions/resolve-expression.js';
import { roleOfName } from '../expressions/resolve-function.js';
import { matchName, unresolvedColumn } from '../expressions/resolve-name.js';
import { refuseMarkers } from '../hoist.js';
import type { Relation } from '../relation.js';
import type { Scope, Tier } from '../scope.js';
import { expressionsOfList, planSelectList, type SelectList } from '../select-items.js';
import { refuseCorrelated } from '../subqueries/refuse-correlation.js';
import { GroupedPlan } from './grouped-plan.js';
import { resolveGrouping } from './resolve-grouping.js';

export function resolveAggregation(select: Select & { origin?: Origin }, list: SelectList, scope: Scope): Relation {
  const { environment, input } = scope;
  const grouped = new GroupedPlan(input.plan, resolveGrouping(select, list, scope), environment, (id) =>
    mentionOf(id, select.items, scope),
  );
  const selected = expressionsOfList(list);
  refuseCorrelated(selected, 'in a SELECT that aggregates', environment, select.origin);
  for (const item of selected) grouped.checkSelected(item);
  const result = rewriteList(list, grouped);

  /** In the tiers' order, but an input column counts only where it is grouped or aggregated. */
  const resolveAbove = (expression: UnresolvedExpression, tiers: readonly Tier[], shown: Tier) => {
    const resolved = resolveExpression(expression, {
      ...scope,
      tiers,
      aggregatedTiers: scope.tiers,
      afterSelect: true,
    });
    const ungrouped = grouped.ungroupedColumn(resolved);
    if (!ungrouped) return resolved;
    const { name, origin } = mentionOf(ungrouped.id, [expression], scope) ?? { name: ungrouped.name };
    throw unresolvedColumn([name], { tiers: [shown], variables: [] }, origin ?? expression.origin);
  };

  const resolveCondition = (written: UnresolvedExpression, items: Tier) => {
    const keys = { columns: input.columns.filter(({ attribute }) => grouped.isKey(attribute)) };
    return (
      unlessInvalid(() => resolveAbove(written, [...scope.tiers, items], items)) ??
      resolveAbove(written, [keys, items, ...scope.tiers], items)
    );
  };

  const resolveHaving = (written: UnresolvedExpression) => {
    const generated = idsOf(list.generators.flatMap(({ output }) => output));
    const columns = list.columns.filter(({ attribute }) => !generated.has(attribute.id));
    const condition = resolveCondition(written, { columns });
    refuseMarkers([condition], 'in HAVING', ['window']);
    // Spark's parser casts the condition, so that a number will do.
    return grouped.rewrite(environment.site.cast(condition, BOOLEAN));
  };
  const having = select.having && resolveHaving(select.having);
  const items = { columns: list.columns };
  const qualify =
    select.qualify &&
    grouped.rewrite(checkQualify(resolveCondition(select.qualify, items), select.qualify, list, true));
  const plan = () => planSelectList(grouped.build(), { ...result, qualify }, environment, having);

  return {
    plan: plan(),
    columns: result.columns,
    aggregation: {
      input,
      resolve: (expression, inputFirst) =>
        resolveAbove(expression, inputFirst ? [...scope.tiers, items] : [items, ...scope.tiers], items),
      including(written) {
        const expressions = written.map((each) => grouped.rewrite(each));
        return { plan: plan(), expressions };
      },
    },
  };
}

/** The column's name, and its first use in the items outside an aggregate function. */
function mentionOf(id: number, items: readonly UnresolvedExpression[], scope: Scope) {
  let origin: Origin | undefined;
  const finder: UnresolvedMapper = {
    plan: (plan) => plan,
    expression(node) {
      if (node.kind === 'name' && matchName(node, scope)?.column.attribute.id === id) origin ??= node.origin;
      const aggregates = node.kind === 'call' && !node.over && roleOfName(node.name, scope.environment) === 'aggregate';
      return aggregates ? node : mapUnresolvedExpression(node, finder);
    },
  };
  for (const item of items) finder.expression(item);
  const column = scope.input.columns.find(({ attribute }) => attribute.id === id);
  return column && { name: column.name, origin };
}

const rewriteList = (list: SelectList, grouped: GroupedPlan): SelectList => ({
  columns: list.columns.map((column) => grouped.keyColumn(column)),
  definitions: list.definitions.map((each) => ({ ...each, expression: grouped.rewrite(each.expression) })),
  generators: list.generators.map((each) => ({ ...each, collection: grouped.rewrite(each.collection) })),
});
