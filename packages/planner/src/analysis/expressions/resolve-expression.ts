import { locate, type Origin, PartwiseError } from '../../errors.js';
import { resolveCast, typedLiteral } from '../../functions/resolve-cast.js';
import /* defer */ * as storing from '../../functions/store-assignment.js';
import { type Expression, literal, type SortKey } from '../../plan/expression.js';
import type { UnresolvedExpression, UnresolvedOrder } from '../../plan/unresolved-expression.js';
import { isOrderable, typeName } from '../../types/data-type.js';
import { analysisError, type Environment } from '../environment.js';
import type { Scope } from '../scope.js';
import { extractValue } from './extract-value.js';
import { resolveFunction } from './resolve-function.js';
import { resolveName } from './resolve-name.js';
import { resolveSubquery } from './resolve-subquery.js';

/** The result may hold markers, which the clause around it must hoist or refuse. */
export function resolveExpression(expression: UnresolvedExpression, scope: Scope): Expression {
  const { origin } = expression;
  const { environment } = scope;
  switch (expression.kind) {
    case 'literal':
      return literal(expression.value, expression.type);
    case 'typedLiteral':
      return typedLiteral(expression.text, expression.type, castContext(environment, origin));
    case 'name':
      return resolveName(expression, scope);
    case 'alias':
      if (expression.names.length === 1) return resolveExpression(expression.child, scope);
      throw analysisError('MULTI_ALIAS_WITHOUT_GENERATOR', 'Only a generator takes more than one alias.', origin);
    case 'extract': {
      const child = resolveExpression(expression.child, scope);
      const key = resolveExpression(expression.key, scope);
      const value = extractValue(child, key, environment, origin);
      // Whole maps cannot be compared, as decorrelation may need, so the outer query looks the key up.
      return (
        (child.type.kind === 'map' &&
          child.kind === 'column' &&
          key.kind === 'literal' &&
          environment.outer?.captureWhole(value)) ||
        value
      );
    }
    case 'cast': {
      const mode = expression.try ? 'try' : environment.site.mode;
      const child = resolveExpression(expression.child, scope);
      if (expression.into) return storing.storeAssignment(child, expression.type, expression.into, environment.site);
      return resolveCast(child, expression.type, { ...castContext(environment, origin), mode });
    }
    case 'call':
      return resolveFunction(expression, scope);
    case 'scalarSubquery':
    case 'existsSubquery':
    case 'inSubquery':
      return resolveSubquery(expression, scope);
    case 'parameter':
      throw unboundParameter(expression.name, origin);
    case 'star':
      throw analysisError('INVALID_USAGE_OF_STAR_OR_REGEX', '`*` cannot be used here.', origin);
    case 'lambda': {
      const reason = 'A lambda can only be an argument of a higher-order function.';
      throw analysisError('INVALID_LAMBDA_FUNCTION_CALL.NON_HIGHER_ORDER_FUNCTION', reason, origin);
    }
    case 'namedArgument':
      throw analysisError('NAMED_PARAMETERS_NOT_SUPPORTED', 'A named argument cannot be used here.', origin);
  }
}

export function unboundParameter(name: string | number, origin?: Origin) {
  const parameter = typeof name === 'string' ? `:${name}` : `? number ${name + 1}`;
  return analysisError('UNBOUND_SQL_PARAMETER', `No value was given for the parameter ${parameter}.`, origin);
}

const castContext = ({ context: { settings, now } }: Environment, origin?: Origin) => ({
  timeZone: settings.timeZone,
  now,
  origin,
});

/** Checks that a clause's condition is a boolean. */
export function asCondition(condition: Expression, code: string, origin?: Origin): Expression {
  if (condition.type.kind === 'boolean') return condition;
  const reason = `A condition must be a boolean, and this is of type ${typeName(condition.type)}.`;
  throw new PartwiseError(code, reason, { origin, wrongTypes: [condition.type.kind] });
}

export function sortKey(expression: Expression, order: UnresolvedOrder): SortKey {
  if (isOrderable(expression.type)) return { expression, descending: order.descending, nullsFirst: order.nullsFirst };
  const reason = `Values of type ${typeName(expression.type)} have no order.`;
  throw analysisError('DATATYPE_MISMATCH.INVALID_ORDERING_TYPE', reason, order.expression.origin);
}

export const resolveOrder = (order: readonly UnresolvedOrder[], scope: Scope) =>
  order.map((key) => sortKey(resolveExpression(key.expression, scope), key));

/** The value of an expression for which `isConstant` holds. */
export function constantValue(constant: Expression, { context }: Environment, origin?: Origin) {
  try {
    return constant.kind === 'literal' ? constant.value : context.evaluate(constant);
  } catch (error) {
    throw locate(error, origin);
  }
}

/** The result of `attempt`, unless the query is at fault. */
export function unlessInvalid<Result>(attempt: () => Result): Result | undefined {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof PartwiseError) return undefined;
    throw error;
  }
}
