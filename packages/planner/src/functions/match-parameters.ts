import { PartwiseError } from '../errors.js';
import { type Expression, lambda, newVariable, type Variable } from '../plan/expression.js';
import { belongsTo, implicitCastType } from '../types/coercion.js';
import { type DataType, typeName } from '../types/data-type.js';
import type { Accepts, Argument, CallSite, LambdaParameter, Parameters, UnboundLambda } from './signature.js';

const isLambdaParameter = (parameter: Accepts | LambdaParameter): parameter is LambdaParameter =>
  typeof parameter === 'object' && 'lambda' in parameter;

/** Checks the number of arguments, casts each for its parameter, and binds the lambdas. */
export function matchParameters(parameters: Parameters, args: readonly Argument[], site: CallSite): Expression[] {
  const names = Object.keys(parameters);
  checkCount(names, args.length, site);
  const isHigherOrder = Object.values(parameters).some(isLambdaParameter);
  const matched: Expression[] = [];
  for (const [i, argument] of args.entries()) {
    const name = names[Math.min(i, names.length - 1)];
    const parameter = parameters[name];
    const fits =
      argument.kind !== 'unboundLambda' &&
      !isLambdaParameter(parameter) &&
      argument.type.kind !== 'void' &&
      takes(parameter, argument.type);
    if (fits) {
      matched.push(argument);
      continue;
    }
    const label = `argument ${i + 1} (${name.replace(/[.?]/g, '')})`;
    if (isLambdaParameter(parameter)) matched.push(bindLambda(argument, parameter, matched, label, site));
    else if (argument.kind === 'unboundLambda')
      throw lambdaError('NON_HIGHER_ORDER_FUNCTION', `${site.name} does not take a lambda as ${label}.`, site);
    // Spark binds a lambda before it would give an untyped NULL the collection's type.
    else if (isHigherOrder && argument.type.kind === 'void' && (parameter === 'array' || parameter === 'map'))
      throw site.mismatch('UNEXPECTED_INPUT_TYPE', `${label} must be ${parameter}, not an untyped NULL`);
    else matched.push(castFor(argument, parameter, label, site));
  }
  return matched;
}

const takes = (accepts: Accepts, type: DataType): boolean =>
  typeof accepts === 'string' || 'kind' in accepts
    ? belongsTo(type, accepts)
    : accepts.some((choice) => belongsTo(type, choice));

/** Casts an argument to what `accepts` allows, or fails with Spark's UNEXPECTED_INPUT_TYPE. */
export function castFor(argument: Expression, accepts: Accepts, label: string, site: CallSite): Expression {
  if (takes(accepts, argument.type)) return argument;
  const choices = [accepts].flat();
  for (const choice of choices) {
    const type = implicitCastType(argument.type, choice, site.settings.ansi);
    if (type) return site.cast(argument, type);
  }
  const wanted = choices.map((choice) => (typeof choice === 'string' ? choice : typeName(choice))).join(' or ');
  const subclass = accepts === 'orderable' ? 'INVALID_ORDERING_TYPE' : 'UNEXPECTED_INPUT_TYPE';
  throw site.mismatch(subclass, `${label} must be ${wanted}, not ${typeName(argument.type)}`);
}

export function wrongCount(site: CallSite, expected: string, actual: number): PartwiseError {
  const reason = `${site.name} takes ${expected} ${expected === '1' ? 'argument' : 'arguments'}, not ${actual}.`;
  return new PartwiseError('WRONG_NUM_ARGS.WITHOUT_SUGGESTION', reason, { origin: site.origin });
}

function checkCount(names: readonly string[], count: number, site: CallSite): void {
  const least = names.filter((name) => !name.endsWith('?') && !name.startsWith('...')).length;
  const most = names.some((name) => name.startsWith('...')) ? Infinity : names.length;
  if (count >= least && count <= most) return;
  throw wrongCount(
    site,
    least === most ? `${least}` : most === Infinity ? `at least ${least}` : `${least} to ${most}`,
    count,
  );
}

function bindLambda(
  argument: Argument,
  parameter: LambdaParameter,
  before: readonly Expression[],
  label: string,
  site: CallSite,
): Expression {
  if (argument.kind === 'lambda') return argument;
  const offered = parameter.lambda(before, site);
  // Spark takes a plain expression as a lambda that ignores its parameters.
  const unbound = argument.kind === 'unboundLambda' ? argument : lambdaOf(offered.length, () => argument);
  const required = parameter.required ?? offered.length;
  if (unbound.parameterCount < required || unbound.parameterCount > offered.length) {
    const expected = required === offered.length ? required : `${required} or ${offered.length}`;
    const reason = `The lambda of ${site.name} has ${unbound.parameterCount} parameters, but must have ${expected}.`;
    throw lambdaError('NUM_ARGS_MISMATCH', reason, site);
  }
  const bound = unbound.bind(offered.slice(0, unbound.parameterCount));
  if (!parameter.returns) return bound;
  // A lambda's result is not cast implicitly, an untyped NULL aside.
  const { body } = bound;
  if (body.type.kind !== 'void' && !takes(parameter.returns, body.type)) {
    const wanted = [parameter.returns].flat().map((choice) => (typeof choice === 'string' ? choice : typeName(choice)));
    throw site.mismatch(
      'UNEXPECTED_INPUT_TYPE',
      `${label} must return ${wanted.join(' or ')}, not ${typeName(body.type)}`,
    );
  }
  return lambda(bound.parameters, castFor(body, parameter.returns, label, site));
}

/** A lambda that a lowering builds itself: `site.call('filter', xs, lambdaOf(1, (x) => site.call('isnotnull', x)))`. */
export const lambdaOf = (parameterCount: number, body: (...parameters: Variable[]) => Expression): UnboundLambda => ({
  kind: 'unboundLambda',
  parameterCount,
  bind(types) {
    const parameters = types.map(({ type, nullable }, i) => newVariable({ name: 'xyz'[i], type, nullable }));
    return lambda(parameters, body(...parameters));
  },
});

const lambdaError = (subclass: string, reason: string, { origin }: CallSite) =>
  new PartwiseError(`INVALID_LAMBDA_FUNCTION_CALL.${subclass}`, reason, { origin });
