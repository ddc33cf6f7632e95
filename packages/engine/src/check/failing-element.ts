// Finds the element that failed a `forall`, as plain SQL, so that every back end can.
import type { UnresolvedExpression } from '#planner/plan/unresolved-expression';
import { columnNamed as variable } from '../api/rewrite-columns.js';
import { call, operand } from '../column/expressions.js';
import { lambda, struct } from './queries.js';

type Expression = UnresolvedExpression;

/** Evaluates `body` with a name for `value`. */
const naming = (name: string, value: Expression, body: Expression) =>
  call('get', call('transform', call('array', value), lambda([name], body)), operand(0));

/**
 * For a row on which `condition` gives `result`, a struct for each `forall` that may be why. One that is not NULL
 * has the fields `array`, `index` and `value`, and then such structs for its own predicate.
 */
export function failingElements(condition: Expression, result: false | null, outer?: string): Expression[] {
  if (condition.kind !== 'call') return [];
  const [first, second] = condition.args;
  if (condition.name === 'and' || condition.name === 'or') {
    // The right side may rely on the left one to have kept it from raising.
    const reachesRight = call('not', call('<=>', first, operand(condition.name === 'or')));
    const right = failingElements(second, result, outer).map((each) => call('when', reachesRight, each));
    return [...failingElements(first, result, outer), ...right];
  }
  if (condition.name !== 'forall' || second?.kind !== 'lambda') return [];

  const [element] = second.parameters;
  const [state, index] = ['state', 'index'].map((name) => `${name}$${element}`);
  const sought = call('<=>', second.body, operand(result));
  // Like `forall`, it stops evaluating at the element, since a later one may raise. The state is the number of
  // elements passed, until it is -1 less the index found.
  const step = call(
    'when',
    call('<', variable(state), operand(0)),
    variable(state),
    sought,
    call('-', operand(-1), variable(state)),
    call('+', variable(state), operand(1)),
  );
  const found = call('-', operand(-1), call('aggregate', first, operand(0), lambda([state, element], step)));
  const inner = failingElements(second.body, result, element).map((each, i) => [`inner${i}`, each]);
  const details = struct(
    Object.entries({
      array: operand(arrayName(first, outer)),
      index: variable(index),
      value: variable(element),
      ...Object.fromEntries(inner),
    }),
  );
  const atElement = naming(element, call('get', first, variable(index)), details);
  const failed = call('and', call('<=>', condition, operand(result)), call('isnotnull', first));
  return [call('when', failed, naming(index, found, atElement))];
}

/** `items`, or from the outer element `.sizes`. */
function arrayName(array: Expression, outer: string | undefined): string {
  if (array.kind === 'name') return array.parts.map((part, i) => (i === 0 && part === outer ? '' : part)).join('.');
  if (array.kind === 'extract' && array.key.kind === 'literal' && typeof array.key.value === 'string') {
    return `${arrayName(array.child, outer)}.${array.key.value}`;
  }
  if (!array.origin && array.kind === 'call' && array.name === 'from_json') return arrayName(array.args[0], outer);
  return array.origin?.source.text.slice(array.origin.start, array.origin.end) ?? 'array';
}
