import type { PhysicalNode } from '#planner/physical/physical-plan';
import { isVolatile } from '#planner/plan/walk-expression';
import type { Batch, Batches } from '../columns/column.js';
import { BatchPicker } from '../columns/picker.js';
import { sliceBatch } from '../columns/slice.js';
import { createSelector } from '../compute/evaluator.js';
import { unlessLargerThan } from '../memory/heap-buffer.js';
import { Projection, pickColumns, positionsOf, reportPath } from './projection.js';
import type { TaskContext } from './task-context.js';

export async function* project(node: PhysicalNode<'project'>, input: Batches, task: TaskContext): Batches {
  const projection = new Projection(node.expressions, node.child.output, task);
  const isRepeatable = !node.expressions.some(isVolatile);
  /** The input is cut by what earlier rows gave. Where these give far more, they start over in halves. */
  function* evaluate(batch: Batch): Generator<Batch> {
    const { length } = batch;
    const limit = isRepeatable && length > 1 ? 8 * task.memory.batchBytes : Number.POSITIVE_INFINITY;
    const columns = unlessLargerThan(limit, () => projection.evaluate(batch));
    reportPath(node, task, projection);
    if (columns) return yield { length, columns };
    yield* evaluate(sliceBatch(batch, 0, length >>> 1));
    yield* evaluate(sliceBatch(batch, length >>> 1, length));
  }
  for await (const batch of input) for (const piece of evaluate(batch)) yield piece;
}

export async function* filter(node: PhysicalNode<'filter'>, input: Batches, task: TaskContext): Batches {
  const selector = createSelector(node.condition, node.child.output, task);
  const kept = positionsOf(node.output, node.child.output);
  const picker = new BatchPicker(node.output, task);
  for await (const batch of input) {
    const rows = selector.select(batch);
    reportPath(node, task, selector);
    if (rows.length === batch.length) yield pickColumns(batch, kept);
    else if (rows.length > 0) yield picker.pick(pickColumns(batch, kept), rows);
  }
}

/** Leaving the loop closes the input, which stops the scan. */
export async function* limit(node: PhysicalNode<'limit'>, input: Batches): Batches {
  if (node.limit === 0) return;
  const end = node.offset + node.limit;
  let seen = 0;
  for await (const batch of input) {
    const from = Math.max(node.offset - seen, 0);
    const to = Math.min(end - seen, batch.length);
    if (from < to) yield sliceBatch(batch, from, to);
    seen += batch.length;
    if (seen >= end) return;
  }
}

export async function* concatenate(inputs: readonly Batches[]): Batches {
  for (const input of inputs) yield* input;
}
