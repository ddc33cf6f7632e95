import type { LocalSort, SortRuns } from '#planner/physical/physical-plan';
import type { Batch, Batches } from '../../columns/column.js';
import { blockBytesOf, mergeRuns, type Run, spillRun } from '../../exchange/merge-runs.js';
import { keyedFields, SortBuffer, withKeys } from '../../exchange/sort-buffer.js';
import { SpillFile } from '../../exchange/spill-file.js';
import { KeyEncoder } from '../../keys/key-encoder.js';
import type { Reservation } from '../../memory/task-memory.js';
import { bucketsOf } from '../buckets.js';
import { Projection, pickColumns, positionsOf } from '../projection.js';
import type { TaskContext } from '../task-context.js';

/** However much memory there is, gathering the rows of a longer run at random is slower than merging shorter ones. */
const MAX_RUN_BYTES = 24 * 2 ** 20;

class Sorter {
  readonly buffer: SortBuffer;
  readonly held: Reservation;
  private readonly projection: Projection;
  private readonly encoder: KeyEncoder;
  private readonly kept: readonly number[];
  /** The most that the budget has allowed. The buffers stay that large, so a shorter run would free nothing. */
  private grantedBytes = 0;

  constructor({ order, child, output }: LocalSort | SortRuns, task: TaskContext) {
    this.held = task.memory.reserve();
    this.buffer = new SortBuffer(output, this.held);
    this.projection = new Projection(
      order.map(({ expression }) => expression),
      child.output,
      task,
    );
    this.encoder = new KeyEncoder(order);
    this.kept = positionsOf(output, child.output);
  }

  /** Returns whether there is room for more before the buffer is drained. */
  add(batch: Batch): boolean {
    const keys = this.encoder.encode(this.projection.evaluate(batch), batch.length);
    this.buffer.rows.appendRange(withKeys(pickColumns(batch, this.kept), keys));
    const bytes = this.buffer.heldBytes();
    if (this.held.resize(bytes)) this.grantedBytes = Math.max(this.grantedBytes, bytes);
    return bytes <= Math.min(this.grantedBytes, MAX_RUN_BYTES);
  }
}

/** Keyed rows, in runs that are each in order. */
export async function* sortRuns(node: SortRuns, input: Batches, task: TaskContext): Batches {
  const sorter = new Sorter(node, task);
  for await (const batch of input) if (!sorter.add(batch)) yield* sorter.buffer.drainKeyed(blockBytesOf(task));
  yield* sorter.buffer.drainKeyed(blockBytesOf(task));
  sorter.held.release();
}

export async function* sort(node: LocalSort, input: Batches, task: TaskContext, partition: number): Batches {
  const sorter = new Sorter(node, task);
  const { buffer } = sorter;
  const { child } = node;
  for (const rows of node.byBucket && child.kind === 'exchange' ? bucketsOf(child, task, partition) : [input]) {
    const runs: Run[] = [];
    let file: SpillFile | undefined;
    const spill = async () => {
      file ??= new SpillFile(keyedFields(node.output), task);
      runs.push(await spillRun(buffer.drainKeyed(blockBytesOf(task)), file, task));
    };
    for await (const batch of rows) {
      if (!sorter.add(batch)) await spill();
      await task.checkpoint();
    }
    if (runs.length === 0) yield* buffer.drain();
    else {
      await spill();
      yield* mergeRuns(runs, node.output, task);
      file?.remove();
    }
  }
  sorter.held.release();
}
