import type { FunctionDefinition, SqlFunction } from './scripting.js';
import type {
  UnresolvedBound,
  UnresolvedCall,
  UnresolvedExpression,
  UnresolvedOrder,
  UnresolvedWindow,
} from './unresolved-expression.js';
import type { ClosedPlan, GroupingItem, UnresolvedPlan } from './unresolved-plan.js';

/** What to do with a node's direct children. */
export interface UnresolvedMapper {
  plan(plan: UnresolvedPlan): UnresolvedPlan;
  expression(expression: UnresolvedExpression): UnresolvedExpression;
}

export function mapUnresolvedPlan(plan: UnresolvedPlan, map: UnresolvedMapper): UnresolvedPlan {
  const all = (expressions: readonly UnresolvedExpression[]) => expressions.map((each) => map.expression(each));
  const optional = (expression?: UnresolvedExpression) => expression && map.expression(expression);
  switch (plan.kind) {
    case 'oneRow':
    case 'table':
    case 'files':
    case 'memory':
      return plan;
    case 'values':
      return { ...plan, rows: plan.rows.map(all) };
    case 'tableFunction':
      return { ...plan, call: mapCall(plan.call, map) };
    case 'join':
      return { ...plan, left: map.plan(plan.left), right: map.plan(plan.right), on: optional(plan.on) };
    case 'setOperation':
      return { ...plan, left: map.plan(plan.left), right: map.plan(plan.right) };
  }
  const child = map.plan(plan.child);
  switch (plan.kind) {
    case 'closed':
    case 'alias':
    case 'renameColumn':
    case 'dropDuplicates':
      return { ...plan, child };
    case 'with':
      return { ...plan, child, tables: plan.tables.map((table) => ({ ...table, query: map.plan(table.query) })) };
    case 'filter':
      return { ...plan, child, condition: map.expression(plan.condition) };
    case 'select': {
      const groupBy = plan.groupBy?.map(
        (item): GroupingItem =>
          item.kind === 'key'
            ? { ...item, expression: map.expression(item.expression) }
            : { ...item, keys: item.keys && all(item.keys), sets: item.sets.map(all) },
      );
      const windows = plan.windows?.map((each) => ({ ...each, window: mapWindow(each.window, map) }));
      const [having, qualify] = [plan.having, plan.qualify].map(optional);
      return { ...plan, child, items: all(plan.items), groupBy, having, qualify, windows };
    }
    case 'sort':
      return { ...plan, child, order: mapOrder(plan.order, map) };
    case 'limit':
      return { ...plan, child, limit: optional(plan.limit), offset: optional(plan.offset) };
    case 'lateralView':
      return { ...plan, child, call: mapCall(plan.call, map) };
    case 'pivot':
      return {
        ...plan,
        child,
        aggregates: all(plan.aggregates),
        columns: all(plan.columns),
        values: all(plan.values),
        groupBy: plan.groupBy && all(plan.groupBy),
      };
    case 'unpivot':
      return { ...plan, child, sets: plan.sets.map((set) => ({ ...set, columns: all(set.columns) })) };
    case 'hint':
      return { ...plan, child };
    case 'repartition':
      return { ...plan, child, keys: all(plan.keys) };
    case 'withColumns':
      return { ...plan, child, values: all(plan.values) };
    case 'dropColumns':
      return { ...plan, child, columns: all(plan.columns) };
  }
}

export function mapUnresolvedExpression(expression: UnresolvedExpression, map: UnresolvedMapper): UnresolvedExpression {
  switch (expression.kind) {
    case 'literal':
    case 'typedLiteral':
    case 'parameter':
    case 'name':
    case 'star':
      return expression;
    case 'alias':
    case 'cast':
      return { ...expression, child: map.expression(expression.child) };
    case 'extract':
      return { ...expression, child: map.expression(expression.child), key: map.expression(expression.key) };
    case 'lambda':
      return { ...expression, body: map.expression(expression.body) };
    case 'namedArgument':
      return { ...expression, value: map.expression(expression.value) };
    case 'call':
      return mapCall(expression, map);
    case 'scalarSubquery':
    case 'existsSubquery':
      return { ...expression, query: map.plan(expression.query) };
    case 'inSubquery':
      return {
        ...expression,
        values: expression.values.map((each) => map.expression(each)),
        query: map.plan(expression.query),
      };
  }
}

export function holdsSubquery(expression: UnresolvedExpression): boolean {
  let holds = 'query' in expression;
  mapUnresolvedExpression(expression, {
    plan: (plan) => plan,
    expression(part) {
      holds ||= holdsSubquery(part);
      return part;
    },
  });
  return holds;
}

function mapCall(call: UnresolvedCall, map: UnresolvedMapper): UnresolvedCall {
  const { filter, withinGroup, over, routine } = call;
  const args = call.args.map((each) => map.expression(each));
  if (!filter && !withinGroup && !over && !routine)
    return args.every((each, i) => each === call.args[i]) ? call : { ...call, args };
  return {
    ...call,
    args,
    filter: filter && map.expression(filter),
    withinGroup: withinGroup && mapOrder(withinGroup, map),
    over: over && mapWindow(over, map),
    ...(routine && { routine: mapFunction(routine, map) }),
  };
}

export const mapFunction = (routine: FunctionDefinition, map: UnresolvedMapper): SqlFunction => ({
  ...routine,
  parameters: routine.parameters.map((each) => ({ ...each, default: each.default && map.expression(each.default) })),
  body: map.plan(routine.body) as ClosedPlan,
});

const mapOrder = (order: readonly UnresolvedOrder[], map: UnresolvedMapper) =>
  order.map((key) => ({ ...key, expression: map.expression(key.expression) }));

function mapWindow(window: UnresolvedWindow | string, map: UnresolvedMapper): UnresolvedWindow | string {
  if (typeof window === 'string') return window;
  const { partitionBy, orderBy, frame } = window;
  const bound = (end: UnresolvedBound) => ('offset' in end ? { ...end, offset: map.expression(end.offset) } : end);
  return {
    partitionBy: partitionBy.map((each) => map.expression(each)),
    orderBy: mapOrder(orderBy, map),
    frame: frame && { ...frame, start: bound(frame.start), end: bound(frame.end) },
  };
}
