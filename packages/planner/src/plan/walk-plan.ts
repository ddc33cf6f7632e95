import { countSteps } from '../limits.js';
import type { Expression, SortKey } from './expression.js';
import type { AggregateCall, FrameBound, LogicalPlan, WindowCall } from './logical-plan.js';
import { isVolatile } from './walk-expression.js';

type MapExpression = (expression: Expression) => Expression;

export function inputsOf(plan: LogicalPlan): readonly LogicalPlan[] {
  countSteps(1);
  switch (plan.kind) {
    case 'scan':
    case 'range':
    case 'values':
      return [];
    case 'join':
      return [plan.left, plan.right];
    case 'union':
      return plan.children;
    default:
      return [plan.child];
  }
}

/** Returns the same object when no input changes. It leaves `output` as it is. */
export function mapInputs(plan: LogicalPlan, map: (input: LogicalPlan, index: number) => LogicalPlan): LogicalPlan {
  const before = inputsOf(plan);
  const after = before.map((input, i) => map(input, i));
  if (after.every((input, i) => input === before[i])) return plan;
  switch (plan.kind) {
    case 'scan':
    case 'range':
    case 'values':
      return plan;
    case 'join':
      return { ...plan, left: after[0], right: after[1] };
    case 'union':
      return { ...plan, children: after };
    default:
      return { ...plan, child: after[0] };
  }
}

export const transformPlanUp = (plan: LogicalPlan, rule: (node: LogicalPlan) => LogicalPlan): LogicalPlan =>
  rule(mapInputs(plan, (input) => transformPlanUp(input, rule)));

export const transformPlanDown = (plan: LogicalPlan, rule: (node: LogicalPlan) => LogicalPlan): LogicalPlan =>
  mapInputs(rule(plan), (input) => transformPlanDown(input, rule));

export const somePlan = (plan: LogicalPlan, test: (node: LogicalPlan) => boolean): boolean =>
  test(plan) || inputsOf(plan).some((input) => somePlan(input, test));

export const callsVolatile = (plan: LogicalPlan) => somePlan(plan, (node) => expressionsOf(node).some(isVolatile));

/** Each node before its inputs. */
export function nodesIn(plan: LogicalPlan): LogicalPlan[] {
  const nodes = [plan];
  for (const node of nodes) for (const input of inputsOf(node)) nodes.push(input);
  return nodes;
}

/** The row-local expressions of this one node. Of an aggregate or window call, those are its arguments and filter. */
export function expressionsOf(plan: LogicalPlan): Expression[] {
  const found: Expression[] = [];
  mapExpressions(plan, (expression) => {
    found.push(expression);
    return expression;
  });
  return found;
}

/** Maps what `expressionsOf` lists. Returns the same object when none changes. */
export function mapExpressions(plan: LogicalPlan, map: MapExpression): LogicalPlan {
  let changed = false;
  const mapped = withExpressions(plan, (expression) => {
    const result = map(expression);
    changed ||= result !== expression;
    return result;
  });
  return changed ? mapped : plan;
}

function withExpressions(plan: LogicalPlan, map: MapExpression): LogicalPlan {
  const all = (expressions: readonly Expression[]) => expressions.map((each) => map(each));
  const keys = (order: readonly SortKey[]) => order.map((key) => ({ ...key, expression: map(key.expression) }));
  switch (plan.kind) {
    case 'range':
    case 'limit':
    case 'union':
      return plan;
    case 'scan':
      return { ...plan, filters: all(plan.filters) };
    case 'values':
      return { ...plan, rows: plan.rows.map(all) };
    case 'project':
      return { ...plan, expressions: all(plan.expressions) };
    case 'filter':
      return { ...plan, condition: map(plan.condition) };
    case 'generate':
      return { ...plan, collection: map(plan.collection) };
    case 'expand':
      return { ...plan, projections: plan.projections.map(all) };
    case 'aggregate':
      return { ...plan, keys: all(plan.keys), aggregates: plan.aggregates.map((each) => mapAggregateCall(each, map)) };
    case 'window':
      return {
        ...plan,
        partitionBy: all(plan.partitionBy),
        orderBy: keys(plan.orderBy),
        functions: plan.functions.map((each) => mapWindowCall(each, map)),
      };
    case 'sort':
      return { ...plan, order: keys(plan.order) };
    case 'join':
      return {
        ...plan,
        condition: plan.condition && map(plan.condition),
        membership: plan.membership && { left: all(plan.membership.left), right: all(plan.membership.right) },
      };
    case 'repartition':
      return { ...plan, keys: all(plan.keys) };
  }
}

export const mapAggregateCall = ({ call, distinct, filter }: AggregateCall, map: MapExpression): AggregateCall => ({
  call: { ...call, args: call.args.map((each) => map(each)) },
  distinct,
  filter: filter && map(filter),
});

export function mapWindowCall(window: WindowCall, map: MapExpression): WindowCall {
  const bound = (end: FrameBound): FrameBound => (end.kind === 'range' ? { ...end, value: map(end.value) } : end);
  const { unit, start, end } = window.frame;
  return { ...mapAggregateCall(window, map), frame: { unit, start: bound(start), end: bound(end) } };
}

/** Maps the expressions of every node. */
export const mapAllExpressions = (plan: LogicalPlan, map: MapExpression) =>
  transformPlanUp(plan, (node) => mapExpressions(node, map));
