import type { PhysicalNode } from '#planner/physical/physical-plan';
import { BatchBuilder } from '../../columns/batch-builder.js';
import type { Batch } from '../../columns/column.js';
import { compareRows } from '../../keys/compare-rows.js';
import { markMismatches } from '../../keys/match-rows.js';
import { Projection } from '../projection.js';
import type { TaskContext } from '../task-context.js';

/** How a row differs from the one before it. Peers are rows of one partition with equal sort keys. */
const SAME_PEERS = 0;
export const NEW_PEERS = 1;
export const NEW_PARTITION = 2;

/** Finds where partitions and peer groups start in a window's sorted input. */
export class Boundaries {
  private readonly keys: Projection;
  private readonly partitionKeys: number;
  private readonly lastKeys: BatchBuilder;
  private rows = new Int32Array(0);
  private previousRows = new Int32Array(0);
  private marks = new Uint8Array(0);

  constructor({ partitionBy, orderBy, child }: PhysicalNode<'window'>, task: TaskContext) {
    const keys = [...partitionBy, ...orderBy.map(({ expression }) => expression)];
    this.keys = new Projection(keys, child.output, task);
    this.partitionKeys = partitionBy.length;
    this.lastKeys = new BatchBuilder(keys);
  }

  /** A mark for each row, borrowed until the next call. The very first row has none. */
  mark(batch: Batch): Uint8Array {
    const { length } = batch;
    if (length > this.rows.length) {
      this.rows = new Int32Array(length).map((_, row) => row);
      this.previousRows = new Int32Array(length);
      this.marks = new Uint8Array(length);
    }
    const { rows, previousRows, marks, lastKeys } = this;
    const columns = this.keys.evaluate(batch);
    const last = lastKeys.view();
    marks.fill(SAME_PEERS);
    for (let row = 0; row < length; row++) previousRows[row] = row - 1;
    for (const [key, column] of columns.entries()) {
      const mark = key < this.partitionKeys ? NEW_PARTITION : NEW_PEERS;
      if (last.length > 0 && compareRows(column, 0, last.columns[key], 0) !== 0) marks[0] ||= mark;
      if (!markMismatches(column, column, { rows, count: length, ids: previousRows })) continue;
      for (let row = 1; row < length; row++) if (previousRows[row] < 0) marks[row] ||= mark;
    }
    lastKeys.reset();
    lastKeys.appendRange({ length, columns }, length - 1, length);
    return marks.subarray(0, length);
  }
}
