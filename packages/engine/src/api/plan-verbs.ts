// The verbs whose plan takes some working out, free of their types.
import { PartwiseError } from '#planner/errors';
import { bindAlone } from '#planner/plan/scripting';
import type { UnresolvedExpression } from '#planner/plan/unresolved-expression';
import type { JoinType, UnresolvedPlan } from '#planner/plan/unresolved-plan';
import { call, columnOrName, isColumn, operand, text, wrongArgument } from '../column/expressions.js';
import type { QueryParameters } from '../column/literals.js';
import { parameterLiterals } from '../column/literals.js';
import type { Catalog } from './catalog.js';

export function wholeNumber(value: number, least: number): number {
  if (Number.isSafeInteger(value) && value >= least) return value;
  throw wrongArgument(`a whole number, ${least} or more`, value);
}

export const limited = (child: UnresolvedPlan, count: number): UnresolvedPlan => ({
  kind: 'limit',
  child,
  limit: operand(wholeNumber(count, 0)),
});

export function sampled(child: UnresolvedPlan, fraction: number, seed: number | undefined): UnresolvedPlan {
  if (typeof fraction !== 'number' || !(fraction >= 0 && fraction <= 1))
    throw wrongArgument('a fraction from 0 to 1', fraction);
  const random = seed === undefined ? call('rand') : call('rand', operand(seed));
  return { kind: 'filter', child, condition: call('<', random, operand(fraction)) };
}

const JOIN_TYPES = /^(?:(inner|cross)|(left|right|full)(?:outer)?|(?:left)?(semi|anti)|outer)$/;

export function joined(left: UnresolvedPlan, right: UnresolvedPlan, on: unknown, kind: string): UnresolvedPlan {
  const match = JOIN_TYPES.exec(text(kind, 'a kind of join').toLowerCase().replace('_', ''));
  if (!match) {
    const reason = `There is no '${kind}' join. Use inner, left, right, full, semi, anti or cross.`;
    throw new PartwiseError('UNSUPPORTED_JOIN_TYPE', reason);
  }
  const join = { kind: 'join', type: (match[1] ?? match[2] ?? match[3] ?? 'full') as JoinType, left, right } as const;
  if (on === undefined) return join;
  if (isColumn(on)) return { ...join, on: operand(on) };
  return { ...join, using: [on].flat().map((name) => text(name, "a condition, or the keys' names")) };
}

/** The entries of an object of names. */
export function entriesOf(values: object): [string, unknown][] {
  if (Object.prototype.toString.call(values) === '[object Object]') return Object.entries(values);
  throw wrongArgument("an object whose keys are columns' names", values);
}

/** SQL's UNPIVOT keeps every column that it does not read, so it is given only those that are named. */
export function unpivoted(
  child: UnresolvedPlan,
  ids: readonly unknown[],
  values: readonly unknown[],
  ...names: [string, string]
): UnresolvedPlan {
  const [nameColumn, valueColumn] = names.map((name) => text(name, "a column's name"));
  const sets = values.map(columnOrName).map((value) => {
    if (value.kind !== 'name' && value.kind !== 'alias')
      throw wrongArgument('a name, or a column with an alias', value);
    return {
      columns: [{ kind: 'name', parts: (value.kind === 'name' ? value.parts : value.names).slice(-1) } as const],
    };
  });
  const items = [...ids, ...values].map(columnOrName);
  const selected: UnresolvedPlan = { kind: 'select', child, items };
  return { kind: 'unpivot', child: selected, nameColumn, valueColumns: [valueColumn], sets, includeNulls: true };
}

/** Binds the views in the expression's subqueries, and its parameters. */
export function bindExpression(
  node: UnresolvedExpression,
  catalog: Catalog,
  parameters?: QueryParameters,
): UnresolvedExpression {
  return bindAlone(node, (plan) => catalog.bind(plan, parameters && parameterLiterals(parameters)));
}
