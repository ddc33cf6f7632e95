import type { HashJoin } from '#planner/physical/physical-plan';
import { BOOLEAN } from '#planner/types/data-type';
import type { Batch, Column } from '../../columns/column.js';
import { FixedBuilder } from '../../columns/flat-builders.js';
import { BatchPicker } from '../../columns/picker.js';
import { atLeast } from '../../memory/grow.js';
import type { BufferOwner } from '../../memory/heap-buffer.js';
import { pickColumns, positionsOf } from '../projection.js';
import type { JoinSide } from './join-side.js';
import { MATCHED, MAYBE_MATCHED, NO_MATCH } from './prober.js';

/** Turns left rows, and what is known of their matches, into the output of a semi, anti, `exists` or `in` join. */
export class Verdicts {
  /** Where each output column is among the left side's. The mark is not there. */
  private readonly positions: readonly number[];
  private readonly kept: BatchPicker;
  private readonly mark = new FixedBuilder(BOOLEAN, Uint8Array, 1);
  private rows = new Int32Array(0);

  constructor(
    private readonly node: HashJoin,
    left: JoinSide,
    owner: BufferOwner,
  ) {
    this.positions = positionsOf(node.output, left.columns);
    this.kept = new BatchPicker(node.output, owner);
  }

  /** Borrowed until the next call. */
  of(batch: Batch, states: Uint8Array): Batch {
    const { type } = this.node;
    if (type !== 'semi' && type !== 'anti') return this.marked(batch, states);
    return this.rowsIn(type === 'semi' ? MATCHED : NO_MATCH, batch, states);
  }

  private rowsIn(state: number, batch: Batch, states: Uint8Array): Batch {
    this.rows = atLeast(this.rows, batch.length);
    const { rows } = this;
    let count = 0;
    for (let row = 0; row < batch.length; row++) {
      rows[count] = row;
      count += ((states[row] ^ state) - 1) >>> 31;
    }
    const output = pickColumns(batch, this.positions);
    return count === batch.length ? output : this.kept.pick(output, rows.subarray(0, count));
  }

  private marked({ length, columns }: Batch, states: Uint8Array): Batch {
    const { mark } = this;
    mark.reset();
    mark.reserve(length);
    for (let row = 0; row < length; row++) {
      mark.values[row] = states[row] === MATCHED ? 1 : 0;
      if (states[row] === MAYBE_MATCHED) mark.markNull(row);
    }
    mark.length = length;
    return {
      length,
      columns: this.positions.map((position): Column => (position < 0 ? mark.view() : columns[position])),
    };
  }
}
