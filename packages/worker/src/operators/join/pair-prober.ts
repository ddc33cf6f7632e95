import { PartwiseError } from '#planner/errors';
import type { HashJoin } from '#planner/physical/physical-plan';
import { BatchBuilder } from '../../columns/batch-builder.js';
import { rowsPerBatch } from '../../columns/batch-size.js';
import { BATCH_ROWS, type Batch } from '../../columns/column.js';
import { atLeast, grow } from '../../memory/grow.js';
import type { TaskContext } from '../task-context.js';
import type { JoinSides } from './join-side.js';
import type { JoinTable } from './join-table.js';
import { Matcher } from './matcher.js';
import { PairColumns, type Pairs } from './pair-columns.js';
import { MATCHED, NO_MATCH, type Probe, type Prober } from './prober.js';

/** The joins that give pairs of rows: inner, outer, and the `single` join of a scalar subquery. */
export class PairProber implements Prober {
  private readonly matcher: Matcher;
  private readonly output: PairColumns;
  private probeRows = new Int32Array(BATCH_ROWS);
  private buildRows = new Int32Array(BATCH_ROWS);
  /** For each row of the table, when the build side is outer. */
  private buildStates = new Uint8Array(0);
  /** The probe rows before this one have been given, if they have no match. */
  private settledRows = 0;

  constructor(
    private readonly node: HashJoin,
    private readonly sides: JoinSides,
    task: TaskContext,
  ) {
    this.matcher = new Matcher(node, sides, task);
    this.output = new PairColumns(node.output, sides, task);
  }

  *probe(probe: Probe): Generator<Batch> {
    const { batch, table } = probe;
    const { matcher, sides, output } = this;
    const matchesOnce = table.index.isUnique || (this.node.type === 'single' && sides.probe.keepsUnmatched);
    this.settledRows = 0;
    matcher.lookUp(batch, table.index);
    for (const matches of matcher.pairs(batch, table, table.index)) {
      if (sides.build.keepsUnmatched) this.noteBuildRows(matches, table);
      const pairs = sides.probe.keepsUnmatched ? this.withUnmatchedRows(matches, probe) : matches;
      yield output.gather(batch, table.rows, pairs, matchesOnce && pairs.count === batch.length);
    }
  }

  *finish({ rows }: JoinTable): Generator<Batch> {
    if (!this.sides.build.keepsUnmatched) return;
    this.buildStates = grow(this.buildStates, rows.length);
    const { probeRows, buildRows, buildStates } = this;
    const noProbeRows = new BatchBuilder(this.sides.probe.fields).view();
    const limit = rowsPerBatch(rows);
    probeRows.fill(-1);
    for (let row = 0; row < rows.length; ) {
      let count = 0;
      for (; row < rows.length && count < limit; row++) if (buildStates[row] === NO_MATCH) buildRows[count++] = row;
      yield this.output.gather(noProbeRows, rows, { probeRows, buildRows, count });
    }
    buildStates.fill(NO_MATCH);
  }

  /** Puts the probe rows that are now sure to have no match in their places, so that the probe side keeps its order. */
  private withUnmatchedRows(matches: Pairs, { batch, states, isLastTable }: Probe): Pairs {
    this.probeRows = atLeast(this.probeRows, BATCH_ROWS + batch.length);
    this.buildRows = atLeast(this.buildRows, BATCH_ROWS + batch.length);
    const { probeRows, buildRows } = this;
    const isSingle = this.node.type === 'single';
    let settled = isLastTable ? this.settledRows : batch.length;
    let count = 0;
    for (let i = 0; ; i++) {
      const row = i < matches.count ? matches.probeRows[i] : this.matcher.row;
      for (; settled < row; settled++) {
        if (states[settled] !== NO_MATCH) continue;
        probeRows[count] = settled;
        buildRows[count++] = -1;
      }
      if (i === matches.count) break;
      if (isSingle && states[row] === MATCHED) throw tooManyRows();
      states[row] = MATCHED;
      probeRows[count] = row;
      buildRows[count++] = matches.buildRows[i];
    }
    this.settledRows = settled;
    return { probeRows, buildRows, count };
  }

  private noteBuildRows({ buildRows, count }: Pairs, table: JoinTable): void {
    this.buildStates = grow(this.buildStates, table.rows.length);
    const { buildStates } = this;
    const isSingle = this.node.type === 'single';
    for (let i = 0; i < count; i++) {
      if (isSingle && buildStates[buildRows[i]] === MATCHED) throw tooManyRows();
      buildStates[buildRows[i]] = MATCHED;
    }
  }
}

const tooManyRows = () =>
  new PartwiseError('SCALAR_SUBQUERY_TOO_MANY_ROWS', 'A subquery that is used as a value gave more than one row.');
