import type { UnresolvedCall, UnresolvedExpression } from '../plan/unresolved-expression.js';
import type { Cursor } from './cursor.js';
import { expression, namedExpression } from './expressions.js';
import type { Token } from './lexer.js';
import { followsOperand, name, startsQuery } from './names.js';
import { specialForm } from './special-forms.js';
import { call } from './trees.js';
import { sortItem, windowSpecification } from './windows.js';

type Modifiers = { -readonly [Key in keyof UnresolvedCall]?: UnresolvedCall[Key] };

/** A call from its `(` on. `parts` is its name, which starts at `first`. */
export function functionCall(cursor: Cursor, parts: readonly string[], first: Token): UnresolvedExpression {
  const functionName = parts.join('.').toLowerCase();
  cursor.expect('(');
  const special = specialForm(cursor, functionName, first);
  if (special) return special;

  const modifiers: Modifiers = {};
  if (setQuantifier(cursor) === 'DISTINCT') modifiers.distinct = true;
  const args = cursor.at(')') ? [] : cursor.commaSeparated(functionName === 'struct' ? namedExpression : argument);
  if (['first', 'last', 'any_value'].includes(functionName) && cursor.accept('IGNORE', 'NULLS')) {
    modifiers.ignoreNulls = true;
  }
  if (!cursor.accept(')')) throw cursor.expected("',' or ')'");

  if (cursor.accept('WITHIN', 'GROUP')) {
    cursor.expect('(', 'ORDER', 'BY');
    modifiers.withinGroup = cursor.commaSeparated(sortItem);
    cursor.expect(')');
  }
  if (cursor.accept('FILTER', '(')) {
    cursor.expect('WHERE');
    modifiers.filter = expression(cursor);
    cursor.expect(')');
  }
  if (cursor.accept('IGNORE', 'NULLS')) modifiers.ignoreNulls = true;
  else if (cursor.accept('RESPECT', 'NULLS')) modifiers.ignoreNulls ??= false;
  if (!followsOperand(cursor, 1) && cursor.accept('OVER')) modifiers.over = windowSpecification(cursor);
  return { ...call(functionName, args, cursor.from(first)), ...modifiers };
}

/** DISTINCT or ALL, unless the word is a column. */
export function setQuantifier(cursor: Cursor): 'DISTINCT' | 'ALL' | undefined {
  return cursor.key(1) !== '*' && followsOperand(cursor, 1) ? undefined : cursor.acceptAny('DISTINCT', 'ALL');
}

export function argument(cursor: Cursor): UnresolvedExpression {
  const first = cursor.peek();
  if (cursor.at('TABLE', '(') || (cursor.at('TABLE') && startsQuery(cursor, 0))) {
    throw cursor.unsupported('TABLE arguments');
  }
  if (cursor.key(1) !== '=>') return expression(cursor);
  const argumentName = name(cursor);
  cursor.expect('=>');
  return { kind: 'namedArgument', name: argumentName, value: expression(cursor), origin: cursor.from(first) };
}
