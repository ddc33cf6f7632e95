// A stage is planned from estimates, and settled just before it runs, from what the stages that it reads really gave.
import { someNode } from '../plan/walk-expression.js';
import type { Exchange, HashJoin, PhysicalPlan, Stage } from './physical-plan.js';
import { broadcastLimit } from './plan-join.js';
import type { StagePlanner } from './stage-planner.js';
import { isBroadcast } from './task-inputs.js';
import { expressionsOf, localInputsOf, mapLocalInputs, operatorsOf, partitionCountOf } from './walk-stage.js';

/** The bytes that a stage has written for its exchange. */
export type BytesOf = (stageId: number) => number;

/** A join of two sides that were shuffled for its sake. */
export interface ShuffledJoin {
  readonly join: HashJoin;
  readonly build: Exchange;
  readonly probe: Exchange;
}

/** The build side changes only for one that is this many times smaller. */
const SWAP_RATIO = 2;

/** Whether the planner was free to choose the exchange's partitions, and so may choose again. */
const isAdaptable = (node: PhysicalPlan): node is Exchange =>
  node.kind === 'exchange' && !node.isFixed && !node.isReadWhole && ['hash', 'range'].includes(node.partitioning.kind);

function asShuffledJoin(join: PhysicalPlan): ShuffledJoin | undefined {
  if (join.kind !== 'hashJoin') return undefined;
  const [build, probe] = join.build === 'left' ? [join.left, join.right] : [join.right, join.left];
  return isAdaptable(build) && isAdaptable(probe) ? { join, build, probe } : undefined;
}

/** The shuffled join that could broadcast its build side instead: nothing above it relies on where its rows are. */
export function broadcastCandidateOf(node: PhysicalPlan): ShuffledJoin | undefined {
  if (node.kind === 'hashJoin') {
    if (isBroadcast(node[node.build])) return broadcastCandidateOf(node.build === 'left' ? node.right : node.left);
    const keepsBuildRows =
      node.build === 'left' ? !['inner', 'right'].includes(node.type) : ['right', 'full'].includes(node.type);
    return keepsBuildRows || partitionCountOf(node) === 1 ? undefined : asShuffledJoin(node);
  }
  const takesAnyRows =
    node.kind === 'hashAggregate'
      ? node.phase === 'partial'
      : ['project', 'filter', 'generate', 'expand', 'sortRuns', 'groupTop'].includes(node.kind);
  return takesAnyRows ? broadcastCandidateOf(localInputsOf(node)[0]) : undefined;
}

/**
 * If the build side has turned out small, the stage with the probe side's stage inside it, whose rows then need no
 * shuffle. That stage must not have started, and must have no other reader.
 */
export function broadcastIfSmall(
  stage: Stage,
  { join, build }: ShuffledJoin,
  probe: Stage,
  bytesOf: BytesOf,
  planner: StagePlanner,
): Stage | undefined {
  if (bytesOf(build.stageId) > broadcastLimit(planner)) return undefined;
  const whole: Exchange = { ...build, partitions: 1, isReadWhole: true };
  const [left, right] = join.build === 'left' ? [whole, probe.root] : [probe.root, whole];
  const root = rewrite(stage.root, (node) => (node === join ? { ...join, left, right } : node));
  const inputs = [...stage.inputs.filter((id) => id !== probe.id), ...probe.inputs];
  return { ...stage, root, inputs, partitions: partitionCountOf(root) };
}

/** For a stage whose inputs have all ended: each join builds on its smaller side, and the tasks suit the bytes. */
export function settleStage(stage: Stage, bytesOf: BytesOf, planner: StagePlanner): Stage {
  const partitions = taskCountOf(stage, bytesOf, planner);
  const root = rewrite(stage.root, (node) => {
    if (isAdaptable(node)) return partitions === stage.partitions ? node : { ...node, partitions };
    const sides = asShuffledJoin(node);
    if (!sides || sides.join.membership) return node;
    const swaps = SWAP_RATIO * bytesOf(sides.probe.stageId) < bytesOf(sides.build.stageId);
    return swaps ? { ...sides.join, build: sides.join.build === 'left' ? 'right' : 'left' } : node;
  });
  return { ...stage, root, partitions };
}

function taskCountOf({ root, partitions }: Stage, bytesOf: BytesOf, planner: StagePlanner): number {
  const operators = operatorsOf(root);
  const leaves = operators.filter((node) => localInputsOf(node).length === 0 && !isBroadcast(node));
  const numbersPartitions = operators.some(({ kind }) => kind === 'union' || kind === 'coalesce');
  if (partitions === 1 || numbersPartitions || !leaves.every(isAdaptable)) return partitions;
  const bytes = leaves.reduce((sum, { stageId }) => sum + bytesOf(stageId), 0);
  const count = planner.partitionsForOutput(bytes, {
    isSorted: operators.some(({ kind }) => kind === 'sort'),
    isCostly: operators.some(outgrowsInput),
  });
  // Sorted runs can be cut anywhere. Hashed partitions can only be joined.
  const isCutFreely = leaves.every(({ partitioning }) => partitioning.kind === 'range');
  return count === undefined ? partitions : isCutFreely ? count : Math.min(count, partitions);
}

/** Whether the operator may take long over few bytes. */
const outgrowsInput = (node: PhysicalPlan) =>
  node.kind === 'hashJoin' ||
  node.kind === 'generate' ||
  expressionsOf(node).some((root) => someNode(root, (each) => each.kind === 'call' && each.unbounded === true));

/** Each operator before its inputs. */
const rewrite = (node: PhysicalPlan, rule: (node: PhysicalPlan) => PhysicalPlan): PhysicalPlan =>
  mapLocalInputs(rule(node), (input) => rewrite(input, rule));
