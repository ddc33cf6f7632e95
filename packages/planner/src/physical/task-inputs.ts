import type { Exchange, PhysicalPlan, PhysicalScan, Stage } from './physical-plan.js';
import { localInputsOf } from './walk-stage.js';

/** One partition of one operator. */
export interface Piece {
  readonly node: PhysicalPlan;
  readonly partition: number;
}

/** Part `index` of `total` things cut evenly into `count` parts. */
export const shareOf = (total: number, index: number, count: number) => ({
  start: Math.floor((total * index) / count),
  end: Math.floor((total * (index + 1)) / count),
});

/** What the operator reads, in order, to give this partition. */
export function inputPiecesOf(node: PhysicalPlan, partition: number): Piece[] {
  if (node.kind === 'coalesce') {
    const { start, end } = shareOf(node.childPartitions, partition, node.partitions);
    return Array.from({ length: end - start }, (_, i) => ({ node: node.child, partition: start + i }));
  }
  if (node.kind === 'union') {
    let child = 0;
    let rest = partition;
    while (rest >= node.childPartitions[child]) rest -= node.childPartitions[child++];
    return [{ node: node.children[child], partition: rest }];
  }
  return localInputsOf(node).map((input) => ({ node: input, partition: isBroadcast(input) ? 0 : partition }));
}

export const isBroadcast = (node: PhysicalPlan): node is Exchange =>
  node.kind === 'exchange' && (node.partitioning.kind === 'broadcast' || node.isReadWhole === true);

function leavesOf(piece: Piece): Piece[] {
  return localInputsOf(piece.node).length === 0
    ? [piece]
    : inputPiecesOf(piece.node, piece.partition).flatMap(leavesOf);
}

/** The partitions of files and memory tables that one task of the stage reads. */
export const scanPartitionsOf = (stage: Stage, task: number): { scan: PhysicalScan; partition: number }[] =>
  leavesOf({ node: stage.root, partition: task }).flatMap(({ node, partition }) =>
    node.kind === 'scan' ? [{ scan: node, partition }] : [],
  );

/** The partitions of earlier stages' output that one task of the stage reads. */
export const exchangePartitionsOf = (stage: Stage, task: number): { exchange: Exchange; partition: number }[] =>
  leavesOf({ node: stage.root, partition: task }).flatMap(({ node, partition }) =>
    node.kind === 'exchange' ? [{ exchange: node, partition }] : [],
  );
