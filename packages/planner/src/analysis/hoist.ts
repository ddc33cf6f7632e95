import type { Origin } from '../errors.js';
import { appendColumns, type Definition, define, readsAny } from '../plan/build-plan.js';
import type { Attribute, Call, Expression } from '../plan/expression.js';
import type { LogicalPlan } from '../plan/logical-plan.js';
import { fingerprint, substitute } from '../plan/walk-expression.js';
import { expressionsOf, mapExpressions } from '../plan/walk-plan.js';
import { analysisError, type Environment } from './environment.js';
import { findMarkers, isMarker, type MarkerKind, markedName, markerParts, windowOf } from './markers.js';
import /* defer */ * as subqueryJoins from './subqueries/join-subquery.js';

interface Hoisted {
  readonly plan: LogicalPlan;
  readonly expressions: readonly Expression[];
}

/** Computes the expressions' subqueries and window functions in `child`, leaving row-local expressions over it. */
export function hoist(child: LogicalPlan, expressions: readonly Expression[], environment: Environment): Hoisted {
  let hoisted: Hoisted = { plan: child, expressions };
  while (true) {
    const ready = innermostMarkers(hoisted.expressions);
    if (ready.length === 0) return hoisted;
    refuseMarkers(ready, 'here', ['aggregate', 'grouping', 'grouping_id']);
    const distinct = [...new Map(ready.map((call) => [fingerprint(call), call]))];
    const results = new Map<string, Expression>();
    let { plan } = hoisted;
    for (const [key, call] of distinct.filter(([, each]) => isMarker(each, 'subquery'))) {
      const joined = subqueryJoins.joinSubquery(plan, call, environment.site, hoisted.plan);
      plan = joined.plan;
      results.set(key, joined.value);
    }
    for (const [key, call] of distinct.filter(([, each]) => isMarker(each, 'column'))) {
      const column = define('value', markerParts(call)[0]);
      plan = appendColumns(plan, [column]);
      results.set(key, column.attribute);
    }
    const windows = distinct.filter(([, each]) => isMarker(each, 'window'));
    const columns = windows.map(([key, call]) => {
      const { attribute } = define(markedName(call), call);
      results.set(key, attribute);
      return { call, attribute };
    });
    const replace = (node: Expression) => (isMarker(node) ? results.get(fingerprint(node)) : undefined);
    hoisted = {
      plan: addWindows(plan, columns),
      expressions: hoisted.expressions.map((each) => substitute(each, replace)),
    };
  }
}

/** Hoists the markers of one node's expressions into its child. */
export function hoistBeneath(node: Extract<LogicalPlan, { child: unknown }>, environment: Environment): LogicalPlan {
  const { plan: child, expressions } = hoist(node.child, expressionsOf(node), environment);
  if (child === node.child) return node;
  const showsChild = node.kind === 'filter' || node.kind === 'sort' || node.kind === 'repartition';
  let next = 0;
  return mapExpressions({ ...node, child, output: showsChild ? child.output : node.output }, () => expressions[next++]);
}

export const filterBy = (child: LogicalPlan, condition: Expression, environment: Environment) =>
  hoistBeneath({ kind: 'filter', child, condition, output: child.output }, environment);

const innermostMarkers = (expressions: readonly Expression[]): Call[] =>
  findMarkers(expressions).flatMap((call) => {
    const within = innermostMarkers(markerParts(call));
    return within.length > 0 ? within : [call];
  });

/** One node for each distinct partitioning and order. */
function addWindows(child: LogicalPlan, columns: readonly { call: Call; attribute: Attribute }[]): LogicalPlan {
  const groups = new Map<string, { call: Call; attribute: Attribute }[]>();
  for (const column of columns) {
    const { partitionBy, orderBy } = windowOf(column.call);
    const order = orderBy.map((key) => [fingerprint(key.expression), key.descending, key.nullsFirst]);
    const key = JSON.stringify([partitionBy.map((each) => fingerprint(each)), order]);
    groups.set(key, [...(groups.get(key) ?? []), column]);
  }
  return [...groups.values()].reduce((plan, group): LogicalPlan => {
    const { partitionBy, orderBy } = windowOf(group[0].call);
    const functions = group.map(({ call }) => windowOf(call).function);
    const output = [...plan.output, ...group.map(({ attribute }) => attribute)];
    return { kind: 'window', child: plan, partitionBy, orderBy, functions, output };
  }, child);
}

/** Adds columns, each of which may read those before it. */
export function computeColumns(child: LogicalPlan, definitions: readonly Definition[], environment: Environment) {
  const layers: Definition[][] = [[]];
  const pending = new Set<number>();
  for (const definition of definitions) {
    if (readsAny(definition.expression, pending)) {
      layers.push([]);
      pending.clear();
    }
    layers[layers.length - 1].push(definition);
    pending.add(definition.attribute.id);
  }
  return layers.reduce((input, layer) => {
    const written = layer.map(({ expression }) => expression);
    const { plan, expressions } = hoist(input, written, environment);
    return appendColumns(
      plan,
      layer.map(({ attribute }, i) => ({ attribute, expression: expressions[i] })),
    );
  }, child);
}

/** Fails if the expressions hold a marker of these kinds. `place` ends the sentence "... cannot be used". */
export function refuseMarkers(
  expressions: readonly Expression[],
  place: string,
  kinds: MarkerKind[],
  code = 'UNSUPPORTED_EXPR_FOR_OPERATOR',
  origin?: Origin,
): void {
  const [found] = findMarkers(expressions, ...kinds);
  if (!found) return;
  if (isMarker(found, 'grouping', 'grouping_id')) {
    const reason = `${markedName(found)} can only be used with GROUPING SETS, CUBE or ROLLUP.`;
    throw analysisError('UNSUPPORTED_GROUPING_EXPRESSION', reason, found.origin ?? origin);
  }
  const what = isMarker(found, 'subquery')
    ? 'A subquery'
    : `The ${isMarker(found, 'window') ? 'window' : 'aggregate'} function ${markedName(found)}`;
  throw analysisError(code, `${what} cannot be used ${place}.`, found.origin ?? origin);
}
