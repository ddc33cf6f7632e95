import type { Expression } from '../plan/expression.js';
import type { UnresolvedExpression } from '../plan/unresolved-expression.js';
import { analysisError } from './environment.js';
import { asCondition } from './expressions/resolve-expression.js';
import { refuseMarkers } from './hoist.js';
import { findMarkers, hasMarker, isMarker } from './markers.js';
import { expressionsOfList, type SelectList } from './select-items.js';

/** Checks QUALIFY's resolved condition. Only in a SELECT that aggregates may its windows run over aggregates. */
export function checkQualify(
  condition: Expression,
  { origin }: UnresolvedExpression,
  list: SelectList,
  aggregates: boolean,
): Expression {
  const outsideWindows = findMarkers([condition]).filter((call) => !(aggregates && isMarker(call, 'window')));
  refuseMarkers(outsideWindows, 'in QUALIFY', ['aggregate'], 'QUALIFY_AGGREGATE_NOT_ALLOWED');
  if (![condition, ...expressionsOfList(list)].some((each) => hasMarker(each, 'window'))) {
    const reason = 'QUALIFY needs a window function, in its condition or in the select list. Use WHERE or HAVING.';
    throw analysisError('QUALIFY_REQUIRES_WINDOW_FUNCTION', reason, origin);
  }
  return asCondition(condition, 'DATATYPE_MISMATCH.FILTER_NOT_BOOLEAN', origin);
}
