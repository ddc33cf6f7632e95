import { aggregateCall } from '../../functions/aggregate-call.js';
import { define, idsOf } from '../../plan/build-plan.js';
import { type Expression, literal } from '../../plan/expression.js';
import type { UnresolvedExpression } from '../../plan/unresolved-expression.js';
import type { Pivot } from '../../plan/unresolved-plan.js';
import { columnsOf, isConstant, substitute } from '../../plan/walk-expression.js';
import { type DataType, INT, isNumeric, isOrderable, STRING, typeName } from '../../types/data-type.js';
import { analysisError, type Environment } from '../environment.js';
import { columnName } from '../expressions/column-name.js';
import { constantValue, resolveExpression, unlessInvalid } from '../expressions/resolve-expression.js';
import { GroupedPlan } from '../grouping/grouped-plan.js';
import { computeColumns } from '../hoist.js';
import { aggregateOf, isMarker, markAggregate } from '../markers.js';
import { attributesOf, namedColumn, type Relation } from '../relation.js';
import { type Scope, scopeOf } from '../scope.js';
import { planSelectList, resolveSelectList } from '../select-items.js';

/** Groups by the columns that the pivot does not read, and computes each aggregate once for each value. */
export function resolvePivot(pivot: Pivot, from: Relation, environment: Environment): Relation {
  const { site } = environment;
  const keys = pivot.groupBy && resolveSelectList(pivot.groupBy, scopeOf(from, environment));
  const input = keys ? { ...from, plan: planSelectList(from.plan, keys, environment) } : from;
  const scope = scopeOf(input, environment);
  const columns = pivot.columns.map((each) => resolveExpression(each, scope));
  const key = columns.length === 1 ? columns[0] : site.call('struct', ...columns);
  if (!isOrderable(key.type)) {
    const reason = `Values of type ${typeName(key.type)} cannot be compared.`;
    throw analysisError('INCOMPARABLE_PIVOT_COLUMN', reason, pivot.columns[0].origin);
  }
  const aggregates = pivot.aggregates.map((each) => resolveExpression(each, scope));
  const read = idsOf(columnsOf([key, ...aggregates]));
  const kept = keys?.columns ?? input.columns.filter(({ attribute }) => !read.has(attribute.id));
  const grouped = new GroupedPlan(input.plan, { keys: attributesOf(kept) }, environment);
  const bare = aggregates.findIndex((each) => grouped.ungroupedColumn(each));
  if (bare >= 0) {
    const reason = 'PIVOT can only read columns inside aggregate functions.';
    throw analysisError('PIVOT_AGGREGATE_EXPRESSION_REQUIRED', reason, pivot.aggregates[bare].origin);
  }

  // When every result is a number or a boolean, Spark gives NULL for a value without rows, even as a count.
  const nullWithoutRows = aggregates.every(({ type }) => isNumeric(type) || type.kind === 'boolean');
  const definitions = pivot.values.flatMap((written) => {
    const { value, name } = resolveValue(written, key.type, scope);
    const matches = site.call('<=>', key, value);
    const count = markAggregate({
      call: aggregateCall('count', [literal(1, INT)], site),
      distinct: false,
      filter: matches,
    });
    return aggregates.map((aggregate, i) => {
      const filtered = substitute(aggregate, (node) => {
        if (node.kind !== 'call' || !isMarker(node, 'aggregate')) return undefined;
        const call = aggregateOf(node);
        return markAggregate({ ...call, filter: call.filter ? site.call('and', matches, call.filter) : matches });
      });
      const result = nullWithoutRows ? site.call('when', site.call('>', count, literal(0, INT)), filtered) : filtered;
      const suffix = aggregates.length > 1 ? `_${columnName(pivot.aggregates[i], scope)}` : '';
      return define(name + suffix, grouped.rewrite(result));
    });
  });
  return {
    plan: computeColumns(grouped.build(), definitions, environment),
    columns: [
      ...kept.map((column) => grouped.keyColumn(column)),
      ...attributesOf(definitions).map((each) => namedColumn(each)),
    ],
  };
}

function resolveValue(
  written: UnresolvedExpression,
  type: DataType,
  scope: Scope,
): { value: Expression; name: string } {
  const { environment } = scope;
  const { site } = environment;
  const given = resolveExpression(written, scope);
  if (!isConstant(given))
    throw analysisError('NON_LITERAL_PIVOT_VALUES', 'A PIVOT value must be a constant.', written.origin);
  const value = unlessInvalid(() => site.cast(given, type));
  if (!value) {
    const reason = `A value of type ${typeName(given.type)} cannot stand for a column of type ${typeName(type)}.`;
    throw analysisError('PIVOT_VALUE_DATA_TYPE_MISMATCH', reason, written.origin);
  }
  if (written.kind === 'alias') return { value, name: written.names[0] };
  if (written.kind === 'name' && written.otherwise) return { value, name: columnName(written, scope) };
  return { value, name: String(constantValue(site.cast(given, STRING), environment, written.origin)) };
}
