import type { UnresolvedPlan } from '../plan/unresolved-plan.js';
import { DOUBLE } from '../types/data-type.js';
import type { Cursor } from './cursor.js';
import { expression } from './expressions.js';
import { literal, numberLiteral } from './literals.js';
import { call } from './trees.js';

/** TABLESAMPLE, if it comes next. A number of rows is a limit, and a fraction is each row's chance. */
export function sample(cursor: Cursor, child: UnresolvedPlan): UnresolvedPlan {
  const first = cursor.peek();
  if (!cursor.accept('TABLESAMPLE', '(')) return child;
  const isFraction = cursor.at('BUCKET') || cursor.key(1) === 'PERCENT';
  const size = isFraction ? fraction(cursor) : expression(cursor);
  if (!isFraction) cursor.expect('ROWS');
  cursor.expect(')');
  const seed = cursor.accept('REPEATABLE') ? [cursor.parenthesized(numberLiteral)] : [];
  const origin = cursor.from(first);
  if (typeof size !== 'number') return { kind: 'limit', child, limit: size, origin };
  if (!(size >= 0 && size <= 1)) {
    throw cursor.error('INVALID_FRACTION_OF_SAMPLE', 'A sample must be between 0 and 100 percent.', first);
  }
  const condition = call('<', [call('rand', seed, origin), literal(DOUBLE, size, origin)], origin);
  return { kind: 'filter', child, condition, origin };
}

function fraction(cursor: Cursor): number {
  const number = () => {
    if (cursor.peek().kind !== 'number') throw cursor.expected('a number');
    return Number(cursor.next().text);
  };
  const isBucket = cursor.accept('BUCKET');
  const share = number();
  cursor.expect(...(isBucket ? ['OUT', 'OF'] : ['PERCENT']));
  return share / (isBucket ? number() : 100);
}
