import type { UnresolvedBound, UnresolvedOrder, UnresolvedWindow } from '../plan/unresolved-expression.js';
import type { Select } from '../plan/unresolved-plan.js';
import type { Cursor } from './cursor.js';
import { expression } from './expressions.js';
import { name } from './names.js';

export function sortItem(cursor: Cursor): UnresolvedOrder {
  const key = expression(cursor);
  const descending = cursor.acceptAny('ASC', 'DESC') === 'DESC';
  const nullsFirst = cursor.accept('NULLS') ? cursor.expectAny('FIRST', 'LAST') === 'FIRST' : !descending;
  return { expression: key, descending, nullsFirst };
}

/** `WORD BY a, b`, if it comes next. */
export function byClause<Item>(cursor: Cursor, word: string, item: (cursor: Cursor) => Item): Item[] | undefined {
  if (!cursor.accept(word)) return undefined;
  cursor.expect('BY');
  return cursor.commaSeparated(item);
}

export function windowClause(cursor: Cursor): Select['windows'] {
  if (!cursor.accept('WINDOW')) return undefined;
  const seen = new Set<string>();
  return cursor.commaSeparated(() => {
    const first = cursor.peek();
    const windowName = name(cursor);
    if (seen.has(windowName)) {
      throw cursor.error(
        'INVALID_SQL_SYNTAX.REPETITIVE_WINDOW_DEFINITION',
        `The window ${windowName} is defined twice.`,
        first,
      );
    }
    seen.add(windowName);
    cursor.expect('AS');
    return { name: windowName, window: windowSpecification(cursor) };
  });
}

export function windowSpecification(cursor: Cursor): UnresolvedWindow | string {
  if (!cursor.at('(')) return name(cursor);
  if (cursor.afterGroup(0) === 3) return cursor.parenthesized(name);
  cursor.expect('(');
  const cluster = byClause(cursor, 'CLUSTER', expression);
  const partitionBy =
    cluster ?? byClause(cursor, 'PARTITION', expression) ?? byClause(cursor, 'DISTRIBUTE', expression);
  const orderBy = cluster ? [] : (byClause(cursor, 'ORDER', sortItem) ?? byClause(cursor, 'SORT', sortItem));
  const frame = windowFrame(cursor);
  cursor.expect(')');
  return { partitionBy: partitionBy ?? [], orderBy: orderBy ?? [], ...(frame && { frame }) };
}

function windowFrame(cursor: Cursor): UnresolvedWindow['frame'] {
  const keyword = cursor.acceptAny('ROWS', 'RANGE');
  if (!keyword) return undefined;
  const unit = keyword === 'ROWS' ? 'rows' : 'range';
  if (!cursor.accept('BETWEEN')) return { unit, start: frameBound(cursor), end: { kind: 'currentRow' } };
  const start = frameBound(cursor);
  cursor.expect('AND');
  return { unit, start, end: frameBound(cursor) };
}

function frameBound(cursor: Cursor): UnresolvedBound {
  if (cursor.accept('CURRENT', 'ROW')) return { kind: 'currentRow' };
  const offset = cursor.accept('UNBOUNDED') ? undefined : expression(cursor);
  const preceding = cursor.expectAny('PRECEDING', 'FOLLOWING') === 'PRECEDING';
  if (offset) return { kind: preceding ? 'preceding' : 'following', offset };
  return { kind: preceding ? 'unboundedPreceding' : 'unboundedFollowing' };
}
