import { type UserFunction, userFunctionOf } from '#planner/functions/user-function';
import type { PhysicalPlan, Stage } from '#planner/physical/physical-plan';
import { expressionsOf, operatorsOf } from '#planner/physical/walk-stage';
import type { Call, Expression } from '#planner/plan/expression';
import { childrenOf } from '#planner/plan/walk-expression';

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

function callsIn({ root, partitioning }: Stage): Call[] {
  const keys = partitioning?.kind === 'hash' ? partitioning.keys : [];
  const found = new Set<Expression>([...keys, ...operatorsOf(root).flatMap(expressionsOf)]);
  for (const expression of found) for (const child of childrenOf(expression)) found.add(child);
  return [...found].filter((expression) => expression.kind === 'call');
}
