import type { HashJoin } from '#planner/physical/physical-plan';
import { columnsOf } from '#planner/plan/walk-expression';
import { rowsPerBatch } from '../../columns/batch-size.js';
import { BATCH_ROWS, type Batch, type Column, isValid } from '../../columns/column.js';
import { anyNegative } from '../../columns/gather.js';
import { createSelector } from '../../compute/evaluator.js';
import { atLeast } from '../../memory/grow.js';
import { reportPath } from '../projection.js';
import type { TaskContext } from '../task-context.js';
import type { JoinIndex } from './join-index.js';
import type { JoinSides } from './join-side.js';
import { PairColumns, type Pairs } from './pair-columns.js';

const ROWS_IN_ORDER = new Int32Array(BATCH_ROWS).map((_, row) => row);

/** Finds the pairs that match, for one batch of the probe side at a time. */
export class Matcher {
  /** For each probe row, the group with its key, or -1. Whoever has no more use for a row may set it to -1. */
  groups = new Int32Array(0);
  private readonly probeRows = new Int32Array(BATCH_ROWS);
  private readonly buildRows = new Int32Array(BATCH_ROWS);
  private readonly residual;
  /** Where `fill` goes on: a probe row, and a place in its group. The rows before it have met all their matches. */
  row = 0;
  private offset = 0;

  constructor(
    private readonly node: HashJoin,
    private readonly sides: JoinSides,
    private readonly task: TaskContext,
  ) {
    const read = columnsOf(node.residual ? [node.residual] : []);
    this.residual = node.residual && {
      columns: new PairColumns(read, sides),
      selector: createSelector(node.residual, read, task),
    };
  }

  /** Fills `groups`. `members` are the index's further keys. */
  lookUp(probe: Batch, index: JoinIndex, members: readonly Column[] = []): void {
    const keys = this.sides.probe.keysOf(probe);
    this.groups = atLeast(this.groups, probe.length);
    const { groups } = this;
    index.find([...keys, ...members], probe.length, groups);
    for (const [i, key] of keys.entries()) {
      if (key.validity === null || this.node.keys[i].nullSafe) continue;
      for (let row = 0; row < probe.length; row++) if (!isValid(key, row)) groups[row] = -1;
    }
  }

  /**
   * The matches of each probe row among the rows `from .. to` of its group, in order, in borrowed pieces. A piece may
   * be empty, so that a long search without a match still gives the task its chances to stop.
   */
  *pairs(probe: Batch, build: Batch, index: JoinIndex, from = 0, to = build.length): Generator<Pairs> {
    const { probeRows, buildRows } = this;
    const limit = rowsPerBatch(probe, build);
    this.row = 0;
    this.offset = from;
    while (this.row < probe.length) {
      const count =
        index.isUnique && from === 0
          ? this.fillUnique(probe.length, index, limit)
          : this.fill(probe.length, index, limit, from, to);
      yield this.passing(probe, build, { probeRows, buildRows, count });
    }
  }

  private fillUnique(length: number, index: JoinIndex, limit: number): number {
    const { groups, probeRows, buildRows } = this;
    const end = Math.min(length, this.row + limit);
    let count = 0;
    if (this.row === 0 && !anyNegative(groups, end)) {
      probeRows.set(ROWS_IN_ORDER.subarray(0, end));
      buildRows.set(groups.subarray(0, end));
      count = end;
    } else {
      // Without a branch, which a join that filters would often mispredict.
      for (let row = this.row; row < end; row++) {
        probeRows[count] = row;
        buildRows[count] = groups[row];
        count += ~groups[row] >>> 31;
      }
    }
    const { rows } = index.groups;
    if (!index.isIdentity) for (let i = 0; i < count; i++) buildRows[i] = rows[buildRows[i]];
    this.row = end;
    return count;
  }

  private fill(length: number, index: JoinIndex, limit: number, from: number, to: number): number {
    const { groups, probeRows, buildRows } = this;
    const { rows, starts } = index.groups;
    let { row, offset } = this;
    let count = 0;
    for (; row < length; row++, offset = from) {
      const group = groups[row];
      if (group < 0) continue;
      const start = starts[group];
      const size = Math.min(starts[group + 1] - start, to);
      for (; offset < size && count < limit; offset++) {
        probeRows[count] = row;
        buildRows[count++] = rows[start + offset];
      }
      if (offset < size) break;
    }
    this.row = row;
    this.offset = offset;
    return count;
  }

  private passing(probe: Batch, build: Batch, pairs: Pairs): Pairs {
    if (!this.residual || pairs.count === 0) return pairs;
    const { probeRows, buildRows } = pairs;
    const { columns, selector } = this.residual;
    const passed = selector.select(columns.gather(probe, build, pairs));
    reportPath(this.node, this.task, selector);
    for (let i = 0; i < passed.length; i++) {
      probeRows[i] = probeRows[passed[i]];
      buildRows[i] = buildRows[passed[i]];
    }
    return { probeRows, buildRows, count: passed.length };
  }
}
