import { internalError } from '#planner/errors';
import type { Partitioning } from '#planner/physical/physical-plan';
import type { Attribute } from '#planner/plan/expression';
import type { Batch } from '../columns/column.js';
import { createEvaluator } from '../compute/evaluator.js';
import { hashesToParts, hashRows } from '../keys/hash-rows.js';
import { atLeast } from '../memory/grow.js';
import type { ExchangeContext } from './exchange-context.js';
import { bucketCountOf } from './map-output.js';

/** Gives each row's target, `partition * buckets + bucket`. The array is borrowed until the next call. */
export type Partitioner = (batch: Batch) => Int32Array;

export function createPartitioner(
  partitioning: Partitioning,
  input: readonly Attribute[],
  task: ExchangeContext,
): Partitioner {
  switch (partitioning.kind) {
    case 'single':
    case 'broadcast':
    case 'shared':
      return filling(() => {});
    case 'hash': {
      const keys = partitioning.keys.map((key) => createEvaluator(key, input, task));
      return filling((batch, targets) => {
        const columns = keys.map((key) => key.evaluate(batch));
        hashRows(columns, batch.length, targets);
        hashesToParts(targets, batch.length, partitioning.count * bucketCountOf(partitioning));
      });
    }
    case 'roundRobin': {
      // Where a task starts depends on nothing but its partition, so that a retry deals its rows the same way.
      let next = task.partition;
      return filling((batch, targets) => {
        for (let row = 0; row < batch.length; row++) targets[row] = next++ % partitioning.count;
      });
    }
    case 'range':
      throw internalError('A range exchange has no bounds.');
  }
}

function filling(fill: (batch: Batch, targets: Int32Array) => void): Partitioner {
  let targets = new Int32Array(0);
  return (batch) => {
    targets = atLeast(targets, batch.length);
    fill(batch, targets);
    return targets;
  };
}
