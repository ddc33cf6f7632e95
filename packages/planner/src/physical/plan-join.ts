import { estimateRows } from '../estimates/estimate-plan.js';
import { broadcastSideOf, leadingSideOf, MAX_BROADCAST_BYTES, smallerSideOf } from '../estimates/join-sides.js';
import { combine } from '../plan/build-plan.js';
import type { Expression } from '../plan/expression.js';
import { joinHintOf } from '../plan/join-hints.js';
import { otherSide, type Side, splitCondition } from '../plan/join-keys.js';
import type { Join, LogicalPlan } from '../plan/logical-plan.js';
import { mapPlans } from '../plan/shared-plan.js';
import { transformPlanUp } from '../plan/walk-plan.js';
import { hashedKeysOf } from './clustering.js';
import type { HashJoin, PhysicalPlan } from './physical-plan.js';
import type { StagePlanner } from './stage-planner.js';
import { operatorsOf, partitionCountOf } from './walk-stage.js';

export function broadcastLimit(planner: StagePlanner): number {
  return planner.options.site.settings.broadcastThreshold ?? Math.min(MAX_BROADCAST_BYTES, planner.taskMemory / 6);
}

/** Comes before the order is settled, which depends on the methods and changes the sizes. */
export const chooseJoinMethods = (root: LogicalPlan, planner: StagePlanner) =>
  mapPlans(root, (plan) =>
    transformPlanUp(plan, (node) => {
      if (node.kind !== 'join') return node;
      if (node.isLossy) return { ...node, method: { build: 'right', isBroadcast: true } };
      const hinted = hintedMethodOf(node);
      if (hinted) return { ...node, method: hinted };
      const broadcast = broadcastSideOf(node, broadcastLimit(planner));
      return { ...node, method: { build: broadcast ?? smallerSideOf(node), isBroadcast: broadcast !== undefined } };
    }),
  );

/** As in Spark, a hint that the join's type or its lack of keys rules out is passed over. There is no merge join here. */
function hintedMethodOf(node: Join): Join['method'] {
  const sides = (['right', 'left'] as const).map((build) => ({ build, hint: joinHintOf(node[build]) }));
  const mayCopy = (side: Side) => node.type === 'inner' || (node.type !== 'full' && side !== leadingSideOf(node));
  const copied = sides.find(({ build, hint }) => hint === 'broadcast' && mayCopy(build));
  if (copied) return { build: copied.build, isBroadcast: true };
  const shuffled = sides.find(({ hint }) => hint === 'shuffle_hash' || hint === 'merge');
  return shuffled && splitCondition(node).keys.length > 0 ? { build: shuffled.build, isBroadcast: false } : undefined;
}

export function planJoin(node: Join, left: PhysicalPlan, right: PhysicalPlan, planner: StagePlanner): HashJoin {
  const { type, mark, output, isLossy } = node;
  const { build, isBroadcast } = node.method as NonNullable<Join['method']>;
  const join = {
    kind: 'hashJoin',
    type,
    mark,
    isLossy,
    output,
    left,
    right,
    build,
    ...analyseCondition(node, planner),
  } as const;
  if (isLossy) return { ...join, right: broadcast(right, planner) };
  const count = planner.shufflePartitions([node.left, node.right], [left, right]);
  if (count === 1 && partitionCountOf(left) === 1 && partitionCountOf(right) === 1) return join;
  if (isBroadcast && !isBetterDealtOut(node, join, count, planner))
    return { ...join, [build]: broadcast(join[build], planner) };
  if (join.keys.length === 0) return { ...join, left: planner.gather(left), right: planner.gather(right) };
  return { ...join, ...shuffled(join, count, planner) };
}

/** A table of fewer rows is built in no time. */
const MIN_DEALT_ROWS = 20_000;

/**
 * Where the streamed side has been hashed by the keys for an aggregation or a window, each task needs only its share of
 * the table. The streamed rows stay where they are, so their order is that of a broadcast.
 */
function isBetterDealtOut(node: Join, join: HashJoin, wanted: number, planner: StagePlanner): boolean {
  const streamed = otherSide(join.build);
  const isSmall =
    planner.options.site.settings.rewrites !== 'always' && estimateRows(node[join.build]) < MIN_DEALT_ROWS;
  if (isSmall || !placementOf(join, streamed, wanted) || joinHintOf(node[join.build]) === 'broadcast') return false;
  // A join that was shuffled for its own sake may yet be broadcast, unless another comes to rely on it.
  return operatorsOf(join[streamed]).some(({ kind }) => kind === 'hashAggregate' || kind === 'window');
}

/** The keys by which a side is hashed already, if it is so finely enough, and into how many partitions. */
function placementOf(join: HashJoin, side: Side, wanted: number) {
  const count = partitionCountOf(join[side]);
  const positions =
    2 * count > wanted
      ? hashedKeysOf(
          join[side],
          join.keys.map((key) => key[side]),
        )
      : undefined;
  return positions && { positions, count };
}

/** A side that has a placement stays where it is, the streamed one first. The other is dealt out to match. */
function shuffled(join: HashJoin, wanted: number, planner: StagePlanner): Pick<HashJoin, Side> {
  const [left, right] = [placementOf(join, 'left', wanted), placementOf(join, 'right', wanted)];
  const kept = join.build === 'left' ? (right ?? left) : (left ?? right);
  const { positions, count } = kept ?? { positions: [...join.keys.keys()], count: wanted };
  const place = (side: Side, own: typeof left) =>
    own?.count === count && String(own.positions) === String(positions)
      ? join[side]
      : planner.exchange(join[side], { kind: 'hash', keys: positions.map((i) => join.keys[i][side]), count });
  return { left: place('left', left), right: place('right', right) };
}

/** Rows that a shared plan has stored are read where they are. The join passes over the columns that it does not need. */
function broadcast(side: PhysicalPlan, planner: StagePlanner): PhysicalPlan {
  const onlyPicks =
    side.kind === 'project' &&
    side.expressions.every((each, i) => each.kind === 'column' && each.id === side.output[i].id);
  const rows = onlyPicks ? side.child : side;
  if (rows.kind === 'exchange' && rows.partitioning.kind === 'shared')
    return { ...rows, partitions: 1, isReadWhole: true };
  return planner.exchange(side, { kind: 'broadcast' });
}

function analyseCondition(node: Join, planner: StagePlanner): Pick<HashJoin, 'keys' | 'residual' | 'membership'> {
  const { keys, others } = splitCondition(node);
  const residual = combine('and', others, planner.options.site);
  if (!node.membership) return { keys, residual };

  // Only the members that can be NULL need the three-valued test. The others are keys like any other.
  const membership = { left: [] as Expression[], right: [] as Expression[] };
  for (const [i, left] of node.membership.left.entries()) {
    const right = node.membership.right[i];
    if (left.nullable || right.nullable) {
      membership.left.push(left);
      membership.right.push(right);
    } else keys.push({ left, right, nullSafe: false });
  }
  return { keys, residual, membership: membership.left.length > 0 ? membership : undefined };
}
