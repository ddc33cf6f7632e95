/** Pipe syntax: `FROM t |> WHERE a > 0 |> SELECT b`. Each operator is one of the ordinary plan nodes. */
import type { UnresolvedExpression } from '../plan/unresolved-expression.js';
import type { GroupingItem, UnresolvedPlan } from '../plan/unresolved-plan.js';
import type { Cursor } from './cursor.js';
import { expression, namedExpression } from './expressions.js';
import { aliasName, name } from './names.js';
import { resultClauses, setOperationAfter } from './queries.js';
import { join } from './relations.js';
import { pivotOrUnpivot } from './reshaping.js';
import { sample } from './sample.js';
import { select, whereClause } from './select.js';
import { byClause } from './windows.js';

const STAR = { kind: 'star', qualifier: [] } as const;
const WINDOW_PLACE = 'In a pipe, a WINDOW clause goes at the end of SELECT or EXTEND.';

export function pipeOperators(cursor: Cursor, source: UnresolvedPlan): UnresolvedPlan {
  // What a SELECT did not select, and the names of its tables, end with it.
  let plan: UnresolvedPlan = source.kind === 'select' && cursor.at('|>') ? { kind: 'alias', child: source } : source;
  while (cursor.accept('|>')) {
    const piped = pipeOperator(cursor, plan);
    if (piped === plan) throw cursor.expected('a pipe operator, such as SELECT, WHERE or AGGREGATE');
    // What has been piped is a query like any other, which set operations and clauses may follow without a `|>`.
    plan = piped;
    for (let joined = setOperationAfter(cursor, plan); joined; joined = setOperationAfter(cursor, plan)) plan = joined;
    plan = resultClauses(cursor, plan);
  }
  return plan;
}

function pipeOperator(cursor: Cursor, child: UnresolvedPlan): UnresolvedPlan {
  const origin = cursor.here();
  if (cursor.at('SELECT')) return { kind: 'alias', child: { ...select(cursor, child), pipe: 'SELECT' } };
  if (cursor.at('WHERE')) return pipedFilter(cursor, child);
  if (cursor.at('WINDOW'))
    throw cursor.error('UNSUPPORTED_FEATURE.CLAUSE_WITH_PIPE_OPERATORS', WINDOW_PLACE, cursor.peek());
  if (cursor.accept('AGGREGATE')) return { kind: 'alias', child: { ...aggregate(cursor, child), origin } };
  if (cursor.accept('AS')) return { kind: 'alias', child, name: aliasName(cursor), origin };
  if (cursor.accept('SET')) return assignments(cursor, child);
  if (cursor.accept('EXTEND')) {
    return { kind: 'select', child, items: [STAR, ...cursor.commaSeparated(namedExpression)], pipe: 'EXTEND', origin };
  }
  if (cursor.accept('DROP')) {
    const except = cursor.commaSeparated(name).map((column) => [column]);
    return { kind: 'select', child, items: [{ ...STAR, except, origin }], pipe: 'DROP', origin };
  }
  if (cursor.at('TABLESAMPLE')) return sample(cursor, child);
  return (
    join(cursor, child) ?? reshaped(cursor, child) ?? setOperationAfter(cursor, child) ?? resultClauses(cursor, child)
  );
}

function pipedFilter(cursor: Cursor, child: UnresolvedPlan): UnresolvedPlan {
  const filtered = whereClause(cursor, child);
  if (cursor.at('WINDOW'))
    throw cursor.error('NOT_ALLOWED_IN_PIPE_OPERATOR_WHERE.WINDOW_CLAUSE', WINDOW_PLACE, cursor.peek());
  return filtered;
}

function reshaped(cursor: Cursor, child: UnresolvedPlan): UnresolvedPlan | undefined {
  const other = cursor.at('PIVOT') ? 'UNPIVOT' : 'PIVOT';
  const plan = pivotOrUnpivot(cursor, child);
  if (!plan || !cursor.at(other)) return plan;
  throw cursor.error(
    'NOT_ALLOWED_IN_FROM.UNPIVOT_WITH_PIVOT',
    'Each PIVOT or UNPIVOT needs its own |>.',
    cursor.peek(),
  );
}

/** Each assignment sees those before it. */
function assignments(cursor: Cursor, source: UnresolvedPlan): UnresolvedPlan {
  let child = source;
  do {
    const origin = cursor.here();
    const names = [name(cursor)];
    cursor.expect('=');
    child = { kind: 'withColumns', child, names, values: [expression(cursor)], replacesOnly: true, origin };
  } while (cursor.accept(','));
  return child;
}

function aggregate(cursor: Cursor, child: UnresolvedPlan): UnresolvedPlan {
  const aggregates = cursor.at('GROUP', 'BY') ? [] : cursor.commaSeparated(namedExpression);
  const keys = byClause(cursor, 'GROUP', aggregateKey) ?? [];
  const groupBy = keys.map(
    (key): GroupingItem => ({ kind: 'key', expression: key.kind === 'alias' ? key.child : key }),
  );
  return { kind: 'select', child, items: [...keys, ...aggregates], groupBy, pipe: 'AGGREGATE' };
}

function aggregateKey(cursor: Cursor): UnresolvedExpression {
  const first = cursor.peek();
  const isSets = cursor.at('ROLLUP', '(') || cursor.at('CUBE', '(') || cursor.at('GROUPING', 'SETS');
  const key = isSets || cursor.at('ALL') ? undefined : namedExpression(cursor);
  if (key && !cursor.at('WITH') && !cursor.at('GROUPING')) return key;
  const reason = '|> AGGREGATE takes neither grouping sets nor GROUP BY ALL.';
  throw cursor.error('UNSUPPORTED_FEATURE.PIPE_OPERATOR_AGGREGATE_UNSUPPORTED_CASE', reason, first);
}
