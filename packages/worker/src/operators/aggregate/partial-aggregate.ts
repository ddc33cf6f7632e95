import type { HashAggregate } from '#planner/physical/physical-plan';
import type { Batches } from '../../columns/column.js';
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
export async function* partialAggregate(node: HashAggregate, input: Batches, task: TaskContext): Batches {
  const source = node.phase === 'partial' ? new RowSource(node, task) : undefined;
  const memory = task.memory.reserve();
  const groups = new Groups(node, memory);
  let groupedRows = 0;
  let rowsToPass = 0;
  let sampledRate = 0;
  for await (const batch of input) {
    if (rowsToPass > 0) {
      yield source ? groups.statesOfRows(batch, source) : batch;
      rowsToPass -= batch.length;
      if (rowsToPass <= 0) groups.reset();
      continue;
    }
    groups.add(batch, source);
    groupedRows += batch.length;
    const bytes = groups.allocatedBytes();
    const fits = memory.resize(bytes) && bytes <= MAX_BYTES_PER_GROUP * groups.size;
    const nearlyUnique = groups.size >= SAMPLE_GROUPS && groups.size > NEARLY_UNIQUE * groupedRows;
    const rate = groups.size / groupedRows;
    if (groups.size >= SAMPLE_GROUPS) sampledRate ||= rate;
    const isLocal = groups.size >= LOCAL_GROUPS && rate > STEADY_RATE * sampledRate;
    const isFull = isLocal || groups.size >= MAX_GROUPS || (groups.keepsRows && groupedRows >= MAX_KEPT_ROWS);
    if (fits && !nearlyUnique && !isFull) continue;
    yield* groups.emit('states');
    if (groups.size > Math.max(1, groupedRows / 2)) rowsToPass = PASSED_ROWS;
    if (fits) groups.reset();
    else groups.release();
    memory.resize(groups.allocatedBytes());
    [groupedRows, sampledRate] = [0, 0];
  }
  if (source) reportPath(node, task, source);
  if (groupedRows > 0) yield* groups.emit('states');
  memory.release();
}
