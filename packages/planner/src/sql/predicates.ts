import type { UnresolvedExpression } from '../plan/unresolved-expression.js';
import { BOOLEAN, STRING } from '../types/data-type.js';
import type { Cursor } from './cursor.js';
import { expression, valueExpression } from './expressions.js';
import type { Token } from './lexer.js';
import { literal, stringText } from './literals.js';
import { startsQuery } from './names.js';
import { query } from './queries.js';
import { call, connect, rowValues } from './trees.js';

const NEGATABLE = ['BETWEEN', 'IN', 'LIKE', 'ILIKE', 'RLIKE', 'REGEXP'];

/** A value, and at most one test of it: `a IS NULL IS NULL` is a syntax error in Spark too. */
export function predicate(cursor: Cursor): UnresolvedExpression {
  const first = cursor.peek();
  const value = valueExpression(cursor);
  if (cursor.at('IS', '!') || (cursor.at('!') && NEGATABLE.includes(cursor.key(1)))) {
    throw cursor.error('SYNTAX_DISCONTINUED.BANG_EQUALS_NOT', 'Write NOT here: `!` only goes before a value.', first);
  }
  if (cursor.accept('IS')) return isTest(cursor, value, first);
  const negated = NEGATABLE.includes(cursor.key(1)) && cursor.accept('NOT');
  if (!NEGATABLE.includes(cursor.key())) return value;
  const operator = cursor.next().key;
  const finish = (test: UnresolvedExpression) => (negated ? call('not', [test], cursor.from(first)) : test);
  const test = (name: string, ...args: UnresolvedExpression[]) =>
    finish(call(name, [value, ...args], cursor.from(first)));

  if (operator === 'IN') return finish(inTest(cursor, value, first));
  if (operator === 'RLIKE' || operator === 'REGEXP') return test('rlike', valueExpression(cursor));
  if (operator === 'BETWEEN') {
    const low = valueExpression(cursor);
    cursor.expect('AND');
    return test('between', low, valueExpression(cursor));
  }

  const name = operator.toLowerCase();
  const quantifier = cursor.key(1) === '(' && cursor.acceptAny('ANY', 'SOME', 'ALL');
  if (!quantifier) return test(name, valueExpression(cursor), ...escapeClause(cursor));
  if (cursor.accept('(', ')')) throw cursor.error('_LEGACY_ERROR_TEMP_0064', `${quantifier} needs a pattern.`, first);
  // NOT applies to each pattern: `x NOT LIKE ANY (a, b)` is `x NOT LIKE a OR x NOT LIKE b`.
  const tests = cursor.list(expression).map((pattern) => test(name, pattern));
  return connect(quantifier === 'ALL' ? 'and' : 'or', tests);
}

function escapeClause(cursor: Cursor): UnresolvedExpression[] {
  if (cursor.peek(1).kind !== 'string' || !cursor.accept('ESCAPE')) return [];
  const first = cursor.peek();
  const text = stringText(cursor);
  if (text.length !== 1) throw cursor.error('INVALID_ESC', `ESCAPE takes one character, not '${text}'.`, first);
  return [literal(STRING, text, cursor.from(first))];
}

function inTest(cursor: Cursor, value: UnresolvedExpression, first: Token): UnresolvedExpression {
  // Spark reads `IN ((SELECT ...))` as a list of one scalar subquery.
  const doubled = cursor.at('(', '(') && cursor.key(cursor.afterGroup(1)) === ')';
  if (doubled || !startsQuery(cursor, 1)) return call('in', [value, ...cursor.list(expression)], cursor.from(first));
  return {
    kind: 'inSubquery',
    values: rowValues(value),
    query: cursor.parenthesized(query),
    origin: cursor.from(first),
  };
}

function isTest(cursor: Cursor, value: UnresolvedExpression, first: Token): UnresolvedExpression {
  const negated = cursor.accept('NOT');
  const test = cursor.expectAny('NULL', 'TRUE', 'FALSE', 'UNKNOWN', 'DISTINCT');
  if (test === 'NULL' || test === 'UNKNOWN') {
    // The `not` keeps NULL as it is, and refuses a value that is not boolean.
    const tested = test === 'NULL' ? value : call('not', [value], cursor.from(first));
    return call(negated ? 'isnotnull' : 'isnull', [tested], cursor.from(first));
  }
  if (test === 'DISTINCT') cursor.expect('FROM');
  const other = test === 'DISTINCT' ? valueExpression(cursor) : literal(BOOLEAN, test === 'TRUE', cursor.from(first));
  const same = call('<=>', [value, other], cursor.from(first));
  return negated === (test === 'DISTINCT') ? same : call('not', [same], cursor.from(first));
}
