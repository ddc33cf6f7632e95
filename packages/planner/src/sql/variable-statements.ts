import { type ExecuteImmediate, selectOf, type VariableName, type VariableStatement } from '../plan/scripting.js';
import type { UnresolvedExpression } from '../plan/unresolved-expression.js';
import { holdsSubquery } from '../plan/walk-unresolved.js';
import type { Cursor } from './cursor.js';
import { sizedType } from './data-types.js';
import { expression, namedExpression } from './expressions.js';
import { isName, qualifiedName, startsQuery } from './names.js';
import { query } from './queries.js';

export function variableStatement(cursor: Cursor): VariableStatement | ExecuteImmediate | undefined {
  if (cursor.accept('DECLARE')) return declare(cursor);
  if (cursor.accept('EXECUTE', 'IMMEDIATE')) return executeImmediate(cursor);
  if (atSetVariables(cursor)) return setVariables(cursor);
  if (!cursor.at('DROP') || !['TEMPORARY', 'TEMP'].includes(cursor.key(1)) || !isKeyword(cursor, 2)) return undefined;
  cursor.accept('DROP', cursor.key(1), cursor.key(2));
  return { kind: 'dropVariable', ifExists: cursor.accept('IF', 'EXISTS'), name: variableName(cursor) };
}

/** A variable or a setting may be called `var`. */
const isKeyword = (cursor: Cursor, ahead: number) =>
  ['VAR', 'VARIABLE'].includes(cursor.key(ahead)) && (isName(cursor.peek(ahead + 1)) || cursor.key(ahead + 1) === '(');

export const atSetVariables = (cursor: Cursor) => cursor.at('SET') && isKeyword(cursor, 1);

function variableName(cursor: Cursor): VariableName {
  const first = cursor.peek();
  return { parts: qualifiedName(cursor), origin: cursor.from(first) };
}

function declare(cursor: Cursor): VariableStatement {
  const first = cursor.peek();
  const replace = cursor.accept('OR', 'REPLACE');
  if (isKeyword(cursor, 0) && cursor.key(1) !== 'DEFAULT' && !cursor.atStatementEnd(2)) cursor.next();
  const names = cursor.commaSeparated(variableName);
  const type = cursor.at('DEFAULT') || !isName(cursor.peek()) ? undefined : sizedType(cursor);
  const initial = cursor.acceptAny('DEFAULT', '=') && expression(cursor);
  if (initial && holdsSubquery(initial))
    throw cursor.error('INVALID_DEFAULT_VALUE.SUBQUERY_EXPRESSION', 'A DEFAULT takes no subquery. Use SET VAR.', first);
  if (type || initial) return { kind: 'declare', names, type, initial, replace };
  const reason = 'A variable needs a type or a DEFAULT.';
  throw cursor.error('INVALID_SQL_SYNTAX.VARIABLE_TYPE_OR_DEFAULT_REQUIRED', reason, first);
}

function setVariables(cursor: Cursor): VariableStatement {
  cursor.accept('SET', cursor.key(1));
  if (cursor.at('(')) {
    const names = cursor.list(variableName);
    cursor.expect('=');
    return { kind: 'setVariables', names, query: cursor.parenthesized(query) };
  }
  const names: VariableName[] = [];
  const values = cursor.commaSeparated(() => {
    names.push(variableName(cursor));
    cursor.expect('=');
    return expression(cursor);
  });
  return { kind: 'setVariables', names, query: selectOf(values) };
}

function executeImmediate(cursor: Cursor): ExecuteImmediate {
  const text = expression(cursor);
  const into = cursor.accept('INTO') ? cursor.commaSeparated(variableName) : [];
  return { kind: 'executeImmediate', text, into, using: cursor.accept('USING') ? usingList(cursor) : [] };
}

const usingList = (cursor: Cursor): UnresolvedExpression[] =>
  cursor.at('(') && cursor.atStatementEnd(cursor.afterGroup(0)) && !startsQuery(cursor, 1)
    ? cursor.list(namedExpression)
    : cursor.commaSeparated(namedExpression);
