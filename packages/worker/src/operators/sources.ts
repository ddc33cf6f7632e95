import type { PhysicalNode } from '#planner/physical/physical-plan';
import { shareOf } from '#planner/physical/task-inputs';
import { rangeLength } from '#planner/plan/logical-plan';
import { BIGINT } from '#planner/types/data-type';
import { BatchBuilder } from '../columns/batch-builder.js';
import { BATCH_ROWS, type Batch, type Batches, type Column } from '../columns/column.js';
import { createEvaluator } from '../compute/evaluator.js';
import type { TaskContext } from './task-context.js';

const ONE_ROW: Batch = { length: 1, columns: [] };

export async function* range(node: PhysicalNode<'range'>, task: TaskContext, partition: number): Batches {
  const total = rangeLength(node);
  const [first, end] = [partition, partition + 1].map((index) => (total * BigInt(index)) / BigInt(node.partitions));
  const words = new Int32Array(2 * (end - first < BATCH_ROWS ? Number(end - first) : BATCH_ROWS));
  for (let row = first; row < end; row += BigInt(BATCH_ROWS)) {
    const length = Math.min(BATCH_ROWS, Number(end - row));
    const values = words.subarray(0, 2 * length);
    if (node.output.length > 0) fillSequence(values, node.start + row * node.step, node.step);
    const column: Column = { layout: 'fixed', type: BIGINT, length, validity: null, values };
    task.count('rowsRead', length);
    yield { length, columns: node.output.map(() => column) };
  }
}

function fillSequence(words: Int32Array, start: bigint, step: bigint): void {
  const [stepLow, stepHigh] = new Int32Array(BigInt64Array.of(step).buffer);
  let [low, high] = new Int32Array(BigInt64Array.of(start).buffer);
  for (let at = 0; at < words.length; at += 2) {
    words[at] = low;
    words[at + 1] = high;
    const sum = (low + stepLow) | 0;
    high = (high + stepHigh + (sum >>> 0 < low >>> 0 ? 1 : 0)) | 0;
    low = sum;
  }
}

export async function* values(node: PhysicalNode<'values'>, task: TaskContext, partition: number): Batches {
  const { start, end } = shareOf(node.rows.length, partition, node.partitions);
  const output = new BatchBuilder(node.output);
  for (let row = start; row < end; row++) {
    for (const [i, cell] of node.rows[row].entries()) {
      if (cell.kind === 'literal') output.columns[i].append(cell.value);
      else output.columns[i].appendRange(createEvaluator(cell, [], task).evaluate(ONE_ROW), 0, 1);
    }
    if (++output.length < BATCH_ROWS) continue;
    yield output.view();
    output.reset();
  }
  yield output.view();
}
