import type { HashAggregate } from '#planner/physical/physical-plan';
import type { Batches } from '../../columns/column.js';
import { bucketsOf } from '../buckets.js';
import { reportPath } from '../projection.js';
import type { TaskContext } from '../task-context.js';
import { FinalAggregate } from './final-aggregate.js';
import { partialAggregate } from './partial-aggregate.js';
import { rollUp } from './roll-up.js';
import { RowSource } from './row-source.js';

/** Over an exchange, a final aggregation leaves `input` alone and reads `partition` itself, one bucket at a time. */
export function hashAggregate(node: HashAggregate, input: Batches, task: TaskContext, partition: number): Batches {
  if (node.sets) return rollUp(node, node.sets, input, task);
  if (node.phase === 'partial' || node.phase === 'merge') return partialAggregate(node, input, task);
  return aggregateToEnd(node, node.child.kind === 'exchange' ? bucketsOf(node.child, task, partition) : [input], task);
}

async function* aggregateToEnd(node: HashAggregate, buckets: Iterable<Batches>, task: TaskContext): Batches {
  const aggregate = new FinalAggregate(node, task);
  const source = node.phase === 'complete' ? new RowSource(node, task) : undefined;
  for (const bucket of buckets) yield* aggregate.run(bucket, source);
  if (source) reportPath(node, task, source);
  aggregate.release();
}
