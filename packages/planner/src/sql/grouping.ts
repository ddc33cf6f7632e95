import { MAX_GROUPING_SETS, tooComplex } from '../limits.js';
import type { UnresolvedExpression } from '../plan/unresolved-expression.js';
import type { GroupingItem } from '../plan/unresolved-plan.js';
import type { Cursor } from './cursor.js';
import { expression } from './expressions.js';
import { startsQuery } from './names.js';
import { byClause } from './windows.js';

type Sets = readonly (readonly UnresolvedExpression[])[];

export function groupByClause(cursor: Cursor): GroupingItem[] | undefined {
  const items = byClause(cursor, 'GROUP', groupingItem);
  if (!items) return undefined;
  const keys = items.flatMap((item) => (item.kind === 'key' ? [item.expression] : []));
  if (keys.length < items.length) return items;
  if (cursor.accept('WITH')) {
    const kind = cursor.expectAny('ROLLUP', 'CUBE') === 'ROLLUP' ? 'rollup' : 'cube';
    return [{ kind, sets: keys.map((key) => [key]) }];
  }
  return cursor.accept('GROUPING', 'SETS') ? [{ kind: 'sets', sets: cursor.list(groupingSet), keys }] : items;
}

const groupingItem = (cursor: Cursor): GroupingItem =>
  groupingAnalytics(cursor) ?? { kind: 'key', expression: expression(cursor) };

function groupingAnalytics(cursor: Cursor): Exclude<GroupingItem, { kind: 'key' }> | undefined {
  const first = cursor.peek();
  if (cursor.accept('GROUPING', 'SETS')) return { kind: 'sets', sets: groupingSets(cursor) };
  if (cursor.key(1) !== '(' || !cursor.acceptAny('ROLLUP', 'CUBE')) return undefined;
  const sets = cursor.list(groupingSet);
  if (sets.some((set) => set.length === 0)) {
    throw cursor.error('_LEGACY_ERROR_TEMP_0051', `${first.key} cannot hold an empty set.`, first);
  }
  return { kind: first.key === 'ROLLUP' ? 'rollup' : 'cube', sets };
}

function groupingSets(cursor: Cursor): Sets {
  const sets: Sets[number][] = [];
  cursor.list(() => checkSetCount(cursor, sets.push(...cursor.nested(groupingElement))));
  return sets;
}

function checkSetCount(cursor: Cursor, count: number): void {
  if (count > MAX_GROUPING_SETS) throw tooComplex(`GROUP BY makes more than ${MAX_GROUPING_SETS} sets.`, cursor.here());
}

/** The sets that one element of GROUPING SETS stands for. */
function groupingElement(cursor: Cursor): Sets {
  const inner = groupingAnalytics(cursor);
  if (!inner) return [groupingSet(cursor)];
  const { kind, sets } = inner;
  if (kind === 'sets') return sets;
  const count = kind === 'rollup' ? sets.length + 1 : 2 ** sets.length;
  checkSetCount(cursor, count);
  const isIn = (set: number, index: number) => (kind === 'rollup' ? index < sets.length - set : !((set >> index) & 1));
  return Array.from({ length: count }, (_, set) => sets.filter((_, index) => isIn(set, index)).flat());
}

function groupingSet(cursor: Cursor): UnresolvedExpression[] {
  if (cursor.accept('(', ')')) return [];
  const isList = cursor.at('(') && [',', ')'].includes(cursor.key(cursor.afterGroup(0))) && !startsQuery(cursor, 1);
  return isList ? cursor.list(expression) : [expression(cursor)];
}
