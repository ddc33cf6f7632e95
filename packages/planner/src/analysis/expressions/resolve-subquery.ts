import { callSite } from '../../functions/resolve-call.js';
import { define, project } from '../../plan/build-plan.js';
import type { Expression } from '../../plan/expression.js';
import { literal } from '../../plan/expression.js';
import type { LogicalPlan } from '../../plan/logical-plan.js';
import { isConstant, mapChildren } from '../../plan/walk-expression.js';
import { commonType } from '../../types/coercion.js';
import { BOOLEAN, isOrderable, typeName } from '../../types/data-type.js';
import { analysisError } from '../environment.js';
import { marker } from '../markers.js';
import { exactPlan } from '../relation.js';
import { resolvePlan } from '../resolve-plan.js';
import type { Scope } from '../scope.js';
import { Correlation } from '../subqueries/correlation.js';
import { Subquery, type UnresolvedSubquery } from '../subqueries/subquery.js';
import { resolveExpression, unlessInvalid } from './resolve-expression.js';

export function resolveSubquery(subquery: UnresolvedSubquery, scope: Scope): Expression {
  const { kind, origin } = subquery;
  const tiers = scope.tiers.filter(({ lateral }) => !lateral);
  const outer = new Correlation({ ...scope, tiers: [...tiers, ...(scope.aggregatedTiers ?? [])] });
  const query = exactPlan(resolvePlan(subquery.query, { ...scope.environment, outer }));
  const parameters = outer.parametersOf(query);
  const mark = (plan: LogicalPlan, tested: readonly Expression[], type = BOOLEAN, nullable = false) => {
    const options = new Subquery(
      kind,
      plan,
      parameters.map(({ attribute }) => attribute),
      scope.environment.context.callers !== undefined,
    );
    const parts = [...parameters.map(({ expression }) => expression), ...tested];
    return marker('subquery', parts, { type, nullable, origin }, options);
  };

  if (subquery.kind === 'existsSubquery') return mark(query, []);
  if (subquery.kind === 'scalarSubquery') {
    if (query.output.length === 1) return mark(query, [], query.output[0].type, true);
    const reason = `A scalar subquery must give one column, and this gives ${query.output.length}.`;
    throw analysisError(
      'INVALID_SUBQUERY_EXPRESSION.SCALAR_SUBQUERY_RETURN_MORE_THAN_ONE_OUTPUT_COLUMN',
      reason,
      origin,
    );
  }

  const site = callSite(scope.environment.context, { name: 'IN', origin });
  const values = subquery.values.map((each) => resolveExpression(each, scope));
  if (values.length !== query.output.length) {
    const reason = `it tests ${values.length} values against ${query.output.length} columns`;
    throw site.mismatch('IN_SUBQUERY_LENGTH_MISMATCH', reason);
  }
  const types = values.map(({ type }, i) => {
    const other = query.output[i].type;
    const common = commonType(type, other, site.settings.ansi);
    if (!common) {
      throw site.mismatch('IN_SUBQUERY_DATA_TYPE_MISMATCH', `it compares ${typeName(type)} with ${typeName(other)}`);
    }
    if (!isOrderable(common)) throw site.mismatch('INVALID_ORDERING_TYPE', `it cannot compare ${typeName(common)}`);
    return common;
  });
  const plan = project(
    query,
    query.output.map((column, i) => define(column.name, site.cast(column, types[i]))),
  );
  const tested = values.map((value, i) => site.cast(value, types[i]));
  const nullable = [...tested, ...plan.output].some((each) => each.nullable);
  const member = mark(plan, tested, BOOLEAN, nullable);
  const isNullConstant =
    tested.length === 1 && isConstant(tested[0]) && unlessInvalid(() => site.evaluate(tested[0])) === null;
  // Without ANSI, Spark folds this to NULL even when the subquery is empty.
  const { ansi, config } = site.settings;
  const foldsNull = (config['spark.sql.legacy.nullInEmptyListBehavior'] ?? String(!ansi)).toLowerCase() === 'true';
  if (isNullConstant && foldsNull) return literal(null, BOOLEAN);
  return nullable && !isNullConstant ? { ...site.call('coalesce', member, literal(false, BOOLEAN)), nullable } : member;
}

/**
 * Spark runs IN and NOT IN over a subquery as joins that answer only yes or no, so each is false where standard SQL
 * has NULL, unless the tested value is a constant NULL. This is the operand of a NOT, with what stands for NULL turned round in each IN that the NOT reaches.
 */
export function beforeNegation(operand: Expression): Expression {
  if (operand.kind !== 'call') return operand;
  if (['and', 'or', 'not'].includes(operand.name)) return mapChildren(operand, beforeNegation);
  const [member, otherwise] = operand.args;
  const isIn =
    operand.name === 'coalesce' &&
    member.kind === 'call' &&
    member.options instanceof Subquery &&
    member.options.kind === 'inSubquery';
  return isIn && otherwise.kind === 'literal'
    ? { ...operand, args: [member, literal(!otherwise.value, BOOLEAN)] }
    : operand;
}
