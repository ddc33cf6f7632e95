/** The names that Spark gives to columns without an alias: `sum(x)`, `(a + 1)`, `CAST(1 AS BIGINT)`. */
import { pathSteps } from '../../literals/variant-path.js';
import { literal } from '../../plan/expression.js';
import type {
  UnresolvedBound,
  UnresolvedCall,
  UnresolvedExpression,
  UnresolvedOrder,
  UnresolvedWindow,
} from '../../plan/unresolved-expression.js';
import {
  type DataType,
  isAnsiInterval,
  isFloating,
  isIntegral,
  isNested,
  isNumeric,
  STRING,
  typeName,
  VOID,
} from '../../types/data-type.js';
import type { Value } from '../../types/value.js';
import { sameName } from '../relation.js';
import type { Scope } from '../scope.js';
import { expandStar } from './expand-star.js';
import { callLabel, shiftedMomentLabel, syntaxLabel, VARIABLE } from './function-labels.js';
import { argumentsOf } from './named-arguments.js';
import { countsRows } from './resolve-arguments.js';
import { resolveExpression, unlessInvalid } from './resolve-expression.js';
import { lookUpFunction, routineOf } from './resolve-function.js';
import { bareFunction, matchName, type Name } from './resolve-name.js';
import { windowNamed } from './resolve-window.js';

/** The last key of `variant:path`. */
function lastKey(expression: UnresolvedExpression): string | undefined {
  if (expression.kind !== 'call' || expression.name !== 'variant_get' || !expression.hasOwnSyntax) return undefined;
  const path = expression.args[1];
  return path.kind === 'literal'
    ? pathSteps(String(path.value))?.findLast((step) => typeof step === 'string')
    : undefined;
}

/** The name of an alias, a column or a field. */
export function ownName(expression: UnresolvedExpression): string | undefined {
  if (expression.kind === 'alias') return expression.names[0];
  if (expression.kind === 'name') return expression.parts.at(-1);
  if (expression.kind !== 'extract' || expression.key.kind !== 'literal') return lastKey(expression);
  return expression.key.type.kind === 'string' && typeof expression.key.value === 'string'
    ? expression.key.value
    : undefined;
}

export function columnName(expression: UnresolvedExpression, scope: Scope): string {
  const key = lastKey(expression.kind === 'cast' ? expression.child : expression);
  if (key !== undefined) return key;
  let inner = expression;
  while (inner.kind === 'cast') inner = inner.child;
  const printer = new Printer(scope);
  if (inner.kind !== 'name') return inner.kind === 'alias' ? inner.names[0] : printer.print(expression);
  const match = matchName(inner, scope);
  const isColumn = match ? inner === expression || match.fields.length === 0 : !bareFunction(inner);
  return (isColumn ? ownName(inner) : undefined) ?? printer.print(expression);
}

class Printer {
  readonly #variables: string[] = [];
  /** Operands known to be numbers, so that a long sum is not resolved again at each of its terms. */
  readonly #numbers = new Set<UnresolvedExpression>();

  constructor(private readonly scope: Scope) {}

  print(expression: UnresolvedExpression): string {
    switch (expression.kind) {
      case 'literal':
        return this.#literal(expression.value, expression.type);
      case 'typedLiteral':
        return this.#literal(
          this.scope.environment.context.evaluate(resolveExpression(expression, this.scope)),
          expression.type,
        );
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
        const isMap = () => this.#typeOf(expression.child).kind === 'map';
        return field === undefined || isMap() ? `${child}[${this.print(expression.key)}]` : `${child}.${field}`;
      }
      case 'cast':
        if (isNested(expression.type)) return this.print(expression.child);
        return `${expression.try ? 'TRY_' : ''}CAST(${this.print(expression.child)} AS ${typeName(expression.type).toUpperCase()})`;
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

  #typeOf(expression: UnresolvedExpression): DataType {
    return unlessInvalid(() => resolveExpression(expression, this.scope))?.type ?? VOID;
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
    const fields = (match ?? name.otherwise)?.fields;
    return fields ? parts.slice(-1 - fields.length).join('.') : `${bareFunction(name)}()`;
  }

  #call(call: UnresolvedCall): string {
    const { name, withinGroup } = call;
    return [
      this.#label(call),
      lastKey(call) && `AS ${lastKey(call)}`,
      withinGroup && `WITHIN GROUP (ORDER BY ${this.#order(withinGroup, name.startsWith('percentile'))})`,
      call.filter && `FILTER (WHERE ${this.print(call.filter)})`,
      call.over && `OVER (${this.#window(windowNamed(call.over, this.scope), name)})`,
    ]
      .filter(Boolean)
      .join(' ');
  }

  #label(call: UnresolvedCall): string {
    const { name, args } = call;
    const routine = routineOf(call, this.scope.environment);
    if (routine) return `${routine.name.join('.')}(${this.#list(argumentsOf(call, routine))})`;
    const isSum = (name === '+' || name === '-') && args.length === 2;
    const types = isSum && !this.#numbers.has(call) ? args.map((each) => this.#typeOf(each)) : undefined;
    if (isSum && (types ?? []).every((type) => isNumeric(type) || type === VOID))
      for (const each of args) this.#numbers.add(each);
    const printed = countsRows(call) ? ['1'] : args.map((each) => this.print(each));
    if (call.hasOwnSyntax) return syntaxLabel(name, printed);
    return (types && shiftedMomentLabel(name, printed, types)) ?? callLabel(name, printed, call.distinct);
  }

  #order(order: readonly UnresolvedOrder[], isTerse = false): string {
    const direction = ({ descending, nullsFirst }: UnresolvedOrder) => {
      if (isTerse) return descending ? ' DESC' : '';
      return ` ${descending ? 'DESC' : 'ASC'} NULLS ${nullsFirst ? 'FIRST' : 'LAST'}`;
    };
    return order.map((key) => this.print(key.expression) + direction(key)).join(', ');
  }

  #window({ partitionBy, orderBy, frame }: UnresolvedWindow, name: string): string {
    const ranks =
      lookUpFunction(name, this.scope.environment)?.signature.role === 'window' &&
      name !== 'cume_dist' &&
      name !== 'nth_value';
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
