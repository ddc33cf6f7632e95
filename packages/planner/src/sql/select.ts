import type { Origin } from '../errors.js';
import type { UnresolvedExpression } from '../plan/unresolved-expression.js';
import type { Select, UnresolvedPlan } from '../plan/unresolved-plan.js';
import { setQuantifier } from './calls.js';
import type { Cursor } from './cursor.js';
import { expression, namedExpression } from './expressions.js';
import { groupByClause } from './grouping.js';
import { followsOperand } from './names.js';
import { fromClause } from './relations.js';
import { lateralViews } from './reshaping.js';
import { windowClause } from './windows.js';

/** SELECT up to its QUALIFY clause. `source` is the FROM clause of a query that starts with it. */
export function select(cursor: Cursor, source?: UnresolvedPlan): Select & { origin: Origin } {
  const first = cursor.next();
  const distinct = setQuantifier(cursor) === 'DISTINCT';
  const items = selectItems(cursor);
  if (cursor.at('USING')) {
    throw cursor.unsupported('scripts (SELECT TRANSFORM ... USING)');
  }
  const from = source ?? (cursor.at('FROM') ? fromClause(cursor) : { kind: 'oneRow', origin: cursor.from(first) });
  const child = whereClause(cursor, lateralViews(cursor, from));
  const groupBy = groupByClause(cursor);
  const having = cursor.accept('HAVING') && expression(cursor);
  const windows = windowClause(cursor);
  const qualify = cursor.accept('QUALIFY') && expression(cursor);
  return {
    kind: 'select',
    child,
    items,
    ...(distinct && { distinct }),
    ...(groupBy && { groupBy }),
    ...(having && { having }),
    ...(windows && { windows }),
    ...(qualify && { qualify }),
    origin: cursor.from(first),
  };
}

function selectItems(cursor: Cursor): UnresolvedExpression[] {
  const items = [namedExpression(cursor)];
  while (cursor.at(',')) {
    const comma = cursor.next();
    if (cursor.at('FROM') && !followsOperand(cursor, 1)) {
      throw cursor.error('TRAILING_COMMA_IN_SELECT', 'Remove the comma before FROM.', comma);
    }
    items.push(namedExpression(cursor));
  }
  return items;
}

export function whereClause(cursor: Cursor, child: UnresolvedPlan): UnresolvedPlan {
  const first = cursor.peek();
  if (!cursor.accept('WHERE')) return child;
  return { kind: 'filter', child, condition: expression(cursor), origin: cursor.from(first) };
}
