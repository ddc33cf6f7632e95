/**
 * A SQL function's body is resolved apart from its caller, over one column for each parameter, so that no name can
 * cross between them. The resolved arguments then take those columns' places.
 */
import { isFree, share } from '../functions/share.js';
import { bindings, type Definition, define, idsOf, ONE_ROW, project, replaceColumns } from '../plan/build-plan.js';
import type { Expression } from '../plan/expression.js';
import type { LogicalPlan } from '../plan/logical-plan.js';
import { recursiveTableOf } from '../plan/recursion.js';
import type { FunctionDefinition, SqlFunction } from '../plan/scripting.js';
import type { UnresolvedCall, UnresolvedExpression } from '../plan/unresolved-expression.js';
import type { UnresolvedPlan } from '../plan/unresolved-plan.js';
import { childrenOf, isConstant, isVolatile } from '../plan/walk-expression.js';
import { mapExpressions, transformPlanUp } from '../plan/walk-plan.js';
import { quoteParts } from '../suggest-names.js';
import { analysisError, countNode, type Environment } from './environment.js';
import { argumentsOf } from './expressions/named-arguments.js';
import { resolveExpression } from './expressions/resolve-expression.js';
import { checkClauses } from './expressions/resolve-function.js';
import { computeColumns, refuseMarkers } from './hoist.js';
import { hasMarker, marker } from './markers.js';
import { attributesOf, namedColumn, type Relation, relationOf } from './relation.js';
import { closedEnvironment, resolvePlan } from './resolve-plan.js';
import { type Scope, scopeOf } from './scope.js';
import { Correlation } from './subqueries/correlation.js';
import { DependentJoin } from './subqueries/join-subquery.js';

/** Spark keeps temporary functions of the two kinds apart, and so has other errors for them. */
const isTemporary = ({ name }: SqlFunction) => name.length === 1;

export function inlineScalar(call: UnresolvedCall, routine: SqlFunction, caller: Scope): Expression {
  const { name, returns } = routine;
  if (returns.kind !== 'scalar') {
    const code = isTemporary(routine) ? 'UNRESOLVED_ROUTINE' : 'NOT_A_SCALAR_FUNCTION';
    throw analysisError(code, `${quoteParts(name)} gives a table. Call it in FROM.`, call.origin);
  }
  const { query, scope, args } = enter(call, routine, caller);
  const { site } = scope.environment;
  const body = resolveExpression(bodyExpression(query), scope);
  const code = 'USER_DEFINED_FUNCTIONS.CANNOT_CONTAIN_COMPLEX_FUNCTIONS';
  refuseMarkers([body], 'in a scalar function, outside a query with FROM', ['aggregate', 'window'], code);

  const hasSubquery = hasMarker(body, 'subquery');
  const passArgument = (inner: Expression, { attribute, expression }: Definition) => {
    const withValue = (value: Expression) => replaceColumns(inner, bindings([attribute], [value]));
    // A subquery becomes a join, which can read a column but no variable. An aggregate takes nothing random but a column.
    if (isVolatile(expression) && (hasSubquery || (caller.inAggregate && caller.variables.length === 0)))
      return withValue(marker('column', [expression], expression, attribute.id));
    if (hasSubquery) return withValue(expression);
    const isCheap = isFree(expression.kind === 'cast' ? expression.child : expression);
    const isRepeatable = isCheap || (!isVolatile(expression) && usesOf(attribute.id, body) <= 1);
    return isRepeatable ? withValue(expression) : share(expression, site, withValue);
  };
  return args.reduceRight(passArgument, returns.type ? site.cast(body, returns.type) : body);
}

export function inlineTable(call: UnresolvedCall, routine: SqlFunction, caller: Scope): Relation {
  const { name, returns } = routine;
  if (returns.kind !== 'table') {
    const code = isTemporary(routine) ? 'UNRESOLVABLE_TABLE_VALUED_FUNCTION' : 'NOT_A_TABLE_FUNCTION';
    throw analysisError(code, `${quoteParts(name)} gives a value, not a table.`, call.origin);
  }
  const { query, scope, args } = enter(call, routine, caller);
  const { environment } = scope;
  const given = args.map(({ expression }) => expression);
  refuseMarkers(given, 'in FROM', ['aggregate', 'window']);
  const outer = new Correlation(scope, idsOf(attributesOf(args.filter(({ expression }) => isConstant(expression)))));
  const body = resolvePlan(query, { ...environment, outer });
  const declared = returns.columns ?? body.columns.map(({ name, attribute }) => ({ name, type: attribute.type }));
  if (declared.length !== body.columns.length) {
    const reason = `${quoteParts(name)} declares ${declared.length} columns, and its query gives ${body.columns.length}.`;
    throw analysisError('USER_DEFINED_FUNCTIONS.RETURN_COLUMN_COUNT_MISMATCH', reason, query.origin);
  }
  const results = declared.map(({ name, type }, i) =>
    define(name, environment.site.cast(body.columns[i].attribute, type)),
  );
  const columns = attributesOf(results).map((attribute) => namedColumn(attribute, name.at(-1)));

  const computed = args.filter(({ expression }) => isVolatile(expression) || hasMarker(expression));
  const plain = valuesOf(args.filter((each) => !computed.includes(each)));
  const captured = outer.captured.map((each) => ({ ...each, expression: replaceColumns(each.expression, plain) }));
  const rows = withValues(project(body.plan, results), valuesOf(captured));
  if (computed.length === 0) return { plan: rows, columns };
  const row = computed.map(({ attribute, expression }) => define(attribute.name, expression));
  const parameters = computed.map(({ attribute }, i) => ({ attribute, expression: row[i].attribute }));
  const dependent = new DependentJoin(computeColumns(ONE_ROW, row, caller.environment), parameters, environment.site);
  return { plan: dependent.join('inner', rows), columns };
}

const valuesOf = (definitions: readonly Definition[]) =>
  new Map(definitions.map(({ attribute, expression }) => [attribute.id, expression]));

/** Also inside recursive CTEs, which other walks take for tables. */
const withValues = (plan: LogicalPlan, values: ReadonlyMap<number, Expression>): LogicalPlan =>
  transformPlanUp(plan, (node) => {
    const table = recursiveTableOf(node);
    if (node.kind !== 'scan' || !table) return mapExpressions(node, (each) => replaceColumns(each, values));
    const source = { ...table, anchor: withValues(table.anchor, values), step: withValues(table.step, values) };
    return { ...node, source };
  });

/** The body's query and scope, and the arguments in their parameters' types. */
function enter(call: UnresolvedCall, routine: SqlFunction, caller: Scope) {
  const { name, parameters, body } = routine;
  const { context, progress, depth } = caller.environment;
  const callers = context.callers ?? [];
  checkClauses(call, {}, 'scalar');
  refuseCycle(callers, routine, call);
  countNode(caller.environment);
  const { settings, child: query } = body;
  const inner = { ...context, settings, callers: [...callers, name.join('.')] };
  const environment: Environment = closedEnvironment(inner, progress, depth);
  const args = argumentsOf(call, routine).map((argument, i) => {
    const scope = argument === parameters[i].default ? scopeOf(relationOf(ONE_ROW), environment) : caller;
    return define(parameters[i].name, environment.site.cast(resolveExpression(argument, scope), parameters[i].type));
  });
  const columns = attributesOf(args).map((attribute) => namedColumn(attribute, name.at(-1)));
  return { query, args, scope: scopeOf({ plan: ONE_ROW, columns }, environment) };
}

/** `callers` are the functions whose bodies enclose the call. */
export function refuseCycle(
  callers: readonly string[],
  { name }: FunctionDefinition,
  { origin }: UnresolvedCall,
): void {
  const start = callers.indexOf(name.join('.'));
  if (start < 0) return;
  const path = [...callers.slice(start), callers[start]].join(' -> ');
  throw analysisError('CYCLIC_FUNCTION_REFERENCE', `A function cannot call itself: ${path}.`, origin);
}

/** `SELECT x` is `x`, and needs no subquery. */
export function bodyExpression(query: UnresolvedPlan): UnresolvedExpression {
  const isLone =
    query.kind === 'select' &&
    query.child.kind === 'oneRow' &&
    query.items.length === 1 &&
    !(query.groupBy ?? query.having ?? query.qualify);
  return isLone ? query.items[0] : { kind: 'scalarSubquery', query, origin: query.origin };
}

const usesOf = (id: number, node: Expression): number =>
  node.kind === 'column' ? Number(node.id === id) : childrenOf(node).reduce((sum, each) => sum + usesOf(id, each), 0);
