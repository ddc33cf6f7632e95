import type { PhysicalPlan } from '#planner/physical/physical-plan';
import { inputPiecesOf, isBroadcast } from '#planner/physical/task-inputs';
import { withinBytes } from '../columns/batch-size.js';
import type { Batches } from '../columns/column.js';
import { readExchange } from '../exchange/read-exchange.js';
import type { ScanCondition } from '../storage/tables/sieve.js';
import { hashAggregate } from './aggregate/hash-aggregate.js';
import { expand } from './expand.js';
import { filterScan, suitsScan } from './filter-scan.js';
import { generate } from './generate.js';
import /* defer */ * as joins from './join/hash-join.js';
import { memoryScan } from './memory-scan.js';
import { conditionsBelow, withRanges } from './pass-conditions.js';
import { concatenate, filter, limit, project } from './row-local.js';
import /* defer */ * as groupTops from './sort/group-top.js';
import { sort, sortRuns } from './sort/sort.js';
import { topN } from './sort/top-n.js';
import { range, values } from './sources.js';
import type { TaskContext } from './task-context.js';
import /* defer */ * as windows from './window/window.js';

/** An encoded batch, such as one with a large constant, may take far more memory once they have copied it. */
const COPY_THEIR_INPUT: readonly PhysicalPlan['kind'][] = ['sort', 'sortRuns', 'topN', 'groupTop'];

/**
 * The rows of one partition of an operator, in batches that are never empty. Nothing runs until they are asked for.
 * A scan of files leaves out the rows that fail `conditions`, and other operators may.
 */
export async function* runOperator(
  node: PhysicalPlan,
  task: TaskContext,
  partition = task.partition,
  conditions: readonly ScanCondition[] = [],
): Batches {
  const metrics = task.metricsOf(node);
  let resumed = metrics ? task.now() : 0;
  for await (const batch of openOperator(node, task, partition, conditions)) {
    if (metrics) {
      metrics.rows += batch.length;
      metrics.ms += task.now() - resumed;
    }
    const pause = task.checkpoint();
    if (pause) await pause;
    if (batch.length > 0) yield batch;
    if (metrics) resumed = task.now();
  }
  if (metrics) metrics.ms += task.now() - resumed;
}

function openOperator(
  node: PhysicalPlan,
  task: TaskContext,
  partition: number,
  conditions: readonly ScanCondition[],
): Batches {
  const inputs = inputPiecesOf(node, partition).map((piece) =>
    runOperator(piece.node, task, piece.partition, conditionsBelow(node, piece.node, conditions)),
  );
  const paced = task.paced(node, inputs[0]);
  const input = COPY_THEIR_INPUT.includes(node.kind) ? withinBytes(paced, 2 * task.memory.batchBytes) : paced;
  switch (node.kind) {
    case 'scan':
      return node.source.kind === 'memory'
        ? memoryScan(node, node.source, task, partition)
        : task.scan(withRanges(node, conditions), partition, conditions);
    case 'range':
      return range(node, task, partition);
    case 'values':
      return values(node, task, partition);
    case 'exchange':
      return readExchange(node, task, partition);
    case 'project':
      return project(node, input, task);
    case 'filter':
      return suitsScan(node, task)
        ? filterScan(node, conditions, (all) => runOperator(node.child, task, partition, all), task)
        : filter(node, input, task);
    case 'generate':
      return generate(node, input, task);
    case 'expand':
      return expand(node, input, task);
    case 'limit':
      return limit(node, input);
    case 'union':
    case 'coalesce':
      return concatenate(inputs);
    case 'hashAggregate':
      return hashAggregate(node, input, task, partition);
    case 'sort':
      return sort(node, input, task, partition);
    case 'sortRuns':
      return sortRuns(node, input, task);
    case 'topN':
      return topN(node, input, task);
    case 'groupTop':
      return groupTops.groupTop(node, input, task);
    case 'hashJoin':
      return joins.hashJoin(
        node,
        (side, reader, own = []) =>
          runOperator(side, reader, isBroadcast(side) ? 0 : partition, [
            ...own,
            ...conditionsBelow(node, side, conditions),
          ]),
        task,
      );
    case 'window':
      return windows.window(node, input, task);
  }
}
