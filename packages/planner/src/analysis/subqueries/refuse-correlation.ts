/** Where Spark allows no subquery, or no column of the query around one. A query that runs here must run there too. */
import type { Origin } from '../../errors.js';
import type { Expression } from '../../plan/expression.js';
import type { LogicalPlan } from '../../plan/logical-plan.js';
import { analysisError, type Environment } from '../environment.js';
import { findMarkers } from '../markers.js';
import type { Subquery } from './subquery.js';

export const subqueryError = (subclass: string, reason: string, origin?: Origin) =>
  analysisError(`UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.${subclass}`, reason, origin);

const readsOuter = (place: string) => `A subquery cannot read a column of the query around it ${place}.`;

export function refuseCorrelated(
  expressions: readonly Expression[],
  place: string,
  { outer }: Environment,
  origin?: Origin,
): void {
  if (outer?.isReadBy(expressions)) throw subqueryError('CORRELATED_REFERENCE', readsOuter(place), origin);
}

export function refuseCorrelatedPlan(plan: LogicalPlan, place: string, { outer }: Environment, origin?: Origin): void {
  if (!outer?.parametersOf(plan).length) return;
  throw subqueryError('ACCESSING_OUTER_QUERY_COLUMN_IS_NOT_ALLOWED', readsOuter(place), origin);
}

export function refuseCorrelatedScalars(
  expressions: readonly Expression[],
  place: string,
  code = 'UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.UNSUPPORTED_CORRELATED_SCALAR_SUBQUERY',
): void {
  for (const { options, origin } of findMarkers(expressions, 'subquery')) {
    const { kind, parameters, isInlined } = options as Subquery;
    if (kind !== 'scalarSubquery' || parameters.length === 0 || isInlined) continue;
    throw analysisError(code, `A correlated scalar subquery cannot be used ${place}.`, origin);
  }
}

/** For the clauses that take only an uncorrelated scalar subquery. */
export function refuseRowSubqueries(expressions: readonly Expression[], place: string): void {
  refuseCorrelatedScalars(expressions, place);
  const test = findMarkers(expressions, 'subquery').find(
    ({ options }) => (options as Subquery).kind !== 'scalarSubquery' && !(options as Subquery).isInlined,
  );
  if (test)
    throw subqueryError('UNSUPPORTED_IN_EXISTS_SUBQUERY', `IN and EXISTS cannot be used ${place}.`, test.origin);
}
