import type { UnresolvedExpression } from '../plan/unresolved-expression.js';
import { STRING } from '../types/data-type.js';
import type { Cursor } from './cursor.js';
import { dataType } from './data-types.js';
import { expression, valueExpression } from './expressions.js';
import type { Token } from './lexer.js';
import { literal, stringLiteral } from './literals.js';
import { name } from './names.js';
import { call } from './trees.js';

type PlainCall = readonly [name: string, args: readonly UnresolvedExpression[]];

/** Reads a call with keywords among its arguments, from after its `(`. Takes nothing if the call is an ordinary one. */
export function specialForm(cursor: Cursor, functionName: string, first: Token): UnresolvedExpression | undefined {
  if (functionName === 'cast' || functionName === 'try_cast') {
    const child = expression(cursor);
    cursor.expect('AS');
    const type = dataType(cursor);
    cursor.expect(')');
    return { kind: 'cast', child, type, try: functionName === 'try_cast', origin: cursor.from(first) };
  }
  const plain = plainCall(cursor, functionName);
  if (!plain) return undefined;
  cursor.expect(')');
  return { ...call(...plain, cursor.from(first)), hasOwnSyntax: true };
}

function plainCall(cursor: Cursor, functionName: string): PlainCall | undefined {
  const has = (key: string) => cursor.keysInGroup().includes(key);
  switch (functionName) {
    case 'extract':
      return cursor.key(1) === 'FROM' ? ['extract', [unit(cursor), ...after(cursor, 'FROM')]] : undefined;
    case 'substr':
    case 'substring':
      if (!has('FROM') && !has('FOR')) return undefined;
      return [functionName, [value(cursor), ...after(cursor, 'FROM', ','), ...optional(cursor, 'FOR', ',')]];
    case 'position':
      return has('IN') && !has(',') ? ['position', [value(cursor), ...after(cursor, 'IN')]] : undefined;
    case 'overlay':
      if (!has('PLACING')) return undefined;
      return [
        'overlay',
        [value(cursor), ...after(cursor, 'PLACING'), ...after(cursor, 'FROM'), ...optional(cursor, 'FOR')],
      ];
    case 'trim':
      return has('FROM') ? trim(cursor) : undefined;
    case 'timestampadd':
    case 'dateadd':
    case 'date_add':
      return withUnit(cursor, 'timestampadd');
    case 'timestampdiff':
    case 'datediff':
    case 'date_diff':
    case 'timediff':
      return withUnit(cursor, 'timestampdiff');
    default:
      return undefined;
  }
}

const value = (cursor: Cursor) => cursor.nested(valueExpression);

function after(cursor: Cursor, ...keys: string[]): UnresolvedExpression[] {
  cursor.expectAny(...keys);
  return [value(cursor)];
}

const optional = (cursor: Cursor, ...keys: string[]) => (cursor.acceptAny(...keys) ? [value(cursor)] : []);

function unit(cursor: Cursor): UnresolvedExpression {
  const origin = cursor.here();
  return cursor.peek().kind === 'string' ? stringLiteral(cursor) : literal(STRING, name(cursor), origin);
}

function trim(cursor: Cursor): PlainCall {
  const side = cursor.acceptAny('BOTH', 'LEADING', 'TRAILING');
  const characters = cursor.at('FROM') ? [] : [value(cursor)];
  const text = after(cursor, 'FROM');
  if (side === 'LEADING') return ['ltrim', [...characters, ...text]];
  if (side === 'TRAILING') return ['rtrim', [...characters, ...text]];
  return characters.length > 0 ? ['btrim', [...text, ...characters]] : ['trim', text];
}

const UNITS = 'YEAR QUARTER MONTH WEEK DAY DAYOFYEAR HOUR MINUTE SECOND MILLISECOND MICROSECOND';

/** `dateadd(HOUR, 1, t)`, but not `dateadd(day, 1)`, where `day` is a column. */
function withUnit(cursor: Cursor, functionName: string): PlainCall | undefined {
  if (cursor.key(1) !== ',' || cursor.keysInGroup().filter((key) => key === ',').length !== 2) return undefined;
  if (cursor.peek().kind === 'string') {
    const reason = `The unit is written without quotes, and is one of ${UNITS.replaceAll(' ', ', ')}.`;
    throw cursor.error('INVALID_PARAMETER_VALUE.DATETIME_UNIT', reason, cursor.next());
  }
  if (!UNITS.split(' ').includes(cursor.key())) return undefined;
  return [functionName, [unit(cursor), ...after(cursor, ','), ...after(cursor, ',')]];
}
