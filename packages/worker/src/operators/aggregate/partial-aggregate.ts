import type { HashAggregate } from '#planner/physical/physical-plan';
import type { Batch, Batches } from '../../columns/column.js';
import type { Reservation } from '../../memory/task-memory.js';
import { reportPath } from '../projection.js';
import type { TaskContext } from '../task-context.js';
import { Groups } from './groups.js';
import { RowSource } from './row-source.js';

/** A larger table misses the cache too often to repay the rows that it saves. */
const MAX_GROUPS = 2 ** 19;
/** Where states hold every row, grouping saves only keys, and is worth it only within the cache. */
const MAX_KEPT_ROWS = 2 ** 16;
/** A group's state travels as one row, which is copied whole several times on its way. */
const MAX_BYTES_PER_GROUP = 4 * 2 ** 20;
/** From this many groups on, the share of repeated keys tells how many distinct ones there are. */
const SAMPLE_GROUPS = 2 ** 14;
/** With fewer repeats than this in the sample, there are more keys than the table would hold. */
const NEARLY_UNIQUE = 0.975;
/**
 * Keys that come back make new groups ever rarer. If at this many groups they still come at nearly the sample's rate,
 * the only repeats are those of neighbouring rows, which a small table finds as well.
 */
const LOCAL_GROUPS = 2 ** 16;
const STEADY_RATE = 0.95;
/** After passing on this many rows it tries grouping again, in case the keys have changed. */
const PASSED_ROWS = 2 ** 20;

/**
 * Turns rows, or states, into keys and states. It never spills: when its table is full it hands the states on and starts afresh.
 * Where grouping saves little it steps aside, and hands on each row as a state of its own.
 */
export class PartialGroups {
  private readonly memory: Reservation;
  private readonly groups: Groups;
  private groupedRows = 0;
  private rowsToPass = 0;
  private sampledRate = 0;

  /** Without a `source` it takes states. */
  constructor(
    node: HashAggregate,
    task: TaskContext,
    private readonly source?: RowSource,
  ) {
    this.memory = task.memory.reserve();
    this.groups = new Groups(node, this.memory);
  }

  /** Takes a batch, and gives the states that it will not keep. */
  *add(batch: Batch): Generator<Batch> {
    const { groups, memory, source } = this;
    if (this.rowsToPass > 0) {
      yield source ? groups.statesOfRows(batch, source) : batch;
      this.rowsToPass -= batch.length;
      if (this.rowsToPass <= 0) groups.reset();
      return;
    }
    groups.add(batch, source);
    this.groupedRows += batch.length;
    const bytes = groups.allocatedBytes();
    const fits = memory.resize(bytes) && bytes <= MAX_BYTES_PER_GROUP * groups.size;
    if (fits && this.repaysGrowing()) return;
    yield* groups.emit('states');
    if (groups.size > Math.max(1, this.groupedRows / 2)) this.rowsToPass = PASSED_ROWS;
    if (fits) groups.reset();
    else groups.release();
    memory.resize(groups.allocatedBytes());
    [this.groupedRows, this.sampledRate] = [0, 0];
  }

  *finish(): Generator<Batch> {
    if (this.groupedRows > 0) yield* this.groups.emit('states');
    this.memory.release();
  }

  private repaysGrowing(): boolean {
    const { size, keepsRows } = this.groups;
    if (size >= MAX_GROUPS || (keepsRows && this.groupedRows >= MAX_KEPT_ROWS)) return false;
    if (size < SAMPLE_GROUPS) return true;
    const rate = size / this.groupedRows;
    this.sampledRate ||= rate;
    return rate <= NEARLY_UNIQUE && (size < LOCAL_GROUPS || rate <= STEADY_RATE * this.sampledRate);
  }
}

export async function* partialAggregate(node: HashAggregate, input: Batches, task: TaskContext): Batches {
  const source = node.phase === 'partial' ? new RowSource(node, task) : undefined;
  const groups = new PartialGroups(node, task, source);
  for await (const batch of input) for (const states of groups.add(batch)) yield states;
  if (source) reportPath(node, task, source);
  yield* groups.finish();
}
