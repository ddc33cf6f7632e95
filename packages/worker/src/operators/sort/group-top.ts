import type { GroupTop } from '#planner/physical/physical-plan';
import { BatchBuilder } from '../../columns/batch-builder.js';
import { rowsPerBatch } from '../../columns/batch-size.js';
import type { Batch, Batches, Column } from '../../columns/column.js';
import { zeroCodes } from '../../columns/encoding.js';
import { gatherValues } from '../../columns/gather.js';
import { BatchPicker } from '../../columns/picker.js';
import { createEvaluator } from '../../compute/evaluator.js';
import { KeyTable } from '../../keys/key-table.js';
import { atLeast, grow } from '../../memory/grow.js';
import type { Reservation } from '../../memory/task-memory.js';
import { Projection } from '../projection.js';
import { RoughValues } from '../rough-values.js';
import type { TaskContext } from '../task-context.js';

/** However much memory there is, it starts afresh beyond this, which drops the rows that have been beaten since. */
const MAX_BYTES = 128 * 2 ** 20;
/** Having kept most rows, it passes this many times as many on before it tries again. */
const PASSED_ROUNDS = 8;

/** Holds rows back until its memory is full or its input ends, and then hands on those that may still be among the best. */
export async function* groupTop(node: GroupTop, input: Batches, task: TaskContext): Batches {
  const keys = new Projection(node.keys, node.output, task);
  const sortKey = createEvaluator(node.order.expression, node.output, task);
  const memory = task.memory.reserve();
  let best = new BestOfGroups(node, memory);
  let [heldRows, rowsToPass] = [0, 0];
  for await (const batch of input) {
    if (rowsToPass > 0) {
      rowsToPass -= batch.length;
      yield batch;
      continue;
    }
    best.add(batch, keys.evaluate(batch), sortKey.evaluate(batch));
    heldRows += batch.length;
    const bytes = best.allocatedBytes();
    if (memory.resize(bytes) && bytes <= MAX_BYTES) continue;
    const kept = yield* best.drain();
    if (kept > 0.8 * heldRows) rowsToPass = PASSED_ROUNDS * heldRows;
    memory.release();
    best = new BestOfGroups(node, memory);
    heldRows = 0;
  }
  yield* best.drain();
  memory.release();
}

/** A row is copied only if it may be among the best of its group at the end of its own batch. */
class BestOfGroups {
  private readonly table: KeyTable | undefined;
  private readonly rough = new RoughValues();
  /** The best `count` rough values of each group, the worst first. The less, the better. */
  private best = new Float64Array(0);
  private groupCount = 0;
  private readonly rows: BatchBuilder;
  /** For each of `rows`. */
  private groups = new Int32Array(0);
  private values = new Float64Array(0);
  private chosen = new Int32Array(0);

  constructor(
    private readonly node: GroupTop,
    memory: Reservation,
  ) {
    const types = node.keys.map(({ type }) => type);
    this.table = types.length > 0 ? new KeyTable(types, memory) : undefined;
    this.rows = new BatchBuilder(node.output, memory);
  }

  add(batch: Batch, keys: readonly Column[], sortKey: Column): void {
    const { table, node } = this;
    const { length } = batch;
    const groups = table ? table.insert(keys, length) : zeroCodes(length);
    const groupCount = table?.size ?? 1;
    this.best = grow(this.best, groupCount * node.count).fill(
      Infinity,
      this.groupCount * node.count,
      groupCount * node.count,
    );
    this.groupCount = groupCount;
    const values = this.rough.of(
      sortKey,
      length,
      node.order.descending ? -1 : 1,
      node.order.nullsFirst ? -Infinity : Infinity,
    );
    this.chosen = atLeast(this.chosen, length);
    const { chosen, best } = this;
    const contenders = selectContenders(best, node.count, groups, values, length, chosen);
    offerAll(best, node, groups, values, chosen.subarray(0, contenders));
    const kept = chosen.subarray(0, selectContenders(best, node.count, groups, values, length, chosen));
    const first = this.rows.length;
    this.groups = grow(this.groups, first + kept.length);
    this.values = grow(this.values, first + kept.length);
    gatherValues(groups, 1, kept, kept.length, this.groups, first);
    gatherValues(values, 1, kept, kept.length, this.values, first);
    this.rows.appendRows(batch, kept, kept.length);
  }

  /** Gives the best rows in the order in which they came, and returns their number. */
  *drain(): Generator<Batch, number> {
    const rows = this.rows.view();
    const kept = new Int32Array(rows.length);
    const count = selectContenders(this.best, this.node.count, this.groups, this.values, rows.length, kept);
    const picker = new BatchPicker(this.node.output);
    const step = rowsPerBatch(rows);
    for (let start = 0; start < count; start += step)
      yield picker.pick(rows, kept.subarray(start, Math.min(count, start + step)));
    return count;
  }

  allocatedBytes(): number {
    const own = this.best.byteLength + this.groups.byteLength + this.values.byteLength;
    return own + this.rows.allocatedBytes() + (this.table?.allocatedBytes() ?? 0);
  }
}

/** Writes the rows that are no worse than their groups' worst. It does not branch, so its cache misses overlap. */
function selectContenders(
  best: Float64Array,
  stride: number,
  groups: Int32Array,
  values: Float64Array,
  count: number,
  rows: Int32Array,
): number {
  let kept = 0;
  for (let row = 0; row < count; row++) {
    rows[kept] = row;
    kept += +(values[row] <= best[groups[row] * stride]);
  }
  return kept;
}

/** Puts each row's value in its place among those of its group, whose worst drops out. */
function offerAll(
  best: Float64Array,
  { count, isDense }: GroupTop,
  groups: Int32Array,
  values: Float64Array,
  rows: Int32Array,
): void {
  for (let i = 0; i < rows.length; i++) {
    const value = values[rows[i]];
    const first = groups[rows[i]] * count;
    const end = first + count;
    let place = first;
    while (place < end && best[place] > value) place++;
    if (place === first || (isDense && place < end && best[place] === value)) continue;
    for (let at = first + 1; at < place; at++) best[at - 1] = best[at];
    best[place - 1] = value;
  }
}
