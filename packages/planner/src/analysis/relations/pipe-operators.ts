/** What sets the pipe operators SELECT, EXTEND and AGGREGATE apart from an ordinary SELECT. */
import type { UnresolvedExpression } from '../../plan/unresolved-expression.js';
import type { Select } from '../../plan/unresolved-plan.js';
import { analysisError } from '../environment.js';
import { ordinalOf } from '../grouping/resolve-grouping.js';
import { refuseMarkers } from '../hoist.js';
import { hasMarker } from '../markers.js';
import type { Relation } from '../relation.js';
import { partsOf } from '../scope.js';
import { expressionsOfList, type SelectList } from '../select-items.js';

/** A position among the keys of AGGREGATE is that of a column of its input. */
export function withNamedKeys(select: Select, { columns }: Relation): Select {
  const { pipe, items, groupBy = [] } = select;
  if (pipe !== 'AGGREGATE') return select;
  const named = (key: UnresolvedExpression): UnresolvedExpression => {
    if (key.kind === 'alias') return { ...key, child: named(key.child) };
    const ordinal = ordinalOf(key);
    if (ordinal === undefined) return key;
    if (columns[ordinal - 1]) return { kind: 'name', parts: partsOf(columns[ordinal - 1]), origin: key.origin };
    const reason = `GROUP BY position ${ordinal} is not between 1 and ${columns.length}.`;
    throw analysisError('GROUP_BY_POS_OUT_OF_RANGE', reason, key.origin);
  };
  return {
    ...select,
    items: items.map((item, i) => (i < groupBy.length ? named(item) : item)),
    groupBy: groupBy.map((item) => (item.kind === 'key' ? { ...item, expression: named(item.expression) } : item)),
  };
}

export function checkPipeItems({ pipe, items, groupBy = [] }: Select, list: SelectList): void {
  if (pipe === undefined) return;
  if (pipe !== 'AGGREGATE') {
    refuseMarkers(expressionsOfList(list), `in |> ${pipe}`, ['aggregate'], 'PIPE_OPERATOR_CONTAINS_AGGREGATE_FUNCTION');
    return;
  }
  refuseMarkers(
    expressionsOfList(list),
    'in |> AGGREGATE',
    ['window'],
    'UNSUPPORTED_FEATURE.PIPE_OPERATOR_AGGREGATE_UNSUPPORTED_CASE',
  );
  const aggregated = new Set(
    list.definitions.flatMap(({ attribute, expression }) => (hasMarker(expression, 'aggregate') ? [attribute.id] : [])),
  );
  const plain = list.columns.findIndex(({ attribute }, i) => i >= groupBy.length && !aggregated.has(attribute.id));
  if (plain < 0) return;
  const reason = 'Each item of |> AGGREGATE needs an aggregate function. The keys go after GROUP BY.';
  throw analysisError(
    'PIPE_OPERATOR_AGGREGATE_EXPRESSION_CONTAINS_NO_AGGREGATE_FUNCTION',
    reason,
    items[plain]?.origin,
  );
}
