import type { JoinType, UnresolvedPlan } from '../plan/unresolved-plan.js';
import { argument } from './calls.js';
import type { Cursor } from './cursor.js';
import { expression } from './expressions.js';
import { readingOptions } from './file-options.js';
import type { Token } from './lexer.js';
import { stringText } from './literals.js';
import {
  aliasName,
  atTableAlias,
  followsOperand,
  isJoinWord,
  isName,
  name,
  qualifiedName,
  startsQuery,
} from './names.js';
import { query } from './queries.js';
import { lateralViews, pivotOrUnpivot } from './reshaping.js';
import { sample } from './sample.js';
import { call, rowValues } from './trees.js';

/** A comma binds as tightly as JOIN: `a, b JOIN c` joins `c` to both. */
export function fromClause(cursor: Cursor): UnresolvedPlan {
  cursor.expect('FROM');
  let left = relation(cursor);
  while (cursor.at(',')) {
    const first = cursor.next();
    const side = rightSide(cursor);
    left = joins(cursor, { kind: 'join', type: 'inner', left, ...side, origin: cursor.from(first) });
  }
  const expanded = lateralViews(cursor, left);
  if (expanded !== left && (cursor.at('PIVOT') || cursor.at('UNPIVOT'))) {
    const word = cursor.next();
    throw cursor.error(`NOT_ALLOWED_IN_FROM.LATERAL_WITH_${word.key}`, `${word.key} cannot follow LATERAL VIEW.`, word);
  }
  return expanded;
}

const relation = (cursor: Cursor) => joins(cursor, rightSide(cursor).right);

function rightSide(cursor: Cursor): { right: UnresolvedPlan; lateral?: boolean } {
  const first = cursor.peek();
  if (!cursor.accept('LATERAL')) return { right: primaryRelation(cursor) };
  if (!cursor.at('(') && cursor.key(1) !== '(') {
    const reason = 'LATERAL must be followed by a subquery or a table function.';
    throw cursor.error('INVALID_SQL_SYNTAX.LATERAL_WITHOUT_SUBQUERY_OR_TABLE_VALUED_FUNC', reason, first);
  }
  return { right: primaryRelation(cursor), lateral: true };
}

function joins(cursor: Cursor, start: UnresolvedPlan): UnresolvedPlan {
  let plan = start;
  for (;;) {
    const extended = join(cursor, plan) ?? pivotOrUnpivot(cursor, plan);
    if (!extended) return plan;
    plan = extended;
  }
}

export function join(cursor: Cursor, left: UnresolvedPlan): UnresolvedPlan | undefined {
  const first = cursor.peek();
  const natural = cursor.accept('NATURAL');
  const type = joinType(cursor) ?? (natural || cursor.at('JOIN') ? 'inner' : undefined);
  if (!type) return undefined;
  cursor.expect('JOIN');
  const side = rightSide(cursor);
  const on = !natural && cursor.accept('ON') && expression(cursor);
  const using = natural ? 'natural' : !on && cursor.accept('USING') && cursor.list(name);

  const incompatible = (kind: string, other: string) =>
    cursor.error('INCOMPATIBLE_JOIN_TYPES', `A ${kind} join cannot also be ${other.toUpperCase()}.`, first);
  if (natural && (type === 'cross' || side.lateral)) throw incompatible('NATURAL', side.lateral ? 'lateral' : type);
  if (side.lateral && using) {
    throw cursor.error('UNSUPPORTED_FEATURE.LATERAL_JOIN_USING', 'A LATERAL join cannot have USING.', first);
  }
  if (side.lateral && !['inner', 'cross', 'left'].includes(type)) {
    throw cursor.error('INVALID_LATERAL_JOIN_TYPE', 'A LATERAL join must be INNER, CROSS or LEFT.', first);
  }
  return { kind: 'join', type, left, ...side, ...(on && { on }), ...(using && { using }), origin: cursor.from(first) };
}

function joinType(cursor: Cursor): JoinType | undefined {
  if (cursor.accept('INNER')) return 'inner';
  if (cursor.accept('CROSS')) return 'cross';
  if (cursor.accept('SEMI') || cursor.accept('LEFT', 'SEMI')) return 'semi';
  if (cursor.accept('ANTI') || cursor.accept('LEFT', 'ANTI')) return 'anti';
  const side = cursor.acceptAny('LEFT', 'RIGHT', 'FULL');
  if (side) cursor.accept('OUTER');
  return side && ({ LEFT: 'left', RIGHT: 'right', FULL: 'full' } as const)[side];
}

export const primaryRelation = (cursor: Cursor): UnresolvedPlan =>
  cursor.part(aliasedRelation, (plan) => ({ role: 'table', plan }));

function aliasedRelation(cursor: Cursor): UnresolvedPlan {
  const first = cursor.peek();
  if (cursor.at('VALUES') && !followsOperand(cursor, 1) && !atClauseAfterValues(cursor)) {
    return inlineTable(cursor);
  }
  if (cursor.at('(') && startsQuery(cursor, 1) && !atJoinOfValues(cursor)) {
    const child = cursor.parenthesized(query);
    const aliased = tableAlias(cursor, child, first);
    // Even without a name, a subquery hides the tables inside it.
    return aliased !== child && aliased.kind === 'alias'
      ? aliased
      : { kind: 'alias', child: aliased, origin: cursor.from(first) };
  }
  if (cursor.at('(')) {
    const joined = cursor.parenthesized(() => cursor.nested(relation));
    return tableAlias(cursor, joined, first);
  }
  return tableAlias(
    cursor,
    isName(first) && cursor.key(1) === '(' ? tableFunction(cursor) : tableOrFiles(cursor),
    first,
  );
}

/** A view can be called `values`. */
const atClauseAfterValues = (cursor: Cursor) => ['WHERE', 'GROUP', 'ORDER', 'LIMIT', 'JOIN'].includes(cursor.key(1));

/** `(VALUES 1 AS a JOIN b)` starts like a query. */
const atJoinOfValues = (cursor: Cursor) => {
  const keys = cursor.at('(', 'VALUES') ? cursor.keysInGroup(1) : [];
  return keys.includes('JOIN') && !keys.includes('FROM');
};

function tableFunction(cursor: Cursor): UnresolvedPlan {
  const first = cursor.peek();
  if (cursor.at('STREAM')) throw cursor.unsupported('streaming (STREAM)');
  return { kind: 'tableFunction', call: generatorCall(cursor), origin: cursor.from(first) };
}

export function generatorCall(cursor: Cursor) {
  const first = cursor.peek();
  const functionName = qualifiedName(cursor).join('.').toLowerCase();
  return call(functionName, cursor.accept('(', ')') ? [] : cursor.list(argument), cursor.from(first));
}

/** A view's name, a quoted path, or a format and a path: csv.`orders`. */
export function tableOrFiles(cursor: Cursor): UnresolvedPlan {
  const first = cursor.peek();
  if (first.kind === 'string') {
    const reference = { paths: [stringText(cursor)], options: readingOptions(cursor) ?? {} };
    return { kind: 'files', reference, origin: cursor.from(first) };
  }
  if (!isName(first)) throw cursor.expected('a table, a quoted path or a subquery');
  const parts = qualifiedName(cursor);
  if (parts.length > 1 && cursor.at('('))
    throw cursor.error(
      'INVALID_SQL_SYNTAX.INVALID_TABLE_VALUED_FUNC_NAME',
      "A table function's name has only one part. USE its database.",
      first,
    );
  const options = readingOptions(cursor);
  return { kind: 'table', name: parts, ...(options && { options }), origin: cursor.from(first) };
}

export function inlineTable(cursor: Cursor): UnresolvedPlan {
  const first = cursor.next();
  const rows = cursor.commaSeparated(expression).map(rowValues);
  return tableAlias(cursor, { kind: 'values', rows, origin: cursor.from(first) }, first);
}

function tableAlias(cursor: Cursor, table: UnresolvedPlan, first: Token): UnresolvedPlan {
  const child = sample(cursor, table);
  // No join word can be an alias, so in `t AS LEFT JOIN u` the alias is `AS`.
  const alias =
    (!isJoinWord(cursor.peek(1)) && cursor.accept('AS')) || atTableAlias(cursor) ? aliasName(cursor) : undefined;
  if (alias === undefined) return child;
  const columns = cursor.at('(') && cursor.list(name);
  return { kind: 'alias', child, name: alias, ...(columns && { columns }), origin: cursor.from(first) };
}
