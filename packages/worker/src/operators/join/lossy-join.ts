import type { Exchange, HashJoin } from '#planner/physical/physical-plan';
import type { Batches } from '../../columns/column.js';
import { createEvaluator } from '../../compute/evaluator.js';
import { BloomFilter } from '../../keys/bloom-filter.js';
import { pickColumns, positionsOf } from '../projection.js';
import type { TaskContext } from '../task-context.js';
import type { OpenInput } from './join-side.js';
import { keyFilter } from './key-filters.js';

/** A filter takes at most four bytes for each key that it expects, and so an eighth of its thread's memory. */
const MEMORY_PER_KEY = 32;

/** A semi join with more keys than a table would hold. All that it does is hand its scan a Bloom filter of them. */
export async function* lossyJoin(
  { left, right, keys: [key], output }: HashJoin,
  open: OpenInput,
  task: TaskContext,
): Batches {
  const { stageId } = right as Exchange;
  const filter = await task.shared(`join filter ${stageId} ${right.output.map(({ id }) => id)}`, async (owner) => {
    const count = owner.mapOutputs(stageId).reduce((sum, { rows }) => sum + rows, 0);
    const made = new BloomFilter(Math.min(count, owner.memory.limit / MEMORY_PER_KEY), owner.heapBuffer());
    const keys = createEvaluator(key.right, right.output, owner);
    for await (const batch of open(right, owner)) made.add(keys.evaluate(batch));
    return made;
  });
  // It is never set aside, since an aggregation above must see all the rows of a key or none.
  const condition = keyFilter(key.left, () => filter, task);
  const kept = positionsOf(output, left.output);
  for await (const batch of open(left, task, [condition])) yield pickColumns(batch, kept);
}
