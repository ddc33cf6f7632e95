import { define, idsOf, project } from '../plan/build-plan.js';
import type { Expression } from '../plan/expression.js';
import type { LogicalPlan } from '../plan/logical-plan.js';
import { findRepeats, inputsOfExpression } from '../plan/subexpressions.js';
import { childrenOf, columnsOf, substitute } from '../plan/walk-expression.js';
import { expressionsOf, mapExpressions, transformPlanUp } from '../plan/walk-plan.js';
import { isNumeric } from '../types/data-type.js';
import { isParsing } from './field-demands.js';
import { isFree } from './predicates.js';

/** These evaluate an argument after the first, or not, by the values of others. */
const CONDITIONALS = new Set(['when', 'and', 'or', 'coalesce', 'in', 'elt']);

/**
 * Moves what several expressions of a projection or an aggregation compute into a projection below it. Only what some
 * expression evaluates for every row is moved, so no new error can arise. Within one expression, its loop shares,
 * but its SIMD parts do not, which matters for what is as costly as parsing.
 */
export const shareSubexpressions = (plan: LogicalPlan) => transformPlanUp(plan, share);

function share(node: LogicalPlan): LogicalPlan {
  if (node.kind !== 'project' && node.kind !== 'aggregate') return node;
  const roots = expressionsOf(node);
  const repeats = findRepeats(roots);
  if (repeats.size === 0) return node;
  const always =
    node.kind === 'project'
      ? roots
      : [...node.keys, ...node.aggregates.flatMap(({ call, filter }) => filter ?? call.args)];
  const readers = new Map<string, number>();
  for (const root of roots)
    for (const key of keysIn(root, repeats, childrenOf).keys()) readers.set(key, (readers.get(key) ?? 0) + 1);
  const definitions = new Map(
    always
      .flatMap((root) => [...keysIn(root, repeats, alwaysEvaluated)])
      .filter(([key, part]) => isWorthAColumn(part) && (readers.get(key) !== 1 || isParsing(part)))
      .map(([key, part]) => [key, define('shared', part)]),
  );
  if (definitions.size === 0) return node;
  const replace = (part: Expression) => definitions.get(repeats.get(part) ?? '')?.attribute;
  const above = mapExpressions(node, (root) => substitute(root, replace));
  const own = idsOf(node.child.output);
  const passed = columnsOf(expressionsOf(above)).filter(({ id }) => own.has(id));
  const below = [...passed.map((attribute) => ({ attribute, expression: attribute })), ...definitions.values()];
  return { ...(above as typeof node), child: share(project(node.child, below)) };
}

/** The repeats that `next` leads to from the root, by their keys. */
function keysIn(
  root: Expression,
  repeats: ReadonlyMap<Expression, string>,
  next: (node: Expression) => readonly Expression[],
  found = new Map<string, Expression>(),
): Map<string, Expression> {
  const key = repeats.get(root);
  if (key) found.set(key, root);
  for (const child of next(root)) keysIn(child, repeats, next, found);
  return found;
}

/** A function may skip an argument beside any other that is NULL. */
function alwaysEvaluated(node: Expression): readonly Expression[] {
  if (node.kind !== 'call') return node.kind === 'lambda' ? [] : childrenOf(node);
  if (CONDITIONALS.has(node.name)) return node.args.slice(0, 1);
  const nullable = node.args.filter((each) => each.kind !== 'lambda' && each.nullable);
  return nullable.length === 0 ? node.args : nullable.length === 1 ? nullable : [];
}

/** One operation on stored numbers costs less than writing its result and reading it back. */
const isWorthAColumn = (part: Expression) =>
  inputsOfExpression(part).ids.length > 0 && !childrenOf(part).every((child) => isFree(child) && isNumeric(child.type));
