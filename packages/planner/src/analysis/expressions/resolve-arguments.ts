import type { Argument, UnboundLambda } from '../../functions/signature.js';
import { lambda, literal, newVariable } from '../../plan/expression.js';
import type { UnresolvedCall, UnresolvedExpression } from '../../plan/unresolved-expression.js';
import { INT } from '../../types/data-type.js';
import { analysisError } from '../environment.js';
import { hasMarker } from '../markers.js';
import type { Scope } from '../scope.js';
import { ownName } from './column-name.js';
import { expandStar } from './expand-star.js';
import { inDeclaredOrder } from './named-arguments.js';
import { resolveExpression } from './resolve-expression.js';

/** A call's arguments by position, with stars expanded, and the name that each has of its own. */
export function resolveArguments(call: UnresolvedCall, scope: Scope) {
  const args: Argument[] = [];
  const argumentNames: (string | undefined)[] = [];
  const add = (argument: Argument, name?: string) => {
    args.push(argument);
    argumentNames.push(name);
  };
  for (const argument of inDeclaredOrder(call)) {
    if (argument.kind === 'lambda') add(unboundLambda(argument, scope));
    else if (argument.kind !== 'star' || isOperator(call)) add(resolveExpression(argument, scope), ownName(argument));
    else if (countsRows(call)) add(literal(1, INT));
    else for (const { expression, name } of expandStar(argument, scope)) add(expression, name);
  }
  return { args, argumentNames };
}

const isOperator = ({ name }: UnresolvedCall) => !/^\w/.test(name);

/** Whether this is `count(*)`, which counts rows of NULLs too. */
export function countsRows({ name, args, distinct, origin }: UnresolvedCall): boolean {
  const [star] = args;
  if (name !== 'count' || args.length !== 1 || star.kind !== 'star' || star.except) return false;
  if (star.qualifier.length === 0) return !distinct;
  const reason = 'count(table.*) is not allowed. Write count(*), or list the columns.';
  throw analysisError('INVALID_USAGE_OF_STAR_WITH_TABLE_IDENTIFIER_IN_COUNT', reason, origin);
}

function unboundLambda(
  { parameters: names, body, origin }: Extract<UnresolvedExpression, { kind: 'lambda' }>,
  scope: Scope,
): UnboundLambda {
  if (new Set(names.map((name) => name.toLowerCase())).size < names.length) {
    const reason = 'Two parameters of the lambda have the same name.';
    throw analysisError('INVALID_LAMBDA_FUNCTION_CALL.DUPLICATE_ARG_NAMES', reason, origin);
  }
  return {
    kind: 'unboundLambda',
    parameterCount: names.length,
    bind(parameters) {
      const variables = names.map((name, i) => newVariable({ ...parameters[i], name }));
      const resolved = resolveExpression(body, { ...scope, variables: [...scope.variables, ...variables] });
      if (!hasMarker(resolved, 'subquery')) return lambda(variables, resolved);
      const reason = 'A lambda cannot hold a subquery.';
      throw analysisError('UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.HIGHER_ORDER_FUNCTION', reason, origin);
    },
  };
}
