// What follows the table in DELETE, UPDATE and MERGE.
import type { Assignment, ChangeClause, TableCommand } from '../plan/table-change.js';
import type { Cursor } from './cursor.js';
import { expression } from './expressions.js';
import { aliasName, atTableAlias, qualifiedName } from './names.js';
import { primaryRelation } from './relations.js';

const targetAlias = (cursor: Cursor) =>
  cursor.accept('AS') || (atTableAlias(cursor) && !cursor.at('SET')) ? aliasName(cursor) : undefined;

export function deleteOrUpdate(cursor: Cursor, kind: 'delete' | 'update'): TableCommand {
  const alias = targetAlias(cursor);
  if (kind === 'update') cursor.expect('SET');
  const assignments = kind === 'update' ? cursor.commaSeparated(assignment) : undefined;
  const condition = cursor.accept('WHERE') ? expression(cursor) : undefined;
  return { kind, alias, clauses: [{ when: 'targetOnly', action: kind, condition, assignments }] };
}

export function merge(cursor: Cursor): TableCommand {
  const alias = targetAlias(cursor);
  cursor.expect('USING');
  const rows = primaryRelation(cursor);
  cursor.expect('ON');
  const on = expression(cursor);
  const clauses: ChangeClause[] = [];
  do {
    const first = cursor.peek();
    const clause = mergeClause(cursor);
    if (clauses.some(({ when, condition }) => when === clause.when && !condition)) {
      const kind = { matched: 'MATCHED', sourceOnly: 'NOT_MATCHED_BY_TARGET', targetOnly: 'NOT_MATCHED_BY_SOURCE' };
      const reason = 'This clause can never apply, since an earlier one of its kind has no condition.';
      throw cursor.error(`NON_LAST_${kind[clause.when]}_CLAUSE_OMIT_CONDITION`, reason, first);
    }
    clauses.push(clause);
  } while (cursor.at('WHEN'));
  return { kind: 'merge', alias, source: { rows, on }, clauses };
}

function mergeClause(cursor: Cursor): ChangeClause {
  cursor.expect('WHEN');
  const isMatched = !cursor.accept('NOT');
  cursor.expect('MATCHED');
  const isBySource = !isMatched && cursor.accept('BY') && cursor.expectAny('SOURCE', 'TARGET') === 'SOURCE';
  const when = isMatched ? 'matched' : isBySource ? 'targetOnly' : 'sourceOnly';
  const condition = cursor.accept('AND') ? expression(cursor) : undefined;
  cursor.expect('THEN');
  if (when === 'sourceOnly') {
    cursor.expect('INSERT');
    return { when, condition, action: 'insert', assignments: cursor.accept('*') ? undefined : insertedValues(cursor) };
  }
  if (cursor.expectAny('DELETE', 'UPDATE') === 'DELETE') return { when, condition, action: 'delete' };
  cursor.expect('SET');
  const assignments = isMatched && cursor.accept('*') ? undefined : cursor.commaSeparated(assignment);
  return { when, condition, action: 'update', assignments };
}

function assignment(cursor: Cursor): Assignment {
  const column = qualifiedName(cursor);
  cursor.expect('=');
  return { column, value: expression(cursor) };
}

function insertedValues(cursor: Cursor): Assignment[] {
  const first = cursor.peek();
  const columns = cursor.list(qualifiedName);
  cursor.expect('VALUES');
  const values = cursor.list(expression);
  if (values.length === columns.length) return columns.map((column, index) => ({ column, value: values[index] }));
  const reason = `INSERT has ${columns.length} columns and ${values.length} values.`;
  throw cursor.error('INSERT_COLUMN_ARITY_MISMATCH', reason, first);
}
