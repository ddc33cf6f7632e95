import type { HashAggregate } from '#planner/physical/physical-plan';
import type { Batch, Batches } from '../../columns/column.js';
import { hashesToParts, hashRows } from '../../hashing/hash-rows.js';
import type { Reservation } from '../../memory/task-memory.js';
import { PartitionedFile } from '../../shuffle/partitioned-file.js';
import type { TaskContext } from '../../task/task-context.js';
import { Groups } from './groups.js';

const SPILL_PARTS = 16;
/** Keys that are still together after this many cuts have the same hash. */
const MAX_LEVEL = 8;

/**
 * Aggregates to the end. Beyond its memory it writes its states to a file, in parts by key, and starts afresh; each
 * part is then merged in the same way. A key's states stay in the order of its rows throughout.
 */
export class FinalAggregate {
  readonly groups: Groups;
  private readonly memory: Reservation;

  constructor(
    node: HashAggregate,
    private readonly task: TaskContext,
  ) {
    this.groups = new Groups(node);
    this.memory = task.memory.reserve();
  }

  /** The results for an input that holds all the rows of its keys. `add` puts one of its batches into `groups`. */
  async *run(input: Batches | Iterable<Batch>, add: (batch: Batch) => void, level = 1): Batches {
    const { groups, task } = this;
    let spilled: PartitionedFile | undefined;
    for await (const batch of input) {
      add(batch);
      await task.checkpoint();
      // One group cannot be cut: its state has to be in memory for its result to be.
      if (this.memory.resize(groups.allocatedBytes()) || groups.size === 1 || level > MAX_LEVEL) continue;
      spilled ??= new PartitionedFile(groups.stateFields, SPILL_PARTS, task);
      this.spill(spilled, level);
    }
    if (!spilled) {
      yield* groups.emit('results');
      if (this.memory.resize(groups.allocatedBytes())) groups.reset();
      else this.release();
      return;
    }
    this.spill(spilled, level);
    for (let part = 0; part < SPILL_PARTS; part++) {
      yield* this.run(spilled.read(part), (states) => groups.addStates(states), level + 1);
    }
    spilled.remove();
  }

  release(): void {
    this.groups.release();
    this.memory.resize(0);
  }

  private spill(file: PartitionedFile, level: number): void {
    for (const states of this.groups.emit('states')) {
      const parts = new Int32Array(states.length);
      hashRows(states.columns.slice(0, this.groups.keyCount), states.length, parts);
      hashesToParts(parts, states.length, SPILL_PARTS, level);
      file.add(states, parts);
    }
    this.release();
  }
}
