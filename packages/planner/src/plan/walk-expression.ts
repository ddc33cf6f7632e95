import { countSteps } from '../limits.js';
import { typeName } from '../types/data-type.js';
import type { Attribute, Expression } from './expression.js';

const NO_CHILDREN: readonly Expression[] = [];

export function childrenOf(expression: Expression): readonly Expression[] {
  countSteps(1);
  switch (expression.kind) {
    case 'literal':
    case 'column':
    case 'variable':
      return NO_CHILDREN;
    case 'lambda':
      return [expression.body];
    case 'field':
    case 'cast':
      return [expression.child];
    case 'call':
      return expression.args;
  }
}

/** Returns the same object when no child changes. */
export function mapChildren(expression: Expression, map: (child: Expression) => Expression): Expression {
  const before = childrenOf(expression);
  let after: Expression[] | undefined;
  for (let i = 0; i < before.length; i++) {
    const child = map(before[i]);
    if (child === before[i]) continue;
    after ??= before.slice();
    after[i] = child;
  }
  if (!after) return expression;
  switch (expression.kind) {
    case 'lambda':
      return { ...expression, body: after[0] };
    case 'field':
    case 'cast':
      return { ...expression, child: after[0] };
    case 'call':
      return { ...expression, args: after };
    default:
      return expression;
  }
}

/** Replaces each outermost subexpression for which `replace` has an answer. */
export function substitute(expression: Expression, replace: (node: Expression) => Expression | undefined): Expression {
  const visit = (node: Expression): Expression => replace(node) ?? mapChildren(node, visit);
  return visit(expression);
}

export function transformUp(expression: Expression, rule: (node: Expression) => Expression): Expression {
  const visit = (node: Expression): Expression => rule(mapChildren(node, visit));
  return visit(expression);
}

export function someNode(expression: Expression, test: (node: Expression) => boolean): boolean {
  if (test(expression)) return true;
  const children = childrenOf(expression);
  for (let i = 0; i < children.length; i++) if (someNode(children[i], test)) return true;
  return false;
}

/** The distinct columns that the expressions read, in order of first use. */
export function columnsOf(expressions: readonly Expression[]): Attribute[] {
  const found = new Map<number, Attribute>();
  const visit = (node: Expression) => {
    if (node.kind === 'column') found.set(node.id, node);
    else childrenOf(node).forEach(visit);
  };
  expressions.forEach(visit);
  return [...found.values()];
}

const isVolatileCall = (node: Expression) => node.kind === 'call' && node.volatile === true;

export const isVolatile = (expression: Expression) => someNode(expression, isVolatileCall);

/** Whether the expression has one value for all rows: it reads no column and no variable of an enclosing lambda. */
export function isConstant(expression: Expression, bound: readonly number[] = []): boolean {
  if (expression.kind === 'column' || (expression.kind === 'call' && expression.volatile)) return false;
  if (expression.kind === 'variable') return bound.includes(expression.id);
  const inner = expression.kind === 'lambda' ? [...bound, ...expression.parameters.map(({ id }) => id)] : bound;
  return childrenOf(expression).every((child) => isConstant(child, inner));
}

/** Text that is equal for expressions that compute the same thing, whatever their lambdas call their parameters. */
export function fingerprint(expression: Expression, columnKey = (column: Attribute) => `#${column.id}`): string {
  const bound: number[] = [];
  const print = (node: Expression): string => {
    switch (node.kind) {
      case 'literal':
        return `${typeName(node.type)} ${printData(node.value)}`;
      case 'column':
        return columnKey(node);
      case 'variable':
        return bound.includes(node.id) ? `$${bound.lastIndexOf(node.id)}` : `free$${node.id}`;
      case 'lambda': {
        bound.push(...node.parameters.map(({ id }) => id));
        const body = print(node.body);
        bound.length -= node.parameters.length;
        return `${node.parameters.length}->${body}`;
      }
      case 'field':
        return `${print(node.child)}.${node.ordinal}`;
      case 'cast':
        return `cast[${node.mode} ${node.timeZone} ${typeName(node.type)}](${print(node.child)})`;
      case 'call': {
        const traits = `${node.mode} ${node.timeZone} ${typeName(node.type)} ${printData(node.options)}`;
        return `${node.name}[${traits}](${node.args.map(print).join()})`;
      }
    }
  };
  return print(expression);
}

/** JSON that keeps apart what plain JSON merges or refuses: NaN, the infinities, -0 and bigints. */
function printData(data: unknown): string | undefined {
  if (typeof data === 'object')
    return JSON.stringify(data, (_, value) => (isNumber(value) ? { number: printData(value) } : value));
  return Object.is(data, -0) ? '-0' : isNumber(data) ? String(data) : JSON.stringify(data);
}

const isNumber = (value: unknown) => typeof value === 'number' || typeof value === 'bigint';
