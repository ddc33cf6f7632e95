import { estimateRows } from '../estimates/estimate-plan.js';
import { idsOf } from '../plan/build-plan.js';
import type { SortKey } from '../plan/expression.js';
import type { Limit, LogicalPlan, Project, Sort, Window } from '../plan/logical-plan.js';
import { columnsOf } from '../plan/walk-expression.js';
import { hashedKeysOf } from './clustering.js';
import type { PhysicalPlan } from './physical-plan.js';
import { ascending } from './settle-order.js';
import type { StagePlanner } from './stage-planner.js';
import { partitionCountOf } from './walk-stage.js';

/** Up to this many rows, each task keeps its best in memory. A larger LIMIT takes the start of a whole sort. */
const MAX_TOP_ROWS = 100_000;
/** A sort of this many rows stays in the cache. Dealing rows into more buckets than these would cost what it saves. */
const BUCKET_ROWS = 2 ** 15;
const MAX_BUCKETS = 128;

const localSort = (child: PhysicalPlan, order: readonly SortKey[], output = child.output): PhysicalPlan =>
  order.length === 0 ? child : { kind: 'sort', child, order, output };

function globalSort(
  child: PhysicalPlan,
  order: readonly SortKey[],
  count: number,
  planner: StagePlanner,
  output = child.output,
): PhysicalPlan {
  if (order.length === 0) return count === 1 ? planner.gather(child) : child;
  if (count === 1 && partitionCountOf(child) === 1) return localSort(child, order, output);
  return planner.exchange({ kind: 'sortRuns', child, order, output }, { kind: 'range', order, count });
}

export function planSort(node: Sort, child: PhysicalPlan, planner: StagePlanner): PhysicalPlan {
  if (!node.global) return localSort(child, node.order, node.output);
  return globalSort(child, node.order, planner.shufflePartitions([node.child], [child]), planner, node.output);
}

/** A projection's input, whose sort, if it is one, carries no columns for the sake of their order alone. */
export function withoutSortColumns({ child, expressions }: Project): LogicalPlan {
  const read = idsOf(columnsOf(expressions));
  const narrow = (node: LogicalPlan): LogicalPlan => {
    if (node.kind === 'sort' && node.order.length > 0)
      return { ...node, output: node.output.filter(({ id }) => read.has(id)) };
    if (node.kind !== 'limit' || node.limit + node.offset <= MAX_TOP_ROWS) return node;
    const input = narrow(node.child);
    return { ...node, child: input, output: input.output };
  };
  return narrow(child);
}

export function planLimit(
  node: Limit,
  plan: (input: LogicalPlan) => PhysicalPlan,
  planner: StagePlanner,
): PhysicalPlan {
  const count = node.limit + node.offset;
  const top = count <= MAX_TOP_ROWS ? planTop(node.child, count, plan, planner) : undefined;
  if (top) return node.offset === 0 ? top : { ...node, child: top };
  const child = plan(node.child);
  if (count === Infinity || partitionCountOf(child) === 1) return { ...node, child: planner.gather(child) };
  return { ...node, child: planner.exchange({ ...node, child, limit: count, offset: 0 }, { kind: 'single' }, count) };
}

/** The first rows of a sort, also through the projections above it. */
function planTop(
  node: LogicalPlan,
  count: number,
  plan: (input: LogicalPlan) => PhysicalPlan,
  planner: StagePlanner,
): PhysicalPlan | undefined {
  if (node.kind === 'project') {
    const child = planTop(node.child, count, plan, planner);
    return child && { ...node, child };
  }
  if (node.kind !== 'sort' || !node.global || node.order.length === 0) return undefined;
  const top = (child: PhysicalPlan): PhysicalPlan => ({
    kind: 'topN',
    child,
    order: node.order,
    count,
    output: child.output,
  });
  const local = top(plan(node.child));
  return partitionCountOf(local) === 1 ? local : top(planner.gather(local));
}

export function planWindow(node: Window, input: PhysicalPlan, planner: StagePlanner): PhysicalPlan {
  const { partitionBy: keys, orderBy, tieBreakers = [], limit } = node;
  const child: PhysicalPlan = limit
    ? { kind: 'groupTop', child: input, keys, order: orderBy[0], ...limit, output: input.output }
    : input;
  const order = [...keys.map(ascending), ...orderBy, ...tieBreakers];
  if (keys.length === 0) return { ...node, child: globalSort(child, order, 1, planner) };
  if (hashedKeysOf(input, keys)) return { ...node, child: localSort(child, order) };
  const count = planner.sortPartitions(node.child, child);
  if (count === 1) return { ...node, child: localSort(planner.gather(child), order) };
  const buckets = Math.ceil(Math.min(MAX_BUCKETS, 1 + estimateRows(node.child) / BUCKET_ROWS) / count);
  const clustered = planner.exchange(child, { kind: 'hash', keys, count, buckets });
  return { ...node, child: { kind: 'sort', child: clustered, order, byBucket: true, output: child.output } };
}
