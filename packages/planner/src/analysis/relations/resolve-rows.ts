/** The nodes that choose, order or move rows, and keep the columns. */

import { type Origin, PartwiseError } from '../../errors.js';
import { idsOf } from '../../plan/build-plan.js';
import type { Attribute, Expression } from '../../plan/expression.js';
import type { UnresolvedExpression } from '../../plan/unresolved-expression.js';
import type { UnresolvedPlan } from '../../plan/unresolved-plan.js';
import { columnsOf, isConstant } from '../../plan/walk-expression.js';
import { containsVariant, typeName } from '../../types/data-type.js';
import { analysisError, type Environment } from '../environment.js';
import { asCondition, constantValue, resolveExpression, sortKey } from '../expressions/resolve-expression.js';
import { isKeywordAll, ordinalOf } from '../grouping/resolve-grouping.js';
import { filterBy, hoistBeneath, refuseMarkers } from '../hoist.js';
import { findMarkers } from '../markers.js';
import { attributesOf, BehindCache, type Relation } from '../relation.js';
import { scopeOf, tiersBeneath, tiersOf } from '../scope.js';
import { refuseCorrelated, refuseRowSubqueries } from '../subqueries/refuse-correlation.js';

type Node<Kind> = Extract<UnresolvedPlan, { kind: Kind }>;

type Key = UnresolvedExpression | Attribute;

/** A sort key that the selected columns fail in one of these ways is about those that they were selected from. */
const WRONG_COLUMN = [
  'AMBIGUOUS_REFERENCE',
  'INVALID_EXTRACT_BASE_FIELD_TYPE',
  'INVALID_EXTRACT_FIELD_TYPE',
  'FIELD_NOT_FOUND',
];

/** Resolves expressions that may name what the input did not select. */
function resolveOver(input: Relation, written: readonly Key[], environment: Environment, isOrder = false) {
  const { aggregation, underlying } = input;
  const attempt = (each: UnresolvedExpression, inputFirst: boolean) => {
    if (aggregation) return aggregation.resolve(each, inputFirst);
    const tiers = inputFirst && underlying ? [...tiersBeneath(underlying), ...tiersOf(input)] : tiersBeneath(input);
    return resolveExpression(each, { ...scopeOf(input, environment, tiers), afterSelect: true });
  };
  const resolve = (each: UnresolvedExpression) => {
    try {
      return attempt(each, false);
    } catch (error) {
      if (isOrder && error instanceof PartwiseError && WRONG_COLUMN.includes(error.code)) return attempt(each, true);
      throw error;
    }
  };
  const expressions = written.map((each) => (each.kind === 'column' ? each : resolve(each)));
  if (input.isCachedAggregation && findMarkers(expressions, 'aggregate').length > 0) throw new BehindCache();
  return aggregation?.including(expressions) ?? { plan: input.plan, expressions };
}

export function resolveFilter(
  { condition: written }: Node<'filter'>,
  input: Relation,
  environment: Environment,
): Relation {
  const { plan, expressions } = resolveOver(input, [written], environment);
  refuseMarkers(expressions, 'in WHERE', ['aggregate'], 'INVALID_WHERE_CONDITION');
  refuseMarkers(expressions, 'in WHERE', ['window'], '_LEGACY_ERROR_TEMP_1034');
  const condition = asCondition(expressions[0], 'DATATYPE_MISMATCH.FILTER_NOT_BOOLEAN', written.origin);
  return { ...input, plan: filterBy(plan, condition, environment), aggregation: undefined };
}

export function resolveSort(sort: Node<'sort'>, input: Relation, environment: Environment): Relation {
  const [first] = sort.order;
  const isAll =
    sort.order.length === 1 && isKeywordAll(first.expression, scopeOf(input, environment, tiersBeneath(input)));
  const written = isAll ? attributesOf(input.columns) : withPositions(sort, input, environment);
  const { plan: child, expressions } = resolveOver(input, written, environment, true);
  refuseMarkers(expressions, 'in ORDER BY unless the query aggregates', ['aggregate']);
  refuseCorrelated(expressions, 'in ORDER BY', environment, sort.origin);
  refuseRowSubqueries(expressions, 'in ORDER BY');
  const order = expressions.map((expression, i) => sortKey(expression, isAll ? first : sort.order[i]));
  const plan = hoistBeneath({ kind: 'sort', child, order, global: sort.global, output: child.output }, environment);
  return { ...input, plan, aggregation: undefined };
}

/** In Spark the positions run on past the selected columns, into those that only the other keys name. */
function withPositions({ order }: Node<'sort'>, input: Relation, environment: Environment): Key[] {
  const keys = order.map(({ expression }) => expression);
  const columns = attributesOf(input.columns);
  if (!input.aggregation && keys.some((key) => (ordinalOf(key) ?? 0) > columns.length)) {
    const selected = idsOf(columns);
    columns.push(
      ...columnsOf(resolveOver(input, keys, environment, true).expressions).filter(({ id }) => !selected.has(id)),
    );
  }
  return keys.map((key) => {
    const ordinal = ordinalOf(key);
    if (ordinal === undefined) return key;
    if (ordinal >= 1 && ordinal <= columns.length) return columns[ordinal - 1];
    const reason = `ORDER BY position ${ordinal} is not between 1 and ${input.columns.length}.`;
    throw analysisError('ORDER_BY_POS_OUT_OF_RANGE', reason, key.origin);
  });
}

export function resolveRepartition(node: Node<'repartition'>, input: Relation, environment: Environment): Relation {
  const { plan: child, expressions: keys } = resolveOver(input, node.keys, environment);
  refuseMarkers(keys, 'to partition rows', ['aggregate', 'window']);
  refuseCorrelated(keys, 'to partition rows', environment, node.origin);
  if (keys.some(({ type }) => containsVariant(type)))
    throw analysisError(
      'UNSUPPORTED_FEATURE.PARTITION_BY_VARIANT',
      'Rows cannot be partitioned by a variant.',
      node.origin,
    );
  const { count, shuffle } = node;
  const plan = hoistBeneath({ kind: 'repartition', child, keys, count, shuffle, output: child.output }, environment);
  return { ...input, plan, aggregation: undefined };
}

export function resolveLimit(node: Node<'limit'>, input: Relation, environment: Environment): Relation {
  const scope = scopeOf(input, environment);
  const count = (written: UnresolvedExpression, clause: string) =>
    rowCount(resolveExpression(written, scope), clause, environment, written.origin);
  const limit = node.limit ? count(node.limit, 'LIMIT') : Infinity;
  const offset = node.offset ? count(node.offset, 'OFFSET') : 0;
  if (node.limit && limit + offset >= 2 ** 31) {
    const reason = 'LIMIT and OFFSET must add up to less than 2^31.';
    throw analysisError('SUM_OF_LIMIT_AND_OFFSET_EXCEEDS_MAX_INT', reason, node.origin);
  }
  const { plan: child } = input;
  return { ...input, plan: { kind: 'limit', child, limit, offset, output: child.output }, aggregation: undefined };
}

function rowCount(expression: Expression, clause: string, environment: Environment, origin?: Origin): number {
  const invalid = (subclass: string, reason: string) =>
    analysisError(`INVALID_LIMIT_LIKE_EXPRESSION.${subclass}`, `${clause} must be ${reason}.`, origin);
  if (!isConstant(expression)) throw invalid('IS_UNFOLDABLE', 'a constant');
  if (expression.type.kind !== 'int') throw invalid('DATA_TYPE', `of type int, not ${typeName(expression.type)}`);
  const value = constantValue(expression, environment, origin);
  if (typeof value !== 'number') throw invalid('IS_NULL', 'a number, not NULL');
  if (value < 0) throw invalid('IS_NEGATIVE', `0 or more, not ${value}`);
  return value;
}
