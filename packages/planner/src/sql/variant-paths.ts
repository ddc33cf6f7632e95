import { pathSteps } from '../literals/variant-path.js';
import type { UnresolvedExpression } from '../plan/unresolved-expression.js';
import { STRING } from '../types/data-type.js';
import type { Cursor } from './cursor.js';
import type { Token } from './lexer.js';
import { literal } from './literals.js';
import { isName, name } from './names.js';
import { call } from './trees.js';

export const atVariantPath = (cursor: Cursor) => cursor.at(':') && (isName(cursor.peek(1)) || atSubscript(cursor, 1));

function atSubscript(cursor: Cursor, ahead = 0): boolean {
  const { kind, text } = cursor.peek(ahead + 1);
  const isStep = kind === 'string' ? /^('[^']*'|"[^"]*")$/.test(text) : /^\d+$/.test(text);
  return cursor.key(ahead) === '[' && isStep && cursor.key(ahead + 2) === ']';
}

/** `:items[0].price`. As in Spark, the steps are joined as they are written, so a dot in backquotes still separates two. */
export function variantPath(cursor: Cursor, variant: UnresolvedExpression, first: Token): UnresolvedExpression {
  const start = cursor.next();
  let path = atSubscript(cursor) ? '$' : `$.${name(cursor)}`;
  for (;;) {
    if (atSubscript(cursor)) path += cursor.next().text + cursor.next().text + cursor.next().text;
    else if (cursor.accept('.')) path += `.${name(cursor)}`;
    else break;
  }
  if (!pathSteps(path)) throw cursor.error('PARSE_SYNTAX_ERROR', `Syntax error: ${path} is not a path.`, start);
  const args = [variant, literal(STRING, path, cursor.from(start))];
  return { ...call('variant_get', args, cursor.from(first)), hasOwnSyntax: true };
}
