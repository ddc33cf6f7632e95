import type { PhysicalPlan } from '#planner/physical/physical-plan';
import { expressionsOf } from '#planner/physical/walk-stage';
import { type Batches, hasFixedSize } from '../columns/column.js';
import { sliceBatch } from '../columns/slice.js';
import type { TaskContext } from '../operators/task-context.js';

const ROW_LOCAL: readonly PhysicalPlan['kind'][] = ['project', 'filter', 'generate', 'expand'];
const SLICE_MS = 10;
const FIRST_ROWS = 32;
const MAX_GROWTH = 16;

/**
 * An operator's input, in slices whose size follows from what the last one cost. Its expressions may make any number of
 * bytes from a row. A user's function may be slow for every row, and a task can give way, report progress or stop only
 * between batches.
 */
export function pace(node: PhysicalPlan, input: Batches, task: TaskContext, hasUserFunctions: boolean): Batches {
  if (node.kind === 'hashAggregate' && node.phase === 'final') return input;
  const isTimed = hasUserFunctions && (node.kind === 'hashAggregate' || ROW_LOCAL.includes(node.kind));
  return isTimed || makesBytes(node) ? slices(input, task, isTimed) : input;
}

function makesBytes(node: PhysicalPlan): boolean {
  // An aggregate's own value is not computed for each row.
  const evaluated =
    node.kind === 'hashAggregate'
      ? [...node.keys, ...node.aggregates.flatMap(({ call }) => call.args)]
      : expressionsOf(node).flatMap((each) =>
          node.kind === 'window' && each.kind === 'call' ? [each, ...each.args] : each,
        );
  return evaluated.some(({ kind, type }) => kind !== 'column' && !hasFixedSize(type));
}

async function* slices(batches: Batches, task: TaskContext, isTimed: boolean): Batches {
  let rows = isTimed ? 1 : FIRST_ROWS;
  for await (const batch of batches) {
    for (let start = 0; start < batch.length; ) {
      const count = Math.min(rows, batch.length - start);
      const [began, computed] = [isTimed ? task.now() : 0, task.computedBytes];
      yield count === batch.length ? batch : sliceBatch(batch, start, start + count);
      const byBytes = task.memory.batchBytes / (task.computedBytes - computed);
      const byTime = isTimed ? SLICE_MS / (task.now() - began) : byBytes;
      rows = Math.max(1, Math.min(Math.floor(count * Math.min(byBytes, byTime)), Math.max(rows, count * MAX_GROWTH)));
      start += count;
      await task.checkpoint();
    }
  }
}
