import { MAX_SYNTAX_DEPTH } from '../limits.js';
import type { Cursor } from './cursor.js';
import type { Token } from './lexer.js';

// Spark reserves no word, so whether one is a keyword or a name follows from the tokens around it.

const SET_OPERATORS = ['UNION', 'EXCEPT', 'MINUS', 'INTERSECT'];
const BY_CLAUSES = ['GROUP', 'ORDER', 'SORT', 'CLUSTER', 'DISTRIBUTE'];
const CLAUSES = new Set([
  ...SET_OPERATORS,
  ...BY_CLAUSES,
  ...['SELECT', 'FROM', 'WHERE', 'HAVING', 'WINDOW', 'LIMIT', 'OFFSET', 'LATERAL', 'PIVOT', 'UNPIVOT', 'TABLESAMPLE'],
]);
const JOIN_WORDS = new Set('JOIN INNER CROSS LEFT RIGHT FULL SEMI ANTI NATURAL ON USING'.split(' '));
const INFIX_FUNCTIONS = ['LIKE', 'ILIKE', 'RLIKE', 'REGEXP', 'DIV'];
const INFIX_WORDS = new Set([...INFIX_FUNCTIONS, 'AND', 'OR', 'NOT', 'IS', 'IN', 'BETWEEN', 'AS']);
const AFTER_ALIAS = new Set([',', ')', '|>', 'SET', 'INSERT']);
const AFTER_QUERY = new Set([...SET_OPERATORS, ...BY_CLAUSES, 'LIMIT', 'OFFSET', '|>', ')']);

export const isName = ({ kind }: Token) => kind === 'word' || kind === 'backquoted';

export const isJoinWord = ({ key }: Token) => JOIN_WORDS.has(key);

export function name(cursor: Cursor): string {
  const first = cursor.peek();
  const parts = nameParts(cursor);
  if (parts.length === 1) return parts[0];
  throw cursor.error('IDENTIFIER_TOO_MANY_NAME_PARTS', 'A name here has only one part.', first);
}

/** One name, or those that `IDENTIFIER('a.b')` spells out. */
function nameParts(cursor: Cursor): string[] {
  if (!isName(cursor.peek())) throw cursor.expected('a name');
  const token = cursor.next();
  if (token.parts) return [...token.parts];
  if (token.kind === 'backquoted') return [token.text.slice(1, -1).replaceAll('``', '`')];
  if (!/\W/.test(token.text)) return [token.text];
  throw cursor.error(
    'INVALID_IDENTIFIER',
    `A name with letters outside ASCII needs backquotes: \`${token.text}\`.`,
    token,
  );
}

/** An alias, for which `a-b` is more likely a name without its backquotes than a mistake in the syntax. */
export function aliasName(cursor: Cursor): string {
  const first = cursor.peek();
  const alias = name(cursor);
  if (!cursor.at('-') || !isName(cursor.peek(1))) return alias;
  throw cursor.error('INVALID_IDENTIFIER', 'A name with a hyphen needs backquotes.', first);
}

/** `a.b.c`, stopping before a `.*`. */
export function qualifiedName(cursor: Cursor): string[] {
  const parts = nameParts(cursor);
  while (cursor.key(1) !== '*' && cursor.accept('.')) parts.push(...nameParts(cursor));
  return parts;
}

/** Whether the token at `ahead` can only come after an operand, so that the word before it is a column. */
export function followsOperand(cursor: Cursor, ahead: number): boolean {
  const { kind, key } = cursor.peek(ahead);
  if (kind === 'symbol') return !['(', '-', '+', '~', '!', ':', '?'].includes(key);
  if (INFIX_FUNCTIONS.includes(key)) return cursor.key(ahead + 1) !== '(';
  return kind === 'end' || key === 'FROM' || (key !== 'NOT' && INFIX_WORDS.has(key));
}

const atInsert = (cursor: Cursor) => cursor.at('INSERT', 'INTO') || cursor.at('INSERT', 'OVERWRITE');

/** Whether a column alias without AS comes next. */
export function atColumnAlias(cursor: Cursor): boolean {
  if (!isName(cursor.peek()) || atQualify(cursor) || atInsert(cursor)) return false;
  const key = cursor.key();
  if (!CLAUSES.has(key)) return !INFIX_WORDS.has(key) && cursor.peek(1).kind !== 'string';
  if (cursor.key(1) === ',') return true;
  if (cursor.key(1) === 'FROM') return !SET_OPERATORS.includes(key);
  // Spark takes a last FROM or WHERE for an alias too, which hides a query that was cut short.
  return key !== 'FROM' && key !== 'WHERE' && (cursor.key(1) === ')' || cursor.atStatementEnd(1));
}

/** Whether a table alias without AS comes next. */
export const atTableAlias = (cursor: Cursor) =>
  isName(cursor.peek()) &&
  !CLAUSES.has(cursor.key()) &&
  !JOIN_WORDS.has(cursor.key()) &&
  !atQualify(cursor) &&
  !atInsert(cursor);

/** Whether a QUALIFY clause comes next. The word is an alias wherever what follows it can follow one. */
function atQualify(cursor: Cursor): boolean {
  if (!cursor.at('QUALIFY') || followsOperand(cursor, 1)) return false;
  if (cursor.key(1) !== '(') return !followsAlias(cursor, 1);
  const end = cursor.afterGroup(1);
  const listsNames = cursor.keysInGroup(2).every((key, i) => (i % 2 ? key === ',' : isName(cursor.peek(2 + i))));
  return !listsNames || !followsAlias(cursor, end);
}

function followsAlias(cursor: Cursor, ahead: number): boolean {
  const key = cursor.key(ahead);
  if (key === 'LEFT' || key === 'RIGHT') return cursor.key(ahead + 1) !== '(';
  if (key === 'QUALIFY') return !followsOperand(cursor, ahead + 1);
  return cursor.atStatementEnd(ahead) || CLAUSES.has(key) || JOIN_WORDS.has(key) || AFTER_ALIAS.has(key);
}

/** Whether a query starts at `ahead`, and not an expression or a join: `(SELECT 1) UNION ...`, not `(SELECT 1) + 1`. */
export function startsQuery(cursor: Cursor, ahead: number): boolean {
  let at = ahead;
  for (; cursor.key(at) === '(' && at <= MAX_SYNTAX_DEPTH; at++) {
    if (!AFTER_QUERY.has(cursor.key(cursor.afterGroup(at)))) return false;
  }
  switch (cursor.key(at)) {
    case 'SELECT':
      return true;
    case 'VALUES':
    case 'FROM':
      return !followsOperand(cursor, at + 1) && cursor.key(at + 1) !== 'NOT';
    case 'WITH':
    case 'TABLE':
      return cursor.peek(at + 1).kind !== 'symbol' && !INFIX_WORDS.has(cursor.key(at + 1));
    default:
      return false;
  }
}
