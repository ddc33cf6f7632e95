// Decides from statistics that none of some rows can pass a scan's filters. When in doubt, they are read.

import type { Expression } from '#planner/plan/expression';
import { type DataType, isIntegral, sameType } from '#planner/types/data-type';
import type { Long, Value } from '#planner/types/value';
import { encodeUtf8 } from '../../columns/utf8.js';

export type Bound = Long | Uint8Array;

/** What is known of a column in a file, a row group or a page. Plain data. */
export interface Summary {
  readonly min?: Bound;
  readonly max?: Bound;
  readonly hasNulls: boolean;
  readonly hasValues: boolean;
  readonly mayHoldNaN: boolean;
}

/** Whether any of the rows that the summaries are of may pass. */
export type Test<Leaf> = (summaryOf: (leaf: Leaf) => Summary | undefined) => boolean;

/** Finds a column, or a field inside nothing but structs, that may have statistics. `type` is that of its bounds. */
export type LeafFinder<Leaf> = (
  path: readonly string[],
) => { readonly leaf: Leaf; readonly type: DataType } | undefined;

/** Where the least value and the greatest must lie, compared with an operand. */
type Reach = (low: number, high: number, mayHoldNaN: boolean) => boolean;

const within: Reach = (low, high) => low <= 0 && high >= 0;

/** Spark's NaN is above every number, and writers leave it out of the bounds. */
const COMPARISONS = new Map<string, { readonly mirror: string; readonly reach: Reach }>([
  ['=', { mirror: '=', reach: within }],
  ['<=>', { mirror: '<=>', reach: within }],
  ['<', { mirror: '>', reach: (low) => low < 0 }],
  ['<=', { mirror: '>=', reach: (low) => low <= 0 }],
  ['>', { mirror: '<', reach: (_, high, mayHoldNaN) => high > 0 || mayHoldNaN }],
  ['>=', { mirror: '<=', reach: (_, high, mayHoldNaN) => high >= 0 || mayHoldNaN }],
]);

/** Undefined if statistics cannot rule any rows out. */
export function testFor<Leaf>(filters: readonly Expression[], find: LeafFinder<Leaf>): Test<Leaf> | undefined {
  const tests = filters.flatMap((filter) => testOf(filter, find) ?? []);
  return tests.length > 0 ? (summaryOf) => tests.every((test) => test(summaryOf)) : undefined;
}

function testOf<Leaf>(filter: Expression, find: LeafFinder<Leaf>): Test<Leaf> | undefined {
  if (filter.kind !== 'call' || filter.args.length === 0) return undefined;
  if (filter.name === 'and') return testFor(filter.args, find);
  if (filter.name === 'or') {
    const tests = filter.args.map((arg) => testOf(arg, find));
    return tests.includes(undefined) ? undefined : (summaryOf) => tests.some((test) => test?.(summaryOf));
  }
  const mirror = filter.args[0].kind === 'literal' ? COMPARISONS.get(filter.name)?.mirror : undefined;
  const [subject, ...operands] = mirror ? filter.args.toReversed() : filter.args;
  const leaf = leafOf(subject, find);
  const holds = checkOf(mirror ?? filter.name, subject.type, operands);
  if (leaf === undefined || !holds) return undefined;
  return (summaryOf) => {
    const summary = summaryOf(leaf);
    return !summary || holds(summary);
  };
}

function checkOf(name: string, type: DataType, operands: Expression[]): ((summary: Summary) => boolean) | undefined {
  if (name === 'isnull') return ({ hasNulls }) => hasNulls;
  if (name === 'isnotnull') return ({ hasValues }) => hasValues;
  const reach = name === 'in' ? within : COMPARISONS.get(name)?.reach;
  const values = operands.map((each) => (each.kind === 'literal' && sameOrder(each.type, type) ? each.value : null));
  if (!reach || values.some((value) => value === null || Number.isNaN(value))) return undefined;
  const bounds = values.map(boundOf);
  return ({ min, max, hasValues, mayHoldNaN }) =>
    hasValues &&
    (min === undefined ||
      max === undefined ||
      bounds.some((bound) => reach(compareBounds(min, bound), compareBounds(max, bound), mayHoldNaN)));
}

/** Whether values of the two types are the same numbers or bytes. */
const sameOrder = (a: DataType, b: DataType) => sameType(a, b) || (isIntegral(a) && isIntegral(b));

function leafOf<Leaf>(expression: Expression, find: LeafFinder<Leaf>): Leaf | undefined {
  if (expression.kind === 'cast') {
    const isWidening = expression.type.kind === 'bigint' && isIntegral(expression.child.type);
    return isWidening ? leafOf(expression.child, find) : undefined;
  }
  const path = pathOf(expression);
  const found = path && find(path);
  return found && sameOrder(found.type, expression.type) ? found.leaf : undefined;
}

function pathOf(expression: Expression): string[] | undefined {
  if (expression.kind === 'column') return [expression.name];
  if (expression.kind !== 'field' || expression.child.type.kind !== 'struct') return undefined;
  return pathOf(expression.child)?.concat(expression.child.type.fields[expression.ordinal].name);
}

/** Strings are in the order of their UTF-8 bytes. */
export const boundOf = (value: Value) => (typeof value === 'string' ? encodeUtf8(value) : value) as Bound;

export function compareBounds(a: Bound, b: Bound): number {
  if (a instanceof Uint8Array && b instanceof Uint8Array) return Buffer.compare(a, b);
  return a < b ? -1 : a > b ? 1 : 0;
}
