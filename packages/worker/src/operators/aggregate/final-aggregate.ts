import type { HashAggregate } from '#planner/physical/physical-plan';
import type { Batches } from '../../columns/column.js';
import { PartitionedFile } from '../../exchange/partitioned-file.js';
import { hashesToParts, hashRows } from '../../keys/hash-rows.js';
import { KeyTable } from '../../keys/key-table.js';
import type { Reservation } from '../../memory/task-memory.js';
import { paced } from '../paced.js';
import type { TaskContext } from '../task-context.js';
import { Groups } from './groups.js';
import type { RowSource } from './row-source.js';

const SPILL_PARTS = 16;
/** Keys that are still together after this many cuts have the same hash. */
const MAX_LEVEL = 8;
/** However much memory there is, the records must fit the arena while they double. */
const MAX_BYTES = 2 ** 28;

/**
 * Aggregates to the end. Beyond its memory it writes its states to a file, in parts by key, and starts afresh; each
 * part is then merged in the same way. A key's states stay in the order of its rows throughout.
 */
export class FinalAggregate {
  private readonly groups: Groups;
  private readonly memory: Reservation;

  constructor(
    node: HashAggregate,
    private readonly task: TaskContext,
  ) {
    this.memory = task.memory.reserve();
    this.groups = new Groups(node, this.memory);
  }

  /** The results for an input that holds all the states of its keys, or with `source` all their rows. */
  async *run(input: Batches, source?: RowSource, level = 1): Batches {
    const { groups, task } = this;
    let spilled: PartitionedFile | undefined;
    for await (const batch of input) {
      groups.add(batch, source);
      await task.checkpoint();
      // One group cannot be cut, so its state stays in memory unless its result can be had in passes.
      const canSpill = level <= MAX_LEVEL && (groups.size > 1 || groups.worksInPasses);
      const bytes = groups.allocatedBytes();
      if (!canSpill) task.memory.checkFits(bytes, 'One group of an aggregation');
      if ((this.memory.resize(bytes) && bytes <= MAX_BYTES) || !canSpill) continue;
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
      if (spilled.isEmpty(part)) continue;
      const read = () => paced(spilled.read(part), task);
      if (groups.worksInPasses && (await this.hasOneKey(read()))) {
        yield await groups.resultInPasses(read);
        groups.reset();
      } else yield* this.run(read(), undefined, level + 1);
    }
    spilled.remove();
  }

  release(): void {
    this.groups.release();
  }

  private async hasOneKey(states: Batches): Promise<boolean> {
    const { keyCount, stateFields } = this.groups;
    if (keyCount === 0) return true;
    const memory = this.task.memory.reserve();
    const types = stateFields.slice(0, keyCount).map(({ type }) => type);
    const keys = new KeyTable(types, memory);
    for await (const { columns, length } of states) {
      keys.insert(columns.slice(0, keyCount), length);
      if (keys.size > 1) break;
    }
    const { size } = keys;
    memory.release();
    return size <= 1;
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
