import type { Attribute } from '#planner/plan/expression';
import { createBuilder } from '../../columns/builder.js';
import type { Batch, Column } from '../../columns/column.js';
import { positionsOf } from '../projection.js';
import type { JoinSides } from './join-side.js';

/** Row i joins the probe side's row `probeRows[i]` to the build side's `buildRows[i]`. -1 stands for NULLs. */
export interface Pairs {
  readonly probeRows: Int32Array;
  readonly buildRows: Int32Array;
  readonly count: number;
}

/** Gathers chosen columns of both sides for pairs of rows. */
export class PairColumns {
  private readonly builders;
  private readonly inProbe: readonly number[];
  private readonly inBuild: readonly number[];

  constructor(columns: readonly Attribute[], { probe, build }: JoinSides) {
    this.builders = columns.map(({ type }) => createBuilder(type));
    this.inProbe = positionsOf(columns, probe.columns);
    this.inBuild = positionsOf(columns, build.columns);
  }

  /** Borrowed until the next call. With `wholeProbe`, pair i has probe row i, and those columns are not copied. */
  gather(probe: Batch, build: Batch, { probeRows, buildRows, count }: Pairs, wholeProbe = false): Batch {
    const columns = this.builders.map((builder, i): Column => {
      const position = this.inProbe[i];
      if (position >= 0 && wholeProbe) return probe.columns[position];
      builder.reset();
      if (position >= 0) builder.appendRows(probe.columns[position], probeRows, count);
      else builder.appendRows(build.columns[this.inBuild[i]], buildRows, count);
      return builder.view();
    });
    return { length: count, columns };
  }
}
