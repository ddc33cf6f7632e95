import type { Name } from '#planner/analysis/expressions/resolve-name';
import { internalError, type Origin } from '#planner/errors';
import type { SessionVariable, SqlFunction } from '#planner/plan/scripting';
import type {
  UnresolvedExpression as Expression,
  UnresolvedBound,
  UnresolvedCall,
  UnresolvedOrder,
  UnresolvedWindow,
} from '#planner/plan/unresolved-expression';
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import { quoteIfNeeded, quoteName, typeName } from '#planner/types/data-type';
import { printLiteral, printName, printNames, printString } from './print-literal.js';

export interface ExpressionContext {
  subquery(plan: UnresolvedPlan): string;
  /** The parts by which SQL names a column of a particular DataFrame. */
  qualify(name: Name): readonly string[];
  /** Told of each name that may be a variable's, and of each SQL function that is called. */
  use(named: SessionVariable | SqlFunction): void;
  /** Takes the place in the user's query of each piece that is printed, for Spark's errors to point to. */
  readonly origins: Map<string, Origin>;
}

const INFIX = new Set('+ - * / % div & | ^ = <=> < <= > >= and or like ilike'.split(' '));
const PREFIX = new Map(Object.entries({ not: 'NOT ', negative: '-', positive: '+', '~': '~' }));
const POSTFIX = new Map(Object.entries({ isnull: 'IS NULL', isnotnull: 'IS NOT NULL' }));
const BOUNDS = {
  unboundedPreceding: 'UNBOUNDED PRECEDING',
  unboundedFollowing: 'UNBOUNDED FOLLOWING',
  currentRow: 'CURRENT ROW',
  preceding: 'PRECEDING',
  following: 'FOLLOWING',
};

/** `keyword list`, or nothing for an empty list. */
export const clause = (keyword: string, list: string | undefined) => (list ? `${keyword} ${list}` : '');
export const words = (...parts: (string | false | undefined)[]) => parts.filter(Boolean).join(' ');

/** Prints the expressions of one plan node. An operator inside another always gets parentheses. */
export class ExpressionPrinter {
  constructor(private readonly context: ExpressionContext) {}

  print(node: Expression): string {
    const sql = this.text(node);
    if (node.origin && !this.context.origins.has(sql)) this.context.origins.set(sql, node.origin);
    return sql;
  }

  list(nodes: readonly Expression[]): string {
    return nodes.map((node) => this.print(node)).join(', ');
  }

  /** A list in which aliases count. Anywhere else they mean nothing. */
  items(nodes: readonly Expression[]): string {
    const item = (node: Expression) => {
      if (node.kind !== 'alias') return this.print(node);
      return `${this.print(node)} AS ${node.names.length > 1 ? `(${printNames(node.names)})` : printNames(node.names)}`;
    };
    return nodes.map(item).join(', ');
  }

  order(keys: readonly UnresolvedOrder[]): string {
    const key = ({ expression, descending, nullsFirst }: UnresolvedOrder) =>
      words(
        this.print(expression),
        descending && 'DESC',
        nullsFirst === descending && `NULLS ${nullsFirst ? 'FIRST' : 'LAST'}`,
      );
    return keys.map(key).join(', ');
  }

  window(window: UnresolvedWindow | string): string {
    if (typeof window === 'string') return quoteName(window);
    const { partitionBy, orderBy, frame } = window;
    const bound = (end: UnresolvedBound) => words('offset' in end && this.operand(end.offset), BOUNDS[end.kind]);
    const between = frame && `${frame.unit.toUpperCase()} BETWEEN ${bound(frame.start)} AND ${bound(frame.end)}`;
    return `(${words(clause('PARTITION BY', this.list(partitionBy)), clause('ORDER BY', this.order(orderBy)), between)})`;
  }

  operand(node: Expression): string {
    if (node.kind === 'alias') return this.operand(node.child);
    const sql = this.print(node);
    const isLoose =
      node.kind === 'inSubquery' || /^-|^INTERVAL/.test(sql) || (node.kind === 'call' && isOperator(node));
    return isLoose ? `(${sql})` : sql;
  }

  private text(node: Expression): string {
    switch (node.kind) {
      case 'literal':
        return printLiteral(node.value, node.type);
      case 'typedLiteral':
        return `${typeName(node.type).toUpperCase()} ${printString(node.text)}`;
      case 'parameter':
        throw internalError('A parameter was left unbound.');
      case 'name':
        if (node.otherwise) this.context.use(node.otherwise.variable);
        return printName(node.from ? this.context.qualify(node) : node.parts);
      case 'star':
        return words(
          [...node.qualifier.map(quoteName), '*'].join('.'),
          node.except && `EXCEPT (${node.except.map(printName).join(', ')})`,
        );
      case 'alias':
        return this.print(node.child);
      case 'extract':
        return `${this.operand(node.child)}[${this.operand(node.key)}]`;
      case 'cast':
        return `${node.try ? 'TRY_CAST' : 'CAST'}(${this.print(node.child)} AS ${typeName(node.type)})`;
      case 'lambda':
        return `${node.parameters.length > 1 ? `(${printNames(node.parameters)})` : printNames(node.parameters)} -> ${this.print(node.body)}`;
      case 'namedArgument':
        return `${quoteIfNeeded(node.name)} => ${this.print(node.value)}`;
      case 'scalarSubquery':
        return `(${this.context.subquery(node.query)})`;
      case 'existsSubquery':
        return `EXISTS (${this.context.subquery(node.query)})`;
      case 'inSubquery':
        return `(${this.list(node.values)}) IN (${this.context.subquery(node.query)})`;
      case 'call':
        if (node.routine) this.context.use(node.routine);
        return isOperator(node) ? this.operator(node) : (this.variantPath(node) ?? this.call(node));
    }
  }

  /** `variant:path`, which names its column otherwise than the function does. A path with odd keys goes as a string. */
  private variantPath({ name, hasOwnSyntax, args: [variant, path] }: UnresolvedCall): string | undefined {
    const text = name === 'variant_get' && hasOwnSyntax && path.kind === 'literal' ? String(path.value) : '';
    if (!/^\$(?:\.[\p{L}\d_ -]+|\[\d+\]|\['[\p{L}\d_ .-]*'\])+$/u.test(text)) return undefined;
    const steps = text.slice(1).replace(/\[[^\]]*\]|\.([^.[]+)/g, (step, key) => (key ? `.${quoteName(key)}` : step));
    return `(${this.print(variant)}):${steps.replace(/^\./, '')}`;
  }

  private operator({ name, args }: UnresolvedCall): string {
    if (name === 'when') {
      const keyword = (i: number) => (i % 2 ? 'THEN' : i === args.length - 1 ? 'ELSE' : 'WHEN');
      return `CASE ${args.map((arg, i) => `${keyword(i)} ${this.print(arg)}`).join(' ')} END`;
    }
    const first = this.operand(args[0]);
    if (name === 'in') return `${first} IN (${this.list(args.slice(1))})`;
    if (name === 'between') return `${first} BETWEEN ${this.operand(args[1])} AND ${this.operand(args[2])}`;
    if (INFIX.has(name)) return `${first} ${name.toUpperCase()} ${this.operand(args[1])}`;
    if (POSTFIX.has(name)) return `${first} ${POSTFIX.get(name)}`;
    // A sign that touches a number would become part of it.
    return PREFIX.get(name) + (/^\d/.test(first) ? `(${first})` : first);
  }

  private call({ name, args, distinct, withinGroup, filter, ignoreNulls, over }: UnresolvedCall): string {
    const [first, ...rest] = args;
    const takesUnit = name === 'timestampadd' || name === 'timestampdiff';
    const unit = takesUnit && first?.kind === 'literal' && /^[a-z]+$/i.test(String(first.value)) && first.value;
    const list = unit ? `${unit}, ${this.list(rest)}` : name === 'struct' ? this.items(args) : this.list(args);
    return words(
      `${name.split('.').map(quoteIfNeeded).join('.')}(${words(distinct && 'DISTINCT', list)})`,
      withinGroup && `WITHIN GROUP (ORDER BY ${this.order(withinGroup)})`,
      filter && `FILTER (WHERE ${this.print(filter)})`,
      ignoreNulls && 'IGNORE NULLS',
      over && `OVER ${this.window(over)}`,
    );
  }
}

/** With other arguments than its syntax takes, an operator is printed as a function, for Spark to refuse. */
function isOperator({ name, args, distinct, filter, over }: UnresolvedCall): boolean {
  if (distinct || filter || over) return false;
  if (name === 'when' || name === 'in') return args.length >= 2;
  if (name === 'between') return args.length === 3;
  return INFIX.has(name) ? args.length === 2 : args.length === 1 && (PREFIX.has(name) || POSTFIX.has(name));
}
