// Spark refuses a SQL function in a lambda, in a generator and in most clauses, so there its body is written out.

import { argumentsOf } from '#planner/analysis/expressions/named-arguments';
import { bodyExpression } from '#planner/analysis/inline-function';
import { sameName } from '#planner/analysis/relation';
import { findFunction } from '#planner/functions/registry';
import type { SqlFunction } from '#planner/plan/scripting';
import type { UnresolvedExpression as Expression, UnresolvedCall } from '#planner/plan/unresolved-expression';
import type { UnresolvedPlan as Plan } from '#planner/plan/unresolved-plan';
import { holdsSubquery, mapUnresolvedExpression, mapUnresolvedPlan } from '#planner/plan/walk-unresolved';
import type { Settings } from '#planner/settings';
import type { DataType } from '#planner/types/data-type';
import { call, operand } from '../../column/expressions.js';
import { contentsOf } from './search-expressions.js';

const ARGUMENTS = 'arguments$';
const TAKE_FUNCTIONS: readonly Plan['kind'][] = ['select', 'filter', 'join', 'withColumns'];

const mapParts = (node: Expression, expression: (part: Expression) => Expression) =>
  mapUnresolvedExpression(node, { plan: (plan) => plan, expression });

const cast = (child: Expression, type?: DataType): Expression =>
  type ? { kind: 'cast', child, type, try: false } : child;

/** `areCurrent` tells whether a body's settings are those around the node. */
export function inlineFunctions(node: Plan, areCurrent: (settings: Settings) => boolean): Plan {
  if (!contentsOf(node).expressions.some((each) => each.kind === 'call' && each.routine)) return node;
  const inline = (part: Expression, isRefused: boolean): Expression => {
    const routine = part.kind === 'call' && isRefused && part.routine;
    if (routine && routine.returns.kind === 'scalar') {
      const body = bodyExpression(routine.body.child);
      if (areCurrent(routine.body.settings) && !holdsSubquery(body))
        return inline(applied(part, routine, cast(body, routine.returns.type)), true);
    }
    const isGenerator = part.kind === 'call' && findFunction(part.name)?.signature.role === 'generator';
    return mapParts(part, (inner) => inline(inner, isRefused || isGenerator || part.kind === 'lambda'));
  };
  const expression = (root: Expression) => inline(root, !TAKE_FUNCTIONS.includes(node.kind));
  return mapUnresolvedPlan(node, { plan: (plan) => plan, expression });
}

/** The arguments are the one element that a lambda is given, so each is evaluated once, and outside the body's names. */
function applied(written: UnresolvedCall, routine: SqlFunction, body: Expression): Expression {
  const { parameters } = routine;
  const closed = closeNames(body, routine, []);
  if (parameters.length === 0) return closed;
  const fields = argumentsOf(written, routine).flatMap((argument, i) => [
    operand(parameters[i].name),
    cast(argument, parameters[i].type),
  ]);
  const lambda: Expression = { kind: 'lambda', parameters: [ARGUMENTS], body: closed };
  const child = call('transform', call('array', call('named_struct', ...fields)), lambda);
  return { kind: 'extract', child, key: operand(0), origin: written.origin };
}

/** Leaves no name that a column of the caller could take. */
function closeNames(node: Expression, routine: SqlFunction, hidden: readonly string[]): Expression {
  const inner = node.kind === 'lambda' ? [...hidden, ...node.parameters] : hidden;
  if (node.kind !== 'name') return mapParts(node, (part) => closeNames(part, routine, inner));
  const { parts, otherwise } = node;
  if (hidden.some((name) => sameName(name, parts[0]))) return node;
  const isParameter = (name = '') => routine.parameters.some((each) => sameName(each.name, name));
  const path = sameName(parts[0], routine.name[0]) && isParameter(parts[1]) ? parts.slice(1) : parts;
  if (isParameter(path[0])) return { kind: 'name', parts: [ARGUMENTS, ...path] };
  if (!otherwise) return node;
  const { type, value } = otherwise.variable;
  const extract = (child: Expression, field: string): Expression => ({ kind: 'extract', child, key: operand(field) });
  return otherwise.fields.reduce(extract, { kind: 'literal', type, value });
}
