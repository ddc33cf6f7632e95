import type { UnresolvedExpression } from '../plan/unresolved-expression.js';
import type { Unpivot, UnresolvedPlan } from '../plan/unresolved-plan.js';
import type { Cursor } from './cursor.js';
import { expression, namedExpression } from './expressions.js';
import { atTableAlias, isName, name, qualifiedName } from './names.js';
import { generatorCall } from './relations.js';

export function lateralViews(cursor: Cursor, source: UnresolvedPlan): UnresolvedPlan {
  let child = source;
  for (let first = cursor.peek(); cursor.accept('LATERAL', 'VIEW'); first = cursor.peek()) {
    const outer = cursor.accept('OUTER');
    const call = generatorCall(cursor);
    // In `explode(xs) AS x`, Spark takes `AS` for the table's name and `x` for the column.
    const alias = name(cursor);
    const columns = cursor.accept('AS') || atTableAlias(cursor) ? cursor.commaSeparated(name) : [];
    child = { kind: 'lateralView', child, call, outer, alias, columns, origin: cursor.from(first) };
  }
  return child;
}

export function pivotOrUnpivot(cursor: Cursor, child: UnresolvedPlan): UnresolvedPlan | undefined {
  if (cursor.at('PIVOT')) return pivot(cursor, child);
  return cursor.at('UNPIVOT') ? unpivot(cursor, child) : undefined;
}

function pivot(cursor: Cursor, child: UnresolvedPlan): UnresolvedPlan {
  const first = cursor.next();
  cursor.expect('(');
  const aggregates = cursor.commaSeparated(pivotAggregate);
  cursor.expect('FOR');
  const columns = oneOrList(cursor, column);
  cursor.expect('IN');
  const values = cursor.list(namedExpression);
  cursor.expect(')');
  return { kind: 'pivot', child, aggregates, columns, values, origin: cursor.from(first) };
}

function pivotAggregate(cursor: Cursor): UnresolvedExpression {
  const first = cursor.peek();
  const child = expression(cursor);
  const alias = cursor.at('FOR') ? undefined : optionalAlias(cursor);
  return alias === undefined ? child : { kind: 'alias', child, names: [alias], origin: cursor.from(first) };
}

function unpivot(cursor: Cursor, child: UnresolvedPlan): UnresolvedPlan {
  const first = cursor.next();
  const nulls = cursor.acceptAny('INCLUDE', 'EXCLUDE');
  if (nulls) cursor.expect('NULLS');
  cursor.expect('(');
  const valueColumns = oneOrList(cursor, name);
  cursor.expect('FOR');
  const nameColumn = name(cursor);
  cursor.expect('IN');
  const sets = cursor.list(unpivotSet);
  cursor.expect(')');
  const origin = cursor.from(first);
  const includeNulls = nulls === 'INCLUDE';
  const plan: UnresolvedPlan = { kind: 'unpivot', child, valueColumns, nameColumn, sets, includeNulls, origin };
  return cursor.accept('AS') || atTableAlias(cursor)
    ? { kind: 'alias', child: plan, name: name(cursor), origin }
    : plan;
}

function unpivotSet(cursor: Cursor): Unpivot['sets'][number] {
  const columns = oneOrList(cursor, column);
  const alias = optionalAlias(cursor);
  return alias === undefined ? { columns } : { columns, alias };
}

const optionalAlias = (cursor: Cursor) => (cursor.accept('AS') || isName(cursor.peek()) ? name(cursor) : undefined);

const oneOrList = <Item>(cursor: Cursor, item: (cursor: Cursor) => Item) =>
  cursor.at('(') ? cursor.list(item) : [item(cursor)];

function column(cursor: Cursor): UnresolvedExpression {
  const first = cursor.peek();
  return { kind: 'name', parts: qualifiedName(cursor), origin: cursor.from(first) };
}
