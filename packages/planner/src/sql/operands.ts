import type { UnresolvedExpression } from '../plan/unresolved-expression.js';
import { BOOLEAN, STRING, VOID } from '../types/data-type.js';
import { functionCall } from './calls.js';
import type { Cursor } from './cursor.js';
import { dataType } from './data-types.js';
import { expression, namedExpression, valueExpression } from './expressions.js';
import { atInterval, interval } from './intervals.js';
import type { Token } from './lexer.js';
import { literal, numberLiteral, stringLiteral, typedLiteral } from './literals.js';
import { followsOperand, isName, name, qualifiedName, startsQuery } from './names.js';
import { query } from './queries.js';
import { call } from './trees.js';
import { atVariantPath, variantPath } from './variant-paths.js';

/** A primary expression with its subscripts, fields and `::` casts. */
export function operand(cursor: Cursor): UnresolvedExpression {
  const first = cursor.peek();
  let child = primary(cursor);
  for (;;) {
    if (cursor.accept('[')) {
      const key = cursor.nested(valueExpression);
      cursor.expect(']');
      child = { kind: 'extract', child, key, origin: cursor.from(first) };
    } else if (cursor.accept('.')) {
      const origin = cursor.here();
      child = { kind: 'extract', child, key: literal(STRING, name(cursor), origin), origin: cursor.from(first) };
    } else if (cursor.accept('::')) {
      child = { kind: 'cast', child, type: dataType(cursor), try: false, origin: cursor.from(first) };
    } else if (cursor.at('COLLATE') && !followsOperand(cursor, 1)) {
      throw cursor.unsupported('collations (COLLATE)');
    } else if (atVariantPath(cursor)) {
      const isType = /^(?:DATE|TIMESTAMP\w*|INTERVAL)$/.test(first.key) && cursor.peek().start > first.end;
      if (first.kind === 'string' || isType) throw cursor.unsupported('a parameter inside a literal');
      child = variantPath(cursor, child, first);
    } else {
      return child;
    }
  }
}

function primary(cursor: Cursor): UnresolvedExpression {
  const first = cursor.peek();
  if (first.kind === 'number' || first.key === '-') return numberLiteral(cursor);
  if (first.kind === 'string') return stringLiteral(cursor);
  if (atLambda(cursor)) return lambda(cursor);
  if (isName(first)) return startingWithWord(cursor);
  if (cursor.at('(')) return parenthesized(cursor);
  if (cursor.accept('*')) return star(cursor, [], first);
  if (cursor.accept('?')) return { kind: 'parameter', name: first.position ?? 0, origin: cursor.from(first) };
  if (cursor.accept(':')) return { kind: 'parameter', name: name(cursor), origin: cursor.from(first) };
  throw cursor.expected('an expression');
}

function startingWithWord(cursor: Cursor): UnresolvedExpression {
  const first = cursor.peek();
  if (cursor.accept('NULL')) return literal(VOID, null, cursor.from(first));
  if (cursor.acceptAny('TRUE', 'FALSE')) return literal(BOOLEAN, first.key === 'TRUE', cursor.from(first));
  if (atInterval(cursor)) {
    const { type, value } = interval(cursor);
    return literal(type, value, cursor.from(first));
  }
  if (cursor.at('CASE') && !followsOperand(cursor, 1)) return caseExpression(cursor);
  if (cursor.at('EXISTS', '(') && startsQuery(cursor, 2)) {
    cursor.next();
    return { kind: 'existsSubquery', query: cursor.parenthesized(query), origin: cursor.from(first) };
  }
  // A column may be called `from`, but here the word starts the clause and an expression is missing.
  if (cursor.at('FROM') && !followsOperand(cursor, 1)) throw cursor.expected('an expression');
  if (cursor.peek(1).kind === 'string') return typedLiteral(cursor);

  const parts = qualifiedName(cursor);
  if (cursor.at('(')) return functionCall(cursor, parts, first);
  if (cursor.accept('.', '*')) return star(cursor, parts, first);
  return { kind: 'name', parts, origin: cursor.from(first) };
}

function star(cursor: Cursor, qualifier: readonly string[], first: Token): UnresolvedExpression {
  const excepting = cursor.at('EXCEPT', '(') && !startsQuery(cursor, 2) && cursor.accept('EXCEPT');
  return {
    kind: 'star',
    qualifier,
    ...(excepting && { except: cursor.list(qualifiedName) }),
    origin: cursor.from(first),
  };
}

const atLambda = (cursor: Cursor) => cursor.key(cursor.at('(') ? cursor.afterGroup(0) : 1) === '->';

function lambda(cursor: Cursor): UnresolvedExpression {
  const first = cursor.peek();
  const parameters = cursor.at('(') ? cursor.list(name) : [name(cursor)];
  cursor.expect('->');
  return { kind: 'lambda', parameters, body: expression(cursor), origin: cursor.from(first) };
}

function parenthesized(cursor: Cursor): UnresolvedExpression {
  const first = cursor.peek();
  if (startsQuery(cursor, 1)) {
    return { kind: 'scalarSubquery', query: cursor.parenthesized(query), origin: cursor.from(first) };
  }
  const items = cursor.list(namedExpression);
  if (items.length > 1) return call('struct', items, cursor.from(first));
  if (items[0].kind !== 'alias') return items[0];
  throw cursor.error('PARSE_SYNTAX_ERROR', 'Syntax error: an alias belongs after the parentheses, not in them.', first);
}

function caseExpression(cursor: Cursor): UnresolvedExpression {
  const first = cursor.next();
  const subject = cursor.at('WHEN') ? undefined : expression(cursor);
  const args: UnresolvedExpression[] = [];
  do {
    const branch = cursor.peek();
    cursor.expect('WHEN');
    const test = expression(cursor);
    args.push(subject ? call('=', [subject, test], cursor.from(branch)) : test);
    cursor.expect('THEN');
    args.push(expression(cursor));
  } while (cursor.at('WHEN'));
  if (cursor.accept('ELSE')) args.push(expression(cursor));
  cursor.expect('END');
  return call('when', args, cursor.from(first));
}
