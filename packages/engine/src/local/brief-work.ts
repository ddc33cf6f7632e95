// What is sure to end soon enough for the main thread, where nothing can stop it in the middle of a batch.
import { estimateRows } from '#planner/estimates/estimate-plan';
import type { Expression } from '#planner/plan/expression';
import type { LogicalPlan } from '#planner/plan/logical-plan';
import { allNodes } from '#planner/plan/shared-plan';
import { childrenOf, someNode } from '#planner/plan/walk-expression';
import { expressionsOf } from '#planner/plan/walk-plan';
import type { Value } from '#planner/types/value';

/** Up to here, a query is done before the pool would have started. */
export const IN_PLACE_BYTES = 2 ** 20;
const IN_PLACE_MEMORY_BYTES = 4 * 2 ** 20;
const IN_PLACE_ROWS = 100_000;
/** Lambdas inside one another may each run over all of the input's elements. This bounds that product. */
const IN_PLACE_STEPS = 1e8;

const sum = <Item>(items: readonly Item[], amount: (item: Item) => number) =>
  items.reduce((total, item) => total + amount(item), 0);

const isUnbounded = (expression: Expression) =>
  someNode(expression, (node) => node.kind === 'call' && node.unbounded === true);

const lambdaDepth = (node: Expression): number =>
  childrenOf(node).reduce((deepest, child) => Math.max(deepest, lambdaDepth(child)), 0) +
  (node.kind === 'lambda' ? 1 : 0);

const elementsIn = (value: Value): number => (Array.isArray(value) ? sum<Value>(value, elementsIn) + 1 : 1);

const constantElements = (node: Expression): number =>
  node.kind === 'literal' ? elementsIn(node.value) : sum(childrenOf(node), constantElements);

export const isBriefConstant = (constant: Expression) => !isUnbounded(constant) && lambdaDepth(constant) < 2;

export function isBriefPlan(plan: LogicalPlan, fileBytes: number): boolean {
  if (fileBytes > IN_PLACE_BYTES) return false;
  let [memoryBytes, constants, depth] = [0, 0, 0];
  const isLong = allNodes(plan).some((node) => {
    const expressions = expressionsOf(node);
    if (node.kind === 'scan' && node.source.kind === 'memory') {
      memoryBytes += sum(node.source.chunks, ({ bytes }) => bytes.length);
    }
    constants += sum(expressions, constantElements);
    for (const expression of expressions) depth = Math.max(depth, lambdaDepth(expression));
    return estimateRows(node) > IN_PLACE_ROWS || expressions.some(isUnbounded);
  });
  const elements = (fileBytes + memoryBytes) / 4 + constants;
  return !isLong && memoryBytes <= IN_PLACE_MEMORY_BYTES && elements ** depth <= IN_PLACE_STEPS;
}
