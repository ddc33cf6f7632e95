import type { Attribute } from '#planner/plan/expression';
import type { Batch, Column } from '../../columns/column.js';
import { anyNegative } from '../../columns/gather.js';
import { BatchPicker } from '../../columns/picker.js';
import type { BufferOwner } from '../../memory/heap-buffer.js';
import { pickColumns, positionsOf } from '../projection.js';
import type { JoinSide, JoinSides } from './join-side.js';

/** Row i joins the probe side's row `probeRows[i]` to the build side's `buildRows[i]`. -1 stands for NULLs. */
export interface Pairs {
  readonly probeRows: Int32Array;
  readonly buildRows: Int32Array;
  readonly count: number;
}

/** Chooses columns of both sides for pairs of rows. They are copied only when they are read. */
export class PairColumns {
  private readonly probe: SideColumns;
  private readonly build: SideColumns;
  /** Where each column is among the probe side's, followed by the build side's. */
  private readonly places: readonly number[];

  constructor(columns: readonly Attribute[], { probe, build }: JoinSides, owner: BufferOwner) {
    this.probe = new SideColumns(columns, probe, owner);
    this.build = new SideColumns(columns, build, owner);
    this.places = positionsOf(columns, [...this.probe.columns, ...this.build.columns]);
  }

  /** Borrowed until the next call, and no longer than the pairs. With `wholeProbe`, pair i has probe row i. */
  gather(probe: Batch, build: Batch, { probeRows, buildRows, count }: Pairs, wholeProbe = false): Batch {
    const both = [
      ...this.probe.pick(probe, wholeProbe ? undefined : probeRows.subarray(0, count)),
      ...this.build.lookUp(build, buildRows.subarray(0, count)),
    ];
    return { length: count, columns: this.places.map((place) => both[place]) };
  }
}

/** A larger table is no dictionary: its rows would seldom repeat enough to repay work on them all. */
const MAX_ENTRIES = 2 ** 18;

class SideColumns {
  readonly columns: readonly Attribute[];
  private readonly positions: readonly number[];
  private readonly picker: BatchPicker;

  constructor(wanted: readonly Attribute[], side: JoinSide, owner: BufferOwner) {
    this.positions = positionsOf(wanted, side.columns).filter((position) => position >= 0);
    this.columns = this.positions.map((position) => side.columns[position]);
    this.picker = new BatchPicker(this.columns, owner);
  }

  pick(batch: Batch, rows: Int32Array | undefined): readonly Column[] {
    const own = pickColumns(batch, this.positions);
    return (rows && own.columns.length > 0 ? this.picker.pickOrNull(own, rows) : own).columns;
  }

  /** As `pick`, from a table, which stays the same from batch to batch. */
  lookUp(table: Batch, rows: Int32Array): readonly Column[] {
    if (this.positions.length === 0 || table.length > MAX_ENTRIES || anyNegative(rows, rows.length))
      return this.pick(table, rows);
    return this.picker.lookUp(pickColumns(table, this.positions), rows).columns;
  }
}
