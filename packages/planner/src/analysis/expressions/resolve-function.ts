import { findFunction, functionNames, registeredFunction, roleOf } from '../../functions/registry.js';
import { callSite, resolveCall } from '../../functions/resolve-call.js';
import type { Signature } from '../../functions/signature.js';
import { userSignature } from '../../functions/user-function.js';
import { idsOf, readsAny } from '../../plan/build-plan.js';
import { type Call, type Expression, literal } from '../../plan/expression.js';
import type { AggregateCall } from '../../plan/logical-plan.js';
import type { UnresolvedCall } from '../../plan/unresolved-expression.js';
import { isVolatile, mapChildren, someNode, substitute } from '../../plan/walk-expression.js';
import { suggestNames } from '../../suggest-names.js';
import { BIGINT, quoteName, TINYINT, VOID } from '../../types/data-type.js';
import { padComparison } from '../char-padding.js';
import { analysisError, type Environment } from '../environment.js';
import { INPUT_FILE_NAME } from '../file-metadata.js';
import /* defer */ * as inlining from '../inline-function.js';
import { hasMarker, isMarker, markAggregate, marker, markerParts } from '../markers.js';
import { attributesOf } from '../relation.js';
import type { Scope } from '../scope.js';
import { inputFileName } from './input-file-name.js';
import { refuseMissingFunction } from './missing-functions.js';
import { resolveArguments } from './resolve-arguments.js';
import { asCondition, resolveExpression, resolveOrder } from './resolve-expression.js';
import { beforeNegation } from './resolve-subquery.js';
import { resolveWindow } from './resolve-window.js';

export function lookUpFunction(name: string, { context }: Environment) {
  const signature = context.userFunctions?.get(name);
  return signature ? { name, signature } : findFunction(name);
}

/** The SQL function that a call means, if any. */
export const routineOf = ({ name, routine, lasting = '' }: UnresolvedCall, { context }: Environment) =>
  context.userFunctions?.has(name) ? undefined : (routine ?? context.foundTables?.functions.get(lasting));

const NULL = literal(null, VOID);

const roleIn = (signature: Signature) => (signature.role === 'lowered' ? signature.to : signature.role);

export function roleOfName(name: string, environment: Environment) {
  const found = lookUpFunction(name, environment);
  return found && roleIn(found.signature);
}

export function requireFunction({ name, origin, isInternal, javascript }: UnresolvedCall, environment: Environment) {
  if (isInternal) return registeredFunction(name);
  if (javascript) {
    const { returns, deterministic, ...target } = javascript;
    return { name, signature: userSignature({ ...target, export: 'default' }, returns, deterministic) };
  }
  const found = lookUpFunction(name, environment);
  if (found) return found;
  refuseMissingFunction(name, origin);
  const known = [...functionNames(), ...(environment.context.userFunctions?.keys() ?? [])].map((each) => [each]);
  const reason = `There is no function named ${quoteName(name)}.${suggestNames(name, known, 3)}`;
  throw analysisError('UNRESOLVED_ROUTINE', reason, origin);
}

export function resolveFunction(call: UnresolvedCall, scope: Scope): Expression {
  const { name, origin } = call;
  if (name === 'grouping' || name === 'grouping_id') return resolveGroupingFunction(name, call, scope);
  const routine = routineOf(call, scope.environment);
  if (routine) return inlining.inlineScalar(call, routine, scope);
  const found = requireFunction(call, scope.environment);
  const role = roleIn(found.signature);
  if (role === 'generator') {
    const subclass = scope.inSelect ? 'NESTED_IN_EXPRESSIONS' : 'OUTSIDE_SELECT';
    const reason = `${name} gives many rows, so it must be a whole item of SELECT, or stand in FROM or LATERAL VIEW.`;
    throw analysisError(`UNSUPPORTED_GENERATOR.${subclass}`, reason, origin);
  }
  checkClauses(call, found.signature, role);

  const aggregates = role === 'aggregate' && !call.over;
  const inner = aggregates ? { ...scope, tiers: scope.aggregatedTiers ?? scope.tiers, inAggregate: true } : scope;
  const { args, argumentNames } = resolveArguments(call, inner);
  const withinGroup = call.withinGroup && resolveOrder(call.withinGroup, inner);
  const { distinct, ignoreNulls } = call;
  const details = { name, origin, argumentNames, distinct, ignoreNulls, withinGroup };
  const site = callSite(scope.environment.context, details);
  const resolved = resolveCall(found, padComparison(found.name, args, site), site);
  if (name === INPUT_FILE_NAME && found.signature.role === 'lowered') return inputFileName(scope, origin);
  if (role === 'scalar') return found.name === 'not' ? mapChildren(resolved, beforeNegation) : resolved;

  const filter = call.filter && checkFilter(resolveExpression(call.filter, inner), call);
  const mark = call.over ? resolveWindow(call, call.over, scope) : markUnnested;
  const markCall = (node: Call) =>
    checkReferences(mark({ call: node, distinct: call.distinct ?? false, filter }), scope);
  return substitute(resolved, (node) => {
    if (node.kind !== 'call' || isMarker(node)) return node.kind === 'call' ? node : undefined;
    if (roleOf(node) === 'scalar') return undefined;
    const marked = markCall(node);
    return (
      (aggregates &&
        !scope.inAggregate &&
        scope.environment.outer?.captureAggregate(marked, !scope.inSelect && !scope.aggregatedTiers)) ||
      marked
    );
  });
}

export function checkClauses(call: UnresolvedCall, { clauses = [] }: Pick<Signature, 'clauses'>, role: string): void {
  const { name, origin } = call;
  const refused = [
    call.distinct && role !== 'aggregate' && 'DISTINCT',
    call.filter && role !== 'aggregate' && 'FILTER',
    call.ignoreNulls && !clauses.includes('ignoreNulls') && 'IGNORE NULLS',
    call.withinGroup && !clauses.includes('withinGroup') && 'WITHIN GROUP',
  ].find(Boolean);
  if (refused) {
    throw analysisError('INVALID_SQL_SYNTAX.FUNCTION_WITH_UNSUPPORTED_SYNTAX', `${name} takes no ${refused}.`, origin);
  }
  if (role === 'window' && !call.over) {
    throw analysisError('WINDOW_FUNCTION_WITHOUT_OVER_CLAUSE', `${name} needs an OVER clause.`, origin);
  }
  if (role !== 'window' && role !== 'aggregate' && call.over) {
    throw analysisError('UNSUPPORTED_EXPR_FOR_WINDOW', `${name} is no window or aggregate function.`, origin);
  }
}

function checkFilter(filter: Expression, { filter: written, over }: UnresolvedCall): Expression {
  const refuse = (subclass: string, what: string) =>
    analysisError(`INVALID_AGGREGATE_FILTER.${subclass}`, `A FILTER cannot hold ${what}.`, written?.origin);
  if (isVolatile(filter)) throw refuse('NON_DETERMINISTIC', 'a random function');
  if (!over && hasMarker(filter, 'aggregate')) throw refuse('CONTAINS_AGGREGATE', 'an aggregate function');
  if (hasMarker(filter, 'window')) throw refuse('CONTAINS_WINDOW_FUNCTION', 'a window function');
  return asCondition(filter, 'INVALID_AGGREGATE_FILTER.NOT_BOOLEAN', written?.origin);
}

function markUnnested(aggregate: AggregateCall): Call {
  const { args, name, origin } = aggregate.call;
  if (args.some((each) => hasMarker(each, 'aggregate'))) {
    const reason = `The argument of ${name} holds another aggregate function. Compute that one in a subquery.`;
    throw analysisError('NESTED_AGGREGATE_FUNCTION', reason, origin);
  }
  if (args.some((each) => hasMarker(each, 'window'))) {
    const reason = `The argument of ${name} holds a window function. Compute that one in a subquery.`;
    throw analysisError('_LEGACY_ERROR_TEMP_1034', reason, origin);
  }
  if (args.some((each) => isVolatile(substitute(each, (node) => (isMarker(node, 'column') ? NULL : undefined))))) {
    const reason = `The argument of ${name} holds a random function. Compute that one in a subquery.`;
    throw analysisError('AGGREGATE_FUNCTION_WITH_NONDETERMINISTIC_EXPRESSION', reason, origin);
  }
  return markAggregate(aggregate);
}

/** An aggregate or a window reads many rows, so it cannot read what exists only within one. */
function checkReferences(marked: Call, scope: Scope): Call {
  const parts = markerParts(marked);
  const isOuterVariable = (node: Expression) => node.kind === 'variable' && scope.variables.includes(node);
  if (parts.some((part) => someNode(part, isOuterVariable))) {
    const reason = "An aggregate or window function cannot read a lambda's parameter.";
    throw analysisError('INVALID_LAMBDA_FUNCTION_CALL.AGGREGATE_OF_PARAMETER', reason, marked.origin);
  }
  const aliases = idsOf(attributesOf(scope.tiers.flatMap(({ lateral, columns }) => (lateral ? columns : []))));
  if (!parts.some((part) => readsAny(part, aliases))) return marked;
  const place = isMarker(marked, 'window') ? 'WINDOW' : 'AGGREGATE_FUNC';
  const reason = 'An aggregate or window function cannot read an alias of the same SELECT.';
  throw analysisError(`UNSUPPORTED_FEATURE.LATERAL_COLUMN_ALIAS_IN_${place}`, reason, marked.origin);
}

function resolveGroupingFunction(name: 'grouping' | 'grouping_id', { args, origin }: UnresolvedCall, scope: Scope) {
  if (name === 'grouping' && args.length !== 1) {
    throw analysisError('WRONG_NUM_ARGS.WITHOUT_SUGGESTION', 'grouping takes 1 argument.', origin);
  }
  const inner = { ...scope, tiers: scope.aggregatedTiers ?? scope.tiers };
  const keys = args.map((each) => resolveExpression(each, inner));
  return marker(name, keys, { type: name === 'grouping' ? TINYINT : BIGINT, nullable: false, origin });
}
