// `IDENTIFIER(text)` becomes one token before the grammar sees it, and so stands wherever a name can.
import { PartwiseError } from '../errors.js';
import type { UnresolvedExpression } from '../plan/unresolved-expression.js';
import type { TextOf } from '../plan/unresolved-plan.js';
import { quoteName } from '../types/data-type.js';
import { Cursor } from './cursor.js';
import { expression } from './expressions.js';
import type { Token } from './lexer.js';
import { qualifiedName } from './names.js';

const isClause = (tokens: readonly Token[], at: number) =>
  tokens[at].key === 'IDENTIFIER' && tokens[at + 1].key === '(';

/** AS OF takes a constant of the session's too. */
export function needsSession(cursor: Cursor): boolean {
  const tokens = cursor.restOfStatement();
  return tokens.some(({ key }, at) => isClause(tokens, at) || (key === 'AS' && tokens[at + 1].key === 'OF'));
}

/** A cursor over the statement that comes next, with a name in the place of each clause. */
export function withSpelledNames(cursor: Cursor, textOf: TextOf): Cursor {
  const tokens = cursor.restOfStatement();
  // From the last, since one clause may hold another.
  for (let at = tokens.length - 2; at >= 0; at--) {
    if (!isClause(tokens, at)) continue;
    const clause = cursor.over(tokens.slice(at));
    const first = clause.next();
    const args = clause.list(expression);
    if (args.length > 1) throw clause.error('WRONG_NUM_ARGS.WITHOUT_SUGGESTION', 'IDENTIFIER takes 1 argument.', first);
    const parts = nameIn(textOf(args[0], 'IDENTIFIER'));
    const { start, end } = clause.from(first);
    const name: Token = { kind: 'backquoted', text: parts.map(quoteName).join('.'), key: '', parts, start, end };
    tokens.splice(at, tokens.indexOf(clause.peek(), at) - at, name);
  }
  return Object.assign(cursor.over(tokens), { textOf });
}

/** The text is read as a name and as nothing else. */
function nameIn(text: string): string[] {
  const cursor = new Cursor(text);
  const parts = qualifiedName(cursor);
  if (cursor.peek().kind !== 'end') throw cursor.expected('the end of the name');
  return parts;
}

/** The text of strings that are joined by `||`, which needs no session to work out. */
export function writtenText(argument: UnresolvedExpression): string | undefined {
  if (argument.kind === 'literal' && typeof argument.value === 'string') return argument.value;
  const texts = argument.kind === 'call' && argument.name === 'concat' ? argument.args.map(writtenText) : [undefined];
  return texts.includes(undefined) ? undefined : texts.join('');
}

export const onlyWrittenText: TextOf = (argument, clause) => {
  const text = writtenText(argument);
  if (text !== undefined) return text;
  const reason = `Outside a statement, ${clause} takes only strings, joined by ||.`;
  throw new PartwiseError('NOT_A_CONSTANT_STRING', reason, { origin: argument.origin });
};
