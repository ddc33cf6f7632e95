// What the typed classes hold, and how a JavaScript argument becomes it.
import { inspect } from 'node:util';
import { PartwiseError } from '#planner/errors';
import type { UnresolvedCall, UnresolvedExpression, UnresolvedOrder } from '#planner/plan/unresolved-expression';
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import type { Typed } from './column-types.js';
import { literalOf } from './literals.js';

export const wrongArgument = (expected: string, value: unknown) =>
  new PartwiseError('INVALID_PARAMETER_VALUE', `Expected ${expected}, not ${inspect(value, { depth: 0 })}.`);

class Holder {
  constructor(readonly expression: UnresolvedExpression) {}

  get [Symbol.toStringTag]() {
    return 'Column';
  }

  /** `col('a') > 1` would otherwise be a JavaScript comparison, and quietly false. */
  [Symbol.toPrimitive](hint: string) {
    if (hint === 'string') return '[Column]';
    throw new PartwiseError(
      'INVALID_PARAMETER_VALUE',
      'Operators do not work on a Column. Use its methods, such as gt.',
    );
  }
}

/** The base of `Column`, which gives it its types without a property that exists. */
export const Expression = Holder as unknown as new <T, Name extends string, Uses extends string>(
  expression: UnresolvedExpression,
) => Typed<T, Name, Uses>;

/** A column with a direction, for `orderBy`. */
export class SortOrder<out Uses extends string = string> {
  declare readonly uses?: Uses;

  /** @internal */
  constructor(/** @internal */ readonly order: UnresolvedOrder) {}

  get [Symbol.toStringTag](): 'SortOrder' {
    return 'SortOrder';
  }
}

export const isColumn = (value: unknown): value is Typed => value instanceof Holder;

/** A column's expression, or a constant. */
export function operand(value: unknown): UnresolvedExpression {
  if (value instanceof Holder) return value.expression;
  if (value === undefined) throw wrongArgument('a column or a value', value);
  return literalOf(value);
}

/** The same, but a string names a column. */
export const named = (value: unknown): UnresolvedExpression =>
  typeof value === 'string' ? reference(value) : operand(value);

/** A column, or the name of one. */
export function columnOrName(value: unknown): UnresolvedExpression {
  if (typeof value === 'string' || isColumn(value)) return named(value);
  throw wrongArgument('a column or its name', value);
}

export const orderOf = (value: unknown): UnresolvedOrder =>
  value instanceof SortOrder ? value.order : { expression: columnOrName(value), descending: false, nullsFirst: true };

export const call = (name: string, ...args: UnresolvedExpression[]): UnresolvedCall => ({ kind: 'call', name, args });

export const unaliased = (node: UnresolvedExpression) => (node.kind === 'alias' ? node.child : node);

export function text(value: unknown, what: string): string {
  if (typeof value === 'string') return value;
  throw wrongArgument(what, value);
}

const PART = /`((?:[^`]|``)*)`(?=\.|$)|[^.`]+(?=\.|$)/y;

/** As in Spark, dots part a name and backquotes protect them. Any other character is just itself. */
export function reference(name: string, from?: UnresolvedPlan): UnresolvedExpression {
  const parts: string[] = [];
  for (let at = 0; at <= text(name, "a column's name").length; at = PART.lastIndex + 1) {
    PART.lastIndex = at;
    const match = PART.exec(name);
    if (!match) {
      const reason = `'${name}' is not a column's name. Put one that holds a dot between backquotes.`;
      throw new PartwiseError('INVALID_ATTRIBUTE_NAME_SYNTAX', reason);
    }
    parts.push(match[1]?.replaceAll('``', '`') ?? match[0]);
  }
  if (name === '*' || name.endsWith('.*')) return { kind: 'star', qualifier: parts.slice(0, -1) };
  return { kind: 'name', parts, from };
}
