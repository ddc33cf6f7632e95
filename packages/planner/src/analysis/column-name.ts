/** The names that Spark gives to columns without an alias: `sum(x)`, `(a + 1)`, `CAST(1 AS BIGINT)`. */
import { literal } from '../plan/expression.js';
import type {
  UnresolvedBound,
  UnresolvedCall,
  UnresolvedExpression,
  UnresolvedOrder,
  UnresolvedWindow,
} from '../plan/unresolved-expression.js';
import { type DataType, isAnsiInterval, isFloating, isIntegral, STRING, typeName } from '../types/data-type.js';
import type { Value } from '../types/value.js';
import { expandStar } from './expand-star.js';
import { sameName } from './relation.js';
import { countsRows } from './resolve-arguments.js';
import { resolveExpression, unlessInvalid } from './resolve-expression.js';
import { lookUpFunction } from './resolve-function.js';
import { bareFunction, matchName, type Name } from './resolve-name.js';
import { windowNamed } from './resolve-window.js';
import type { Scope } from './scope.js';

const INFIX = new Set(['+', '-', '*', '/', '%', 'div', '&', '|', '^', '=', '<=>', '<', '<=', '>', '>=', 'and', 'or']);
const PREFIX = new Map([
  ['not', 'NOT'],
  ['negative', '-'],
  ['positive', '+'],
]);
const POSTFIX = new Map([
  ['isnull', 'IS NULL'],
  ['isnotnull', 'IS NOT NULL'],
]);
const VARIABLE = 'namedlambdavariable()';

/** The name of an alias, a column or a field. */
export function ownName(expression: UnresolvedExpression): string | undefined {
  if (expression.kind === 'alias') return expression.names[0];
  if (expression.kind === 'name') return expression.parts.at(-1);
  if (expression.kind !== 'extract' || expression.key.kind !== 'literal') return undefined;
  return expression.key.type.kind === 'string' && typeof expression.key.value === 'string'
    ? expression.key.value
    : undefined;
}

export function columnName(expression: UnresolvedExpression, scope: Scope): string {
  let inner = expression;
  while (inner.kind === 'cast') inner = inner.child;
  const isNamed =
    inner.kind === 'alias' || (inner.kind === 'name' && (!bareFunction(inner) || matchName(inner, scope)));
  return (isNamed ? ownName(inner) : undefined) ?? new Printer(scope).print(expression);
}

class Printer {
  readonly #variables: string[] = [];

  constructor(private readonly scope: Scope) {}

  print(expression: UnresolvedExpression): string {
    switch (expression.kind) {
      case 'literal':
        return this.#literal(expression.value, expression.type);
      case 'typedLiteral':
        return `${typeName(expression.type).toUpperCase()} '${expression.text}'`;
      case 'parameter':
        return '?';
      case 'name':
        return this.#name(expression);
      case 'star':
        return expandStar(expression, this.scope)
          .map(({ name }) => name)
          .join(', ');
      case 'alias':
        return `${this.print(expression.child)} AS ${expression.names[0]}`;
      case 'extract': {
        const child = this.print(expression.child);
        const field = ownName(expression);
        const isMap = () => unlessInvalid(() => resolveExpression(expression.child, this.scope))?.type.kind === 'map';
        return field === undefined || isMap() ? `${child}[${this.print(expression.key)}]` : `${child}.${field}`;
      }
      case 'cast':
        return `${expression.try ? 'TRY_' : ''}CAST(${this.print(expression.child)} AS ${sqlType(expression.type)})`;
      case 'lambda': {
        this.#variables.push(...expression.parameters);
        const body = this.print(expression.body);
        this.#variables.length -= expression.parameters.length;
        return `lambdafunction(${[body, ...expression.parameters.map(() => VARIABLE)].join(', ')})`;
      }
      case 'namedArgument':
        return this.print(expression.value);
      case 'call':
        return this.#call(expression);
      case 'scalarSubquery':
        return 'scalarsubquery()';
      case 'existsSubquery':
        return 'exists()';
      case 'inSubquery':
        return `(${this.#list(expression.values)} IN (listquery()))`;
    }
  }

  #list(expressions: readonly UnresolvedExpression[]): string {
    return expressions.map((each) => this.print(each)).join(', ');
  }

  #literal(value: Value, type: DataType): string {
    if (value === null) return 'NULL';
    if (value instanceof Uint8Array) {
      return `X'${Array.from(value, (byte) => byte.toString(16).padStart(2, '0').toUpperCase()).join('')}'`;
    }
    if (type.kind === 'string' || type.kind === 'boolean' || isIntegral(type)) return String(value);
    const { context, site } = this.scope.environment;
    const text = String(context.evaluate(site.cast(literal(value, type), STRING)));
    if (isFloating(type) || isAnsiInterval(type) || type.kind === 'decimal' || Array.isArray(value)) return text;
    return `${typeName(type).toUpperCase()} '${text}'`;
  }

  #name(name: Name): string {
    const { parts } = name;
    if (this.#variables.some((each) => sameName(each, parts[0]))) return [VARIABLE, ...parts.slice(1)].join('.');
    const { outer } = this.scope.environment;
    const match = matchName(name, this.scope) ?? (outer && matchName(name, outer.scope));
    return match ? parts.slice(-1 - match.fields.length).join('.') : `${bareFunction(name)}()`;
  }

  #call(call: UnresolvedCall): string {
    const { name, args } = call;
    const printed = countsRows(call) ? ['1'] : args.map((each) => this.print(each));
    if (INFIX.has(name)) return `(${printed.join(` ${name === 'div' ? name : name.toUpperCase()} `)})`;
    if (PREFIX.has(name)) return `(${PREFIX.get(name)} ${printed[0]})`;
    if (POSTFIX.has(name)) return `(${printed[0]} ${POSTFIX.get(name)})`;
    if (name === '~') return `~${printed[0]}`;
    if (name === 'in') return `(${printed[0]} IN (${printed.slice(1).join(', ')}))`;
    if (name === 'like') return `${printed[0]} LIKE ${printed[1]}`;
    if (name === 'when') {
      const keyword = (i: number) => (i % 2 === 1 ? 'THEN' : i === printed.length - 1 ? 'ELSE' : 'WHEN');
      return `CASE ${printed.map((each, i) => `${keyword(i)} ${each}`).join(' ')} END`;
    }
    if (name === 'if') return `(IF(${printed.join(', ')}))`;
    return [
      `${name}(${call.distinct ? 'DISTINCT ' : ''}${printed.join(', ')})`,
      call.withinGroup && `WITHIN GROUP (ORDER BY ${this.#order(call.withinGroup)})`,
      call.filter && `FILTER (WHERE ${this.print(call.filter)})`,
      call.over && `OVER (${this.#window(windowNamed(call.over, this.scope), name)})`,
    ]
      .filter(Boolean)
      .join(' ');
  }

  #order(order: readonly UnresolvedOrder[]): string {
    const direction = (key: UnresolvedOrder) =>
      `${key.descending ? 'DESC' : 'ASC'} NULLS ${key.nullsFirst ? 'FIRST' : 'LAST'}`;
    return order.map((key) => `${this.print(key.expression)} ${direction(key)}`).join(', ');
  }

  #window({ partitionBy, orderBy, frame }: UnresolvedWindow, name: string): string {
    const ranks = lookUpFunction(name, this.scope.environment)?.signature.role === 'window';
    const unit = frame?.unit ?? (orderBy.length > 0 && !ranks ? 'range' : 'rows');
    const start = frame?.start ?? { kind: 'unboundedPreceding' };
    const end = frame?.end ?? { kind: orderBy.length > 0 ? 'currentRow' : 'unboundedFollowing' };
    return [
      partitionBy.length > 0 && `PARTITION BY ${this.#list(partitionBy)}`,
      orderBy.length > 0 && `ORDER BY ${this.#order(orderBy)}`,
      `${unit.toUpperCase()} BETWEEN ${this.#bound(start)} AND ${this.#bound(end)}`,
    ]
      .filter(Boolean)
      .join(' ');
  }

  #bound(bound: UnresolvedBound): string {
    const words = bound.kind.replace(/[A-Z]/, ' $&').toUpperCase();
    return 'offset' in bound ? `${this.print(bound.offset)} ${words}` : words;
  }
}

function sqlType(type: DataType): string {
  if (type.kind === 'array') return `ARRAY<${sqlType(type.element)}>`;
  if (type.kind === 'map') return `MAP<${sqlType(type.key)}, ${sqlType(type.value)}>`;
  if (type.kind !== 'struct') return typeName(type).toUpperCase();
  return `STRUCT<${type.fields.map((field) => `${field.name}: ${sqlType(field.type)}`).join(', ')}>`;
}
