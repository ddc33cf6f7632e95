import type { UnresolvedExpression } from '../plan/unresolved-expression.js';
import type { CommonTable, SetOperation, UnresolvedPlan } from '../plan/unresolved-plan.js';
import type { Cursor } from './cursor.js';
import { expression } from './expressions.js';
import type { Token } from './lexer.js';
import { wholeNumber } from './literals.js';
import { name, startsQuery } from './names.js';
import { pipeOperators } from './pipes.js';
import { fromClause, inlineTable, tableOrFiles } from './relations.js';
import { select } from './select.js';
import { balance, spanning } from './trees.js';
import { byClause, sortItem, windowClause } from './windows.js';

export const query = (cursor: Cursor): UnresolvedPlan =>
  cursor.part(
    () => cursor.nested(queryWithTables),
    (plan) => ({ role: 'query', plan }),
  );

const queryWithTables = (cursor: Cursor) => withClause(cursor)(orderedQuery(cursor));

/** Reads the WITH clause, if one comes next, and gives what puts its tables around a query. */
export function withClause(cursor: Cursor): (child: UnresolvedPlan) => UnresolvedPlan {
  const first = cursor.peek();
  if (!cursor.accept('WITH')) return (child) => child;
  const recursive = !['AS', '('].includes(cursor.key(1)) && cursor.accept('RECURSIVE');
  const seen = new Set<string>();
  const tables = cursor.commaSeparated(() => commonTable(cursor, seen));
  if (!recursive && tables.some(({ maxLevels }) => maxLevels !== undefined)) {
    throw cursor.error('_LEGACY_ERROR_TEMP_0035', 'MAX RECURSION LEVEL needs WITH RECURSIVE.', first);
  }
  return (child) => ({ kind: 'with', tables, recursive, child, origin: cursor.from(first) });
}

function commonTable(cursor: Cursor, seen: Set<string>): CommonTable {
  const first = cursor.peek();
  const tableName = name(cursor);
  if (seen.has(tableName)) {
    throw cursor.error('DUPLICATED_CTE_NAMES', `WITH defines ${tableName} more than once.`, first);
  }
  seen.add(tableName);
  const columns = cursor.at('(') && !startsQuery(cursor, 1) && cursor.list(name);
  const maxLevels = cursor.accept('MAX', 'RECURSION', 'LEVEL') ? wholeNumber(cursor) : undefined;
  cursor.accept('AS');
  return {
    name: tableName,
    ...(columns && { columns }),
    ...(maxLevels !== undefined && { maxLevels }),
    query: cursor.parenthesized(query),
  };
}

function orderedQuery(cursor: Cursor): UnresolvedPlan {
  const body = setOperations(cursor, ['UNION', 'EXCEPT', 'MINUS'], intersections);
  return pipeOperators(cursor, resultClauses(cursor, body));
}

/** ORDER BY and its kin, WINDOW and LIMIT. */
export function resultClauses(cursor: Cursor, child: UnresolvedPlan): UnresolvedPlan {
  let body = child;
  const first = cursor.peek();
  const orderBy = byClause(cursor, 'ORDER', sortItem);
  const clusterBy = byClause(cursor, 'CLUSTER', expression);
  const distributeBy = byClause(cursor, 'DISTRIBUTE', expression);
  const sortBy = byClause(cursor, 'SORT', sortItem);
  if ([orderBy, clusterBy, distributeBy ?? sortBy].filter(Boolean).length > 1) {
    const reason = 'A query takes only one of ORDER BY, CLUSTER BY, and DISTRIBUTE BY with SORT BY.';
    throw cursor.error('UNSUPPORTED_FEATURE.COMBINATION_QUERY_RESULT_CLAUSES', reason, first);
  }
  const origin = cursor.from(first);
  if (cursor.at('WINDOW')) {
    if (body.kind !== 'select') throw cursor.unsupported('a WINDOW clause outside a SELECT');
    body = { ...body, windows: [...(body.windows ?? []), ...(windowClause(cursor) ?? [])] };
  }

  const keys = clusterBy ?? distributeBy;
  const order = orderBy ?? sortBy ?? clusterBy?.map(ascending);
  if (keys) body = { kind: 'repartition', child: body, keys, shuffle: true, origin };
  if (order) body = { kind: 'sort', child: body, order, global: orderBy !== undefined, origin };
  return limitClause(cursor, body);
}

const ascending = (key: UnresolvedExpression) => ({ expression: key, descending: false, nullsFirst: true });

function limitClause(cursor: Cursor, child: UnresolvedPlan): UnresolvedPlan {
  const first = cursor.peek();
  const limit = cursor.accept('LIMIT') && !cursor.accept('ALL') ? expression(cursor) : undefined;
  const offset = cursor.accept('OFFSET') ? expression(cursor) : undefined;
  return limit || offset ? { kind: 'limit', child, limit, offset, origin: cursor.from(first) } : child;
}

const intersections = (cursor: Cursor) => setOperations(cursor, ['INTERSECT'], simpleQuery);

/** Types widen pair by pair from the left, so a chain keeps that shape unless its depth would matter. */
const LONGEST_UNBALANCED_CHAIN = 32;

function setOperations(cursor: Cursor, words: string[], operand: (cursor: Cursor) => UnresolvedPlan): UnresolvedPlan {
  let result = operand(cursor);
  while (words.includes(cursor.key())) {
    const word = cursor.next();
    const all = cursor.acceptAny('ALL', 'DISTINCT') === 'ALL';
    const operands = [result, operand(cursor)];
    while (cursor.at(word.key) && (cursor.key(1) === 'ALL') === all) {
      cursor.next();
      cursor.acceptAny('ALL', 'DISTINCT');
      operands.push(operand(cursor));
    }
    const operator = operatorOf(word);
    const join = (left: UnresolvedPlan, right: UnresolvedPlan): UnresolvedPlan => {
      return { kind: 'setOperation', operator, all, left, right, origin: spanning(left, right) };
    };
    const isLong = operator !== 'except' && operands.length > LONGEST_UNBALANCED_CHAIN;
    result = isLong ? balance(operands, join) : operands.reduce(join);
  }
  return result;
}

/** One set operation, if it comes next, on a query that has been read. */
export function setOperationAfter(cursor: Cursor, left: UnresolvedPlan): UnresolvedPlan | undefined {
  const word = cursor.peek();
  if (!cursor.acceptAny('UNION', 'EXCEPT', 'MINUS', 'INTERSECT')) return undefined;
  const all = cursor.acceptAny('ALL', 'DISTINCT') === 'ALL';
  const right = simpleQuery(cursor);
  return { kind: 'setOperation', operator: operatorOf(word), all, left, right, origin: cursor.from(word) };
}

function operatorOf({ key }: Token): SetOperation['operator'] {
  if (key === 'UNION') return 'union';
  return key === 'INTERSECT' ? 'intersect' : 'except';
}

function simpleQuery(cursor: Cursor): UnresolvedPlan {
  if (cursor.at('SELECT')) return select(cursor);
  if (cursor.at('(')) return cursor.parenthesized(query);
  if (cursor.at('VALUES')) return inlineTable(cursor);
  if (cursor.accept('TABLE')) return tableOrFiles(cursor);
  if (!cursor.at('FROM')) throw cursor.expected('a query');
  const source = fromClause(cursor);
  if (!cursor.at('SELECT')) return source;
  const selected = select(cursor, source);
  if (cursor.at('SELECT')) throw cursor.unsupported('several SELECTs after one FROM');
  return selected;
}
