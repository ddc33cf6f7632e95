import type { FunctionParameter, SqlFunction } from '../../plan/scripting.js';
import type { UnresolvedCall, UnresolvedExpression } from '../../plan/unresolved-expression.js';
import { suggestNames } from '../../suggest-names.js';
import { quoteName, STRING } from '../../types/data-type.js';
import { analysisError } from '../environment.js';
import { sameName } from '../relation.js';

/** The few functions that take `name => value` in Spark: each parameter with its default, or `undefined` for none. */
const PARAMETERS = new Map<string, Readonly<Record<string, string | null | undefined>>>([
  ...['explode', 'explode_outer', 'posexplode', 'posexplode_outer'].map(
    (name) => [name, { collection: undefined }] as const,
  ),
  ...['inline', 'inline_outer', 'variant_explode', 'variant_explode_outer'].map(
    (name) => [name, { input: undefined }] as const,
  ),
  ['count_min_sketch', { column: undefined, epsilon: undefined, confidence: undefined, seed: undefined }],
  ['mask', { str: undefined, upperChar: 'X', lowerChar: 'x', digitChar: 'n', otherChar: null }],
]);

/** The call's arguments by position. */
export function inDeclaredOrder(call: UnresolvedCall): readonly UnresolvedExpression[] {
  const parameters = PARAMETERS.get(call.name);
  const firstNamed = call.args.findIndex(({ kind }) => kind === 'namedArgument');
  if (firstNamed < 0 && (!parameters || call.args.length > 0)) return call.args;
  if (!parameters) {
    const reason = `${call.name} takes its arguments only by position.`;
    throw analysisError('NAMED_PARAMETERS_NOT_SUPPORTED', reason, call.args[firstNamed].origin);
  }
  const declared = Object.entries(parameters).map(([name, value]) => ({
    name,
    default: value === undefined ? undefined : ({ kind: 'literal', type: STRING, value } as const),
  }));
  return byPosition(call, declared, firstNamed);
}

/** One argument for each parameter of a SQL function. */
export function argumentsOf(call: UnresolvedCall, { parameters }: SqlFunction): readonly UnresolvedExpression[] {
  const firstNamed = call.args.findIndex(({ kind }) => kind === 'namedArgument');
  const given = firstNamed < 0 ? call.args.length : firstNamed;
  const least = parameters.filter((each) => !each.default).length;
  if (given <= parameters.length && (given >= least || firstNamed >= 0)) return byPosition(call, parameters, given);
  const count = least === parameters.length ? least : `${least} to ${parameters.length}`;
  const reason = `${call.name} takes ${count} argument${count === 1 ? '' : 's'}, not ${call.args.length}.`;
  throw analysisError('WRONG_NUM_ARGS.WITHOUT_SUGGESTION', reason, call.origin);
}

function byPosition(call: UnresolvedCall, parameters: readonly Omit<FunctionParameter, 'type'>[], firstNamed: number) {
  const declared = parameters.map(({ name }) => name);
  const ordered: (UnresolvedExpression | undefined)[] = call.args.slice(0, firstNamed);
  for (const argument of call.args.slice(firstNamed)) {
    const { origin } = argument;
    if (argument.kind !== 'namedArgument') {
      throw analysisError('UNEXPECTED_POSITIONAL_ARGUMENT', 'A positional argument follows a named one.', origin);
    }
    const position = declared.findIndex((name) => sameName(name, argument.name));
    if (position < 0) {
      const advice = suggestNames(
        argument.name,
        declared.map((name) => [name]),
      );
      const reason = `${call.name} has no parameter named ${quoteName(argument.name)}.${advice}`;
      throw analysisError('UNRECOGNIZED_PARAMETER_NAME', reason, origin);
    }
    if (ordered[position]) {
      const subclass = position < firstNamed ? 'BOTH_POSITIONAL_AND_NAMED' : 'DOUBLE_NAMED_ARGUMENT_REFERENCE';
      const reason = `The parameter ${quoteName(argument.name)} is given twice.`;
      throw analysisError(`DUPLICATE_ROUTINE_PARAMETER_ASSIGNMENT.${subclass}`, reason, origin);
    }
    ordered[position] = argument.value;
  }
  return declared.map((name, position) => {
    const value = ordered[position] ?? parameters[position].default;
    if (value) return value;
    throw analysisError(
      'REQUIRED_PARAMETER_NOT_FOUND',
      `${call.name} needs a value for ${quoteName(name)}.`,
      call.origin,
    );
  });
}
