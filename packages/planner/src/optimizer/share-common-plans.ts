import { planFingerprint } from '../analysis/subqueries/plan-fingerprint.js';
import type { CallSite } from '../functions/signature.js';
import { ONE_ROW, originalOf } from '../plan/build-plan.js';
import { splitCondition } from '../plan/join-keys.js';
import type { LogicalPlan } from '../plan/logical-plan.js';
import { share } from '../plan/shared-plan.js';
import { isVolatile } from '../plan/walk-expression.js';
import { inputsOf, mapInputs, nodesIn, somePlan } from '../plan/walk-plan.js';
import { typeName } from '../types/data-type.js';
import { pushDownFilters } from './push-down-filters.js';

/** A union of more nodes than this, or a plan of more joins, is shared whatever it does, so that it is planned only once. */
const LARGE_PLAN = 64;

/** Finds the CTEs, views and subqueries that the plan repeats, and has each computed once. */
export function shareCommonPlans(root: LogicalPlan, site: CallSite): LogicalPlan {
  const sizes = new Map<LogicalPlan, number>();
  const alike = new Map<string, number>();
  const outline = (node: LogicalPlan) => `${node.kind} ${sizes.get(node)}`;
  const nodes = nodesIn(root).reverse();
  for (const node of nodes) {
    sizes.set(
      node,
      inputsOf(node).reduce((sum, input) => sum + (sizes.get(input) ?? 0), 1),
    );
    alike.set(outline(node), (alike.get(outline(node)) ?? 0) + 1);
  }
  const shapeOf = shapeFinder();
  const isComplete = completenessTest(shapeOf, site);
  const isCandidate = (node: LogicalPlan) =>
    alike.get(outline(node)) !== 1 && (isDear(node) || (node.kind === 'union' && (sizes.get(node) ?? 0) > LARGE_PLAN));

  // What lies within a repeated plan counts once for all its copies.
  const seen = new Set<number>();
  const repeated = new Map<number, boolean>();
  const count = (node: LogicalPlan) => {
    const shape = isCandidate(node) ? shapeOf(node) : undefined;
    if (shape !== undefined && seen.has(shape)) {
      if (!repeated.has(shape)) repeated.set(shape, isComplete(node));
      if (repeated.get(shape)) return;
    } else if (shape !== undefined) seen.add(shape);
    inputsOf(node).forEach(count);
  };
  count(root);
  if (repeated.size === 0) return root;

  const readers = new Map<number, ReturnType<typeof share>>();
  const rewrite = (node: LogicalPlan): LogicalPlan => {
    if (!isCandidate(node) || !repeated.get(shapeOf(node))) return mapInputs(node, rewrite);
    const read = readers.get(shapeOf(node)) ?? share(mapInputs(node, rewrite));
    readers.set(shapeOf(node), read);
    return read(node.output);
  };
  return rewrite(root);
}

/**
 * Whether keeping the node's rows costs less than making them again. The projections above it are left to each reader,
 * whose filters may guard them, and so is a scan of columns, which reads less with each reader's own conditions.
 */
function isDear(node: LogicalPlan): boolean {
  switch (node.kind) {
    case 'aggregate':
    case 'window':
    case 'join':
    case 'limit':
      return true;
    case 'project':
      return node.expressions.some(isVolatile);
    case 'filter':
      return somePlan(
        node,
        (each) => each.kind === 'join' || (each.kind === 'scan' && each.source.kind === 'files' && each.source.isText),
      );
    default:
      return false;
  }
}

/**
 * `FROM a, b` is a cross join until a WHERE above it gives it its keys, and must not be cut off from that. Gives the
 * test of whether a plan has no such join.
 */
function completenessTest(shapeOf: (node: LogicalPlan) => number, site: CallSite) {
  const known = new Map<number, boolean>();
  const isCross = (plan: LogicalPlan) =>
    plan.kind === 'join' && plan.type === 'inner' && splitCondition(plan).keys.length === 0;
  const openPart = (plan: LogicalPlan): LogicalPlan =>
    isDear(plan) && isComplete(plan) ? { ...ONE_ROW, output: plan.output } : mapInputs(plan, openPart);
  const test = (plan: LogicalPlan) => {
    if (plan.kind === 'aggregate' || plan.kind === 'window' || plan.kind === 'limit') return true;
    const open = mapInputs(plan, openPart);
    if (nodesIn(open).filter(({ kind }) => kind === 'join').length > LARGE_PLAN) return true;
    return !somePlan(plan.kind === 'filter' ? pushDownFilters(open, site) : open, isCross);
  };
  const isComplete = (plan: LogicalPlan): boolean => {
    const verdict = known.get(shapeOf(plan)) ?? test(plan);
    known.set(shapeOf(plan), verdict);
    return verdict;
  };
  return isComplete;
}

/** Numbers the nodes so that equal numbers mean equal rows, with the columns in the same order. */
function shapeFinder(): (node: LogicalPlan) => number {
  const numbers = new Map<string, number>();
  const shapes = new Map<LogicalPlan, number>();
  const shapeOf = (copy: LogicalPlan): number => {
    const node = originalOf(copy);
    const known = shapes.get(node);
    if (known !== undefined) return known;
    const inputs = inputsOf(node);
    const own = planFingerprint(
      mapInputs(node, () => ONE_ROW),
      inputs.flatMap(({ output }) => output),
    );
    const text = `${own} ${inputs.map(shapeOf)} ${inputs.length === 0 ? node.output.map(({ type }) => typeName(type)) : ''}`;
    const shape = numbers.get(text) ?? numbers.size;
    numbers.set(text, shape);
    shapes.set(node, shape);
    return shape;
  };
  return shapeOf;
}
