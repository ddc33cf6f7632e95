import { type UserFunction, userFunctionOf } from '#planner/functions/user-function';
import type { PhysicalPlan, Stage } from '#planner/physical/physical-plan';
import { operatorsOf } from '#planner/physical/walk-stage';
import type { Call } from '#planner/plan/expression';

/** Whether a task gives the same rows in the same order each time, provided that it does not spill. */
export function isRepeatable(stage: Stage): boolean {
  const calls = callsIn(stage);
  if (calls.some(({ volatile }) => volatile)) return false;
  // Around a user's function, the clock decides where batches end.
  return !calls.some(userFunctionOf) || !operatorsOf(stage.root).some(ordersByBatch);
}

const ordersByBatch = (node: PhysicalPlan) =>
  node.kind === 'hashJoin' || node.kind === 'expand' || (node.kind === 'hashAggregate' && node.phase !== 'final');

export const userFunctionsIn = (stage: Stage): UserFunction[] => [
  ...new Set(callsIn(stage).flatMap((call) => userFunctionOf(call) ?? [])),
];

/** Searches the plain data itself, since each kind of operator keeps its expressions in fields of its own. */
function callsIn({ root }: Stage): Call[] {
  const objects = new Set<{ readonly kind?: unknown }>([root]);
  for (const object of objects) {
    if (object.kind === 'literal' || object.kind === 'scan' || ArrayBuffer.isView(object)) continue;
    for (const value of Object.values(object)) if (typeof value === 'object' && value !== null) objects.add(value);
  }
  return [...objects].filter((object): object is Call => object.kind === 'call');
}
