import type { PhysicalNode } from '#planner/physical/physical-plan';
import { BatchBuilder } from '../columns/batch-builder.js';
import { BATCH_ROWS, type Batch, type Batches } from '../columns/column.js';
import { sliceBatch } from '../columns/slice.js';
import { Projection } from './projection.js';
import type { TaskContext } from './task-context.js';

const copyOf = (batch: Batch, projection: Projection): Batch => ({
  length: batch.length,
  columns: projection.evaluate(batch),
});

export function expand(node: PhysicalNode<'expand'>, input: Batches, task: TaskContext): Batches {
  const projections = node.projections.map((expressions) => new Projection(expressions, node.child.output, task));
  return node.byRow ? expandByRow(node, projections, input, task) : expandByBatch(projections, input);
}

async function* expandByBatch(projections: readonly Projection[], input: Batches): Batches {
  for await (const batch of input) for (const projection of projections) yield copyOf(batch, projection);
}

async function* expandByRow(
  node: PhysicalNode<'expand'>,
  projections: readonly Projection[],
  input: Batches,
  task: TaskContext,
): Batches {
  const [copies, output] = [new BatchBuilder(node.output, task), new BatchBuilder(node.output, task)];
  const step = Math.max(1, Math.floor(BATCH_ROWS / projections.length));
  const order = new Int32Array(step * projections.length);
  for await (const batch of input) {
    for (let start = 0; start < batch.length; start += step) {
      const piece = sliceBatch(batch, start, Math.min(batch.length, start + step));
      copies.reset();
      for (const [i, projection] of projections.entries()) {
        for (let row = 0; row < piece.length; row++) order[row * projections.length + i] = copies.length + row;
        copies.appendRange(copyOf(piece, projection));
      }
      output.reset();
      output.appendRows(copies.view(), order, copies.length);
      yield output.view();
    }
  }
}
