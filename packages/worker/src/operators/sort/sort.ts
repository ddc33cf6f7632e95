import type { LocalSort, SortRuns } from '#planner/physical/physical-plan';
import type { Batches } from '../../columns/column.js';
import { blockBytesOf, mergeRuns, type Run, spillRun } from '../../exchange/merge-runs.js';
import { keyedFields, SortBuffer, withKeys } from '../../exchange/sort-buffer.js';
import { SpillFile } from '../../exchange/spill-file.js';
import { KeyEncoder } from '../../keys/key-encoder.js';
import { Projection } from '../projection.js';
import type { TaskContext } from '../task-context.js';

/** However much memory there is, gathering the rows of a longer run at random is slower than merging shorter ones. */
const MAX_RUN_BYTES = 96 * 2 ** 20;

/** The input, as much at a time as fits in memory. Each piece must be drained before the next is asked for. */
async function* piecesOf(node: LocalSort | SortRuns, input: Batches, task: TaskContext) {
  const buffer = new SortBuffer(node.child.output);
  const expressions = node.order.map(({ expression }) => expression);
  const projection = new Projection(expressions, node.child.output, task);
  const encoder = new KeyEncoder(node.order);
  const held = task.memory.reserve();
  for await (const batch of input) {
    buffer.rows.appendRange(withKeys(batch, encoder.encode(projection.evaluate(batch), batch.length)));
    const bytes = buffer.heldBytes();
    if (!held.resize(bytes) || bytes > MAX_RUN_BYTES) yield { buffer, isLast: false };
  }
  yield { buffer, isLast: true };
  held.resize(0);
}

/** Keyed rows, in runs that are each in order. */
export async function* sortRuns(node: SortRuns, input: Batches, task: TaskContext): Batches {
  for await (const { buffer } of piecesOf(node, input, task)) yield* buffer.drainKeyed(blockBytesOf(task));
}

export async function* sort(node: LocalSort, input: Batches, task: TaskContext): Batches {
  const file = new SpillFile(keyedFields(node.output), task);
  const runs: Run[] = [];
  for await (const { buffer, isLast } of piecesOf(node, input, task)) {
    if (isLast && runs.length === 0) yield* buffer.drain();
    else runs.push(await spillRun(buffer.drainKeyed(blockBytesOf(task)), file, task));
  }
  if (runs.length > 0) yield* mergeRuns(runs, node.output, task);
  file.remove();
}
