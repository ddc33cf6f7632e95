// A hint is kept on the leaves beneath it, where no rule has to step over it and no reordering of joins loses it.
import type { LogicalPlan } from './logical-plan.js';
import type { JoinHint } from './unresolved-plan.js';
import { inputsOf, nodesIn, transformPlanUp } from './walk-plan.js';

const isLeaf = (node: LogicalPlan) => inputsOf(node).length === 0;

export const withJoinHint = (plan: LogicalPlan, joinHint: JoinHint) =>
  transformPlanUp(plan, (node) => (isLeaf(node) ? { ...node, joinHint } : node));

/** The hint that all of a join's input is under. */
export function joinHintOf(input: LogicalPlan): JoinHint | undefined {
  const [first, ...rest] = nodesIn(input).filter(isLeaf);
  return rest.every(({ joinHint }) => joinHint === first.joinHint) ? first.joinHint : undefined;
}
