import { selectOf } from '../plan/scripting.js';
import type { UnresolvedExpression } from '../plan/unresolved-expression.js';
import type { Cursor } from './cursor.js';
import { aliasName, atColumnAlias, followsOperand, isName, name } from './names.js';
import { operand } from './operands.js';
import { predicate } from './predicates.js';
import { call, connect } from './trees.js';

export const expression = (cursor: Cursor): UnresolvedExpression => cursor.part(nestedDisjunction, asPart);

const nestedDisjunction = (cursor: Cursor) => cursor.nested(disjunction);
const asPart = (item: UnresolvedExpression) => ({ role: 'expression', plan: selectOf([item]) }) as const;

/** An expression with its alias, if it has one. */
export function namedExpression(cursor: Cursor): UnresolvedExpression {
  const first = cursor.peek();
  const child = expression(cursor);
  const atNames = cursor.at('(') && isName(cursor.peek(1));
  if (!cursor.accept('AS') && !atColumnAlias(cursor) && !atNames) return child;
  const names = cursor.at('(') ? cursor.list(name) : [aliasName(cursor)];
  return { kind: 'alias', child, names, origin: cursor.from(first) };
}

function disjunction(cursor: Cursor): UnresolvedExpression {
  const operands = [conjunction(cursor)];
  while (cursor.accept('OR')) operands.push(conjunction(cursor));
  return connect('or', operands);
}

function conjunction(cursor: Cursor): UnresolvedExpression {
  const operands = [negation(cursor)];
  while (cursor.accept('AND')) operands.push(negation(cursor));
  return connect('and', operands);
}

function negation(cursor: Cursor): UnresolvedExpression {
  const first = cursor.peek();
  const negated = cursor.accept('!') || (!followsOperand(cursor, 1) && cursor.accept('NOT'));
  return negated ? call('not', [cursor.nested(negation)], cursor.from(first)) : predicate(cursor);
}

/** A greater power binds more tightly. */
const OPERATORS: Readonly<Record<string, readonly [power: number, name: string]>> = {
  '=': [1, '='],
  '==': [1, '='],
  '<=>': [1, '<=>'],
  '<>': [1, '<>'],
  '!=': [1, '<>'],
  '<': [1, '<'],
  '<=': [1, '<='],
  '!>': [1, '<='],
  '>': [1, '>'],
  '>=': [1, '>='],
  '!<': [1, '>='],
  '|': [2, '|'],
  '^': [3, '^'],
  '&': [4, '&'],
  '<<': [5, 'shiftleft'],
  '>>': [5, 'shiftright'],
  '>>>': [5, 'shiftrightunsigned'],
  '+': [6, '+'],
  '-': [6, '-'],
  '||': [6, 'concat'],
  '*': [7, '*'],
  '/': [7, '/'],
  '%': [7, '%'],
  DIV: [7, 'div'],
};

/** How many tokens the next operator has: a right shift is two or three `>` that touch. */
function operatorLength(cursor: Cursor): number {
  const touches = (ahead: number) =>
    cursor.key(ahead) === '>' && cursor.peek(ahead).start === cursor.peek().start + ahead;
  if (!touches(0) || !touches(1)) return 1;
  return touches(2) ? 3 : 2;
}

/** Arithmetic and comparison: what binds more tightly than IS, IN, LIKE and BETWEEN. */
export function valueExpression(cursor: Cursor, leastPower = 1): UnresolvedExpression {
  const first = cursor.peek();
  let left = unary(cursor);
  for (;;) {
    const length = operatorLength(cursor);
    const operator = OPERATORS[cursor.key().repeat(length)];
    if (!operator || operator[0] < leastPower) return left;
    const [power, name] = operator;
    for (let taken = 0; taken < length; taken++) cursor.next();
    const args = [left, valueExpression(cursor, power + 1)];
    while (name === 'concat' && cursor.accept('||')) args.push(valueExpression(cursor, power + 1));
    const origin = cursor.from(first);
    left =
      name === '<>'
        ? call('not', [call('=', args, origin)], origin)
        : { ...call(name, args, origin), ...(/^[a-z]/.test(name) && { hasOwnSyntax: true }) };
  }
}

const PREFIXES: Readonly<Record<string, string>> = { '-': 'negative', '+': 'positive', '~': '~' };

function unary(cursor: Cursor): UnresolvedExpression {
  const name = PREFIXES[cursor.key()];
  if (!name || (cursor.at('-') && cursor.peek(1).kind === 'number')) return operand(cursor);
  const first = cursor.next();
  return call(name, [cursor.nested(unary)], cursor.from(first));
}
