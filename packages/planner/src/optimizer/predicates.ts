/** What the optimizer knows about the operators that conditions are made of. */
import type { Call, Expression } from '../plan/expression.js';
import { someNode } from '../plan/walk-expression.js';
import { type DataType, INTEGER_BITS, isNumeric, MAX_PRECISION } from '../types/data-type.js';

export const COMPARISONS: ReadonlySet<string> = new Set(['=', '<', '<=', '>', '>=']);

const ARITHMETIC = new Set(['+', '-', '*', '/', '%', 'div', '&', '|', '^']);

/** Whether the call is NULL when any argument is. */
export const isStrict = ({ name }: Call) => COMPARISONS.has(name) || ARITHMETIC.has(name);

const NEVER_RAISE = new Set([
  ...COMPARISONS,
  '<=>',
  'and',
  'or',
  'not',
  'isnull',
  'isnotnull',
  'in',
  'coalesce',
  'contains',
  'startswith',
  'endswith',
  'year',
  'month',
]);

export const isCallOf = <Name extends string>(node: Expression, name: Name): node is Call & { name: Name } =>
  node.kind === 'call' && node.name === name;

/** Whether every value of one type is the same number, in the same form, in the other. */
export function widensExactly(from: DataType, to: DataType): boolean {
  const bits = INTEGER_BITS[from.kind];
  if (bits === undefined) return from.kind === 'float' && to.kind === 'double';
  return to.kind === 'double' ? bits <= 32 : bits <= (INTEGER_BITS[to.kind] ?? 0);
}

/** Whether the type has room for every value of the other. */
function holds(type: DataType, other: DataType): boolean {
  if (type.kind === 'double') return isNumeric(other);
  if (type.kind !== 'decimal') return widensExactly(other, type);
  const digits =
    other.kind === 'decimal' ? other.precision - other.scale : Math.ceil(INTEGER_BITS[other.kind] * Math.log10(2));
  return type.precision - type.scale >= digits && (other.kind !== 'decimal' || type.scale >= other.scale);
}

/** Below the greatest precision, a decimal result's type has been made wide enough. */
function isSafeArithmetic({ name, type, args: [, divisor] }: Call): boolean {
  const hasRoom = type.kind === 'double' || (type.kind === 'decimal' && type.precision < MAX_PRECISION);
  if (name === '+' || name === '-' || name === '*') return hasRoom;
  return (name === '%' || (name === '/' && hasRoom)) && divisor.kind === 'literal' && divisor.value !== 0;
}

export const mayRaise = (expression: Expression) =>
  someNode(expression, (node) =>
    node.kind === 'cast'
      ? !holds(node.type, node.child.type)
      : node.kind === 'call' && !NEVER_RAISE.has(node.name) && !isSafeArithmetic(node),
  );

/** Whether repeating the expression costs nothing. */
export const isFree = (node: Expression): boolean =>
  node.kind === 'field' ? isFree(node.child) : node.kind === 'column' || node.kind === 'literal';

/** Whether the condition cannot be true when all these columns are NULL. */
export function rejectsNulls(condition: Expression, ids: ReadonlySet<number>): boolean {
  const isNull = (node: Expression): boolean => {
    if (node.kind === 'column') return ids.has(node.id);
    if (node.kind === 'field' || node.kind === 'cast') return isNull(node.child);
    if (node.kind !== 'call') return false;
    if (node.name === 'not' || node.name === 'in') return isNull(node.args[0]);
    return isStrict(node) && node.args.some(isNull);
  };
  if (condition.kind !== 'call') return isNull(condition);
  if (condition.name === 'and') return condition.args.some((each) => rejectsNulls(each, ids));
  if (condition.name === 'or') return condition.args.every((each) => rejectsNulls(each, ids));
  return isNull(condition.name === 'isnotnull' ? condition.args[0] : condition);
}
