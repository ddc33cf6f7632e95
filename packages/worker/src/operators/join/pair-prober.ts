import { PartwiseError } from '#planner/errors';
import type { HashJoin } from '#planner/physical/physical-plan';
import { BatchBuilder } from '../../columns/batch-builder.js';
import { BATCH_ROWS, type Batch } from '../../columns/column.js';
import { atLeast, grow } from '../../memory/grow.js';
import type { TaskContext } from '../../task/task-context.js';
import { rowsPerBatch } from '../batch-size.js';
import type { JoinSides } from './join-side.js';
import type { JoinTable } from './join-table.js';
import { Matcher } from './matcher.js';
import { PairColumns, type Pairs } from './pair-columns.js';
import { MATCHED, NO_MATCH, NO_ROWS, type Probe, type Prober } from './prober.js';

/** The joins that give pairs of rows: inner, outer, and the `single` join of a scalar subquery. */
export class PairProber implements Prober {
  private readonly matcher: Matcher;
  private readonly output: PairColumns;
  private probeRows = new Int32Array(BATCH_ROWS);
  private buildRows = new Int32Array(BATCH_ROWS);
  /** For each row of the table, when the build side is outer. */
  private buildStates = new Uint8Array(0);

  constructor(
    private readonly node: HashJoin,
    private readonly sides: JoinSides,
    task: TaskContext,
  ) {
    this.matcher = new Matcher(node, sides, task);
    this.output = new PairColumns(node.output, sides);
  }

  *probe(probe: Probe): Generator<Batch> {
    const { batch, table, states } = probe;
    const { matcher, sides, output } = this;
    // Where a row has one match at most, rows without any can keep their places among the others.
    const inPlace = this.node.type === 'single' || (sides.probe.isOuter && table.index.isUnique);
    this.probeRows = atLeast(this.probeRows, batch.length);
    this.buildRows = atLeast(this.buildRows, batch.length);
    if (sides.probe.isOuter) this.buildRows.fill(-1, 0, batch.length);
    matcher.lookUp(batch, table.index);
    for (const pairs of matcher.pairs(batch, table.rows, table.index)) {
      if (sides.probe.isOuter) this.noteProbeRows(pairs, states, inPlace);
      if (sides.build.isOuter) this.noteBuildRows(pairs, table);
      yield inPlace
        ? NO_ROWS
        : output.gather(batch, table.rows, pairs, table.index.isUnique && pairs.count === batch.length);
    }
    if (sides.probe.isOuter) yield* this.remainingProbeRows(probe);
  }

  *finish({ rows }: JoinTable): Generator<Batch> {
    if (!this.sides.build.isOuter) return;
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

  private noteProbeRows({ probeRows, buildRows, count }: Pairs, states: Uint8Array, inPlace: boolean): void {
    const isSingle = this.node.type === 'single';
    for (let i = 0; i < count; i++) {
      const row = probeRows[i];
      if (isSingle && states[row] === MATCHED) {
        throw new PartwiseError(
          'SCALAR_SUBQUERY_TOO_MANY_ROWS',
          'A subquery that is used as a value gave more than one row.',
        );
      }
      states[row] = MATCHED;
      if (inPlace) this.buildRows[row] = buildRows[i];
    }
  }

  private noteBuildRows({ buildRows, count }: Pairs, table: JoinTable): void {
    this.buildStates = grow(this.buildStates, table.rows.length);
    for (let i = 0; i < count; i++) this.buildStates[buildRows[i]] = MATCHED;
  }

  /** The matches that were noted in place, and the rows that are now sure to have none. */
  private *remainingProbeRows({ batch, table, states, isLastTable }: Probe): Generator<Batch> {
    const { probeRows, buildRows } = this;
    const limit = rowsPerBatch(table.rows);
    for (let row = 0; row < batch.length; ) {
      let count = 0;
      for (; row < batch.length && count < limit; row++) {
        if (buildRows[row] < 0 && !(isLastTable && states[row] === NO_MATCH)) continue;
        probeRows[count] = row;
        buildRows[count++] = buildRows[row];
      }
      yield this.output.gather(batch, table.rows, { probeRows, buildRows, count }, count === batch.length);
    }
  }
}
