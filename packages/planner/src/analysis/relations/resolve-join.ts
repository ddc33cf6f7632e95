import { appendColumns, combine, type Definition, define, idsOf, join, readsAny } from '../../plan/build-plan.js';
import type { Expression } from '../../plan/expression.js';
import type { LogicalJoinType, LogicalPlan } from '../../plan/logical-plan.js';
import type { UnresolvedPlan } from '../../plan/unresolved-plan.js';
import { isVolatile, substitute } from '../../plan/walk-expression.js';
import { callsVolatile } from '../../plan/walk-plan.js';
import { suggestNames } from '../../suggest-names.js';
import { quoteName } from '../../types/data-type.js';
import { analysisError, type Environment } from '../environment.js';
import { asCondition, resolveExpression } from '../expressions/resolve-expression.js';
import { filterBy, hoist, refuseMarkers } from '../hoist.js';
import { findMarkers } from '../markers.js';
import { columnsIn, type NamedColumn, namedColumn, type Relation } from '../relation.js';
import { resolvePlan } from '../resolve-plan.js';
import { columnsNamed, scopeOf } from '../scope.js';
import { Correlation } from '../subqueries/correlation.js';
import { DependentJoin, givesOneRow } from '../subqueries/join-subquery.js';
import { refuseCorrelatedPlan, refuseCorrelatedScalars, subqueryError } from '../subqueries/refuse-correlation.js';

type Join = Extract<UnresolvedPlan, { kind: 'join' }>;
type KeyPair = readonly [left: NamedColumn, right: NamedColumn];

export function resolveJoin(node: Join, environment: Environment): Relation {
  const type = node.type === 'cross' ? 'inner' : node.type;
  const left = resolvePlan(node.left, environment);
  const outer = node.lateral ? new Correlation(scopeOf(left, environment)) : undefined;
  const right = resolvePlan(node.right, outer ? { ...environment, outer } : environment);
  const both: Relation = {
    plan: join('inner', left.plan, right.plan),
    columns: [...left.columns, ...right.columns],
    hidden: [...(left.hidden ?? []), ...(right.hidden ?? [])],
  };
  const pairs = node.using ? keyPairs(node, left, right) : [];
  const { site } = environment;
  const equalKeys = pairs.map(([a, b]) => site.call('=', a.attribute, b.attribute));
  const condition = node.on ? resolveCondition(node.on, both, environment) : combine('and', equalKeys, site);

  const parameters = outer?.parametersOf(right.plan) ?? [];
  if (node.lateral && !givesOneRow(left.plan) && callsVolatile(right.plan)) {
    const reason = 'A LATERAL subquery cannot hold a random function.';
    throw subqueryError('NON_DETERMINISTIC_LATERAL_SUBQUERIES', reason, node.origin);
  }
  for (const side of optionalSides(type, left.plan, right.plan)) {
    refuseCorrelatedPlan(side, `on this side of a ${type.toUpperCase()} JOIN`, environment, node.origin);
  }
  const plan = planJoin(type, left.plan, right.plan, condition, parameters, environment);
  const shown = type === 'semi' || type === 'anti' ? left : both;
  const relation = { plan, columns: columnsIn(plan, shown.columns), hidden: columnsIn(plan, shown.hidden ?? []) };
  return pairs.length > 0 ? mergeKeys(relation, type, pairs, environment) : relation;
}

const optionalSides = (type: LogicalJoinType, left: LogicalPlan, right: LogicalPlan) =>
  type === 'inner' ? [] : type === 'full' ? [left, right] : [type === 'right' ? left : right];

function resolveCondition(written: NonNullable<Join['on']>, both: Relation, environment: Environment): Expression {
  const condition = resolveExpression(written, scopeOf(both, environment));
  refuseMarkers([condition], 'in a join condition', ['aggregate', 'window', 'grouping', 'grouping_id']);
  refuseCorrelatedScalars([condition], 'in a join condition');
  if (isVolatile(condition)) {
    const reason = 'A join condition cannot hold a random function.';
    throw analysisError('INVALID_NON_DETERMINISTIC_EXPRESSIONS', reason, written.origin);
  }
  return asCondition(condition, 'JOIN_CONDITION_IS_NOT_BOOLEAN_TYPE', written.origin);
}

function planJoin(
  type: LogicalJoinType,
  left: LogicalPlan,
  right: LogicalPlan,
  written: Expression | undefined,
  parameters: readonly Definition[],
  environment: Environment,
): LogicalPlan {
  const joined = (a: LogicalPlan, b: LogicalPlan, condition?: Expression) =>
    parameters.length > 0
      ? new DependentJoin(a, parameters, environment.site).join(type, b, { condition })
      : join(type, a, b, { condition });
  const subqueries = findMarkers(written ? [written] : [], 'subquery');
  if (!written || subqueries.length === 0) return joined(left, right, written);

  // Each subquery is computed on the side that it reads.
  const [leftIds, rightIds] = [idsOf(left.output), idsOf(right.output)];
  const ofRight = subqueries.filter((each) => readsAny(each, rightIds));
  const ofLeft = subqueries.filter((each) => !ofRight.includes(each));
  const ofBoth = ofRight.find((each) => readsAny(each, leftIds));
  if (ofBoth) {
    const reason = 'A subquery in a join condition cannot read both sides.';
    throw subqueryError('UNSUPPORTED_CORRELATED_EXPRESSION_IN_JOIN_CONDITION', reason, ofBoth.origin);
  }
  if (type === 'inner') return filterBy(joined(left, right), written, environment);
  const [a, b] = [hoist(left, ofLeft, environment), hoist(right, ofRight, environment)];
  const results = [...a.expressions, ...b.expressions];
  const values = new Map<Expression, Expression>([...ofLeft, ...ofRight].map((each, i) => [each, results[i]]));
  return joined(
    a.plan,
    b.plan,
    substitute(written, (node) => values.get(node)),
  );
}

function keyPairs({ using, origin }: Join, left: Relation, right: Relation): KeyPair[] {
  // Here alone Spark minds the case of a name, and takes the first of two columns that share one.
  const shared = () =>
    [...new Set(left.columns.map(({ name }) => name))].filter((name) =>
      columnsNamed(right.columns, name).some((column) => column.name === name),
    );
  const find = (name: string, { columns }: Relation, side: string) => {
    const [match] = columnsNamed(columns, name);
    if (match) return match;
    const advice = suggestNames(
      name,
      columns.map((column) => [column.name]),
    );
    const reason = `The ${side} side of the join has no column named ${quoteName(name)}.${advice}`;
    throw analysisError('UNRESOLVED_USING_COLUMN_FOR_JOIN', reason, origin);
  };
  const names = using === 'natural' ? shared() : (using ?? []);
  return names.map((name) => [find(name, left, 'left'), find(name, right, 'right')]);
}

/** USING shows each key once, and first. The sides' own keys stay within reach of qualified names. */
function mergeKeys(
  joined: Relation,
  type: LogicalJoinType,
  pairs: readonly KeyPair[],
  { site }: Environment,
): Relation {
  const [leftKeys, rightKeys] = [0, 1].map((side) =>
    columnsIn(
      joined.plan,
      pairs.map((pair) => pair[side]),
    ),
  );
  const keyIds = new Set(pairs.flat().map(({ identity }) => identity));
  const others = joined.columns.filter(({ identity }) => !keyIds.has(identity));
  const merge = (plan: LogicalPlan, shown: NamedColumn[], hidden: NamedColumn[]) => ({
    plan,
    columns: [...shown, ...others],
    hidden: [...hidden, ...(joined.hidden ?? [])],
  });
  if (type === 'semi' || type === 'anti') return merge(joined.plan, leftKeys, []);
  if (type === 'right') return merge(joined.plan, rightKeys, leftKeys);
  if (type !== 'full') return merge(joined.plan, leftKeys, rightKeys);
  const merged = leftKeys.map(({ name, attribute }, i) =>
    define(name, site.call('coalesce', attribute, rightKeys[i].attribute)),
  );
  const shown = merged.map(({ attribute }) => namedColumn(attribute));
  return merge(appendColumns(joined.plan, merged), shown, [...leftKeys, ...rightKeys]);
}
