import type { HashJoin } from '#planner/physical/physical-plan';
import { columnsOf } from '#planner/plan/walk-expression';
import { rowsPerBatch } from '../../columns/batch-size.js';
import { BATCH_ROWS, type Batch, type Column } from '../../columns/column.js';
import { gatherValues } from '../../columns/gather.js';
import { fillNulls } from '../../columns/null-rows.js';
import { createSelector } from '../../compute/evaluator.js';
import { atLeast } from '../../memory/grow.js';
import type { HeapBuffer } from '../../memory/heap-buffer.js';
import { keyLoops } from '../../wasm/key-loops.js';
import { reportPath } from '../projection.js';
import type { TaskContext } from '../task-context.js';
import type { JoinIndex } from './join-index.js';
import type { JoinSides } from './join-side.js';
import type { JoinTable } from './join-table.js';
import { nullPatternsOf } from './member-indexes.js';
import { PairColumns, type Pairs } from './pair-columns.js';
import { type Candidates, MATCHED, MAYBE_MATCHED } from './prober.js';
import type { RangeIndex } from './range-index.js';
import { RangeSearch } from './range-search.js';

/** Finds the pairs that match, for one batch of the probe side at a time. */
export class Matcher {
  /** For each probe row, the group with its key, or -1. */
  groups: Int32Array = new Int32Array(0);
  private readonly groupBuffer: HeapBuffer;
  private readonly probeRows: Int32Array;
  private readonly buildRows: Int32Array;
  private readonly residual;
  private readonly pending: Candidates = { next: new Int32Array(0), ends: new Int32Array(0) };
  /** The probe row at which `pairs` goes on. The rows before it have met all their matches. */
  row = 0;
  private search: RangeSearch | undefined;

  constructor(
    private readonly node: HashJoin,
    private readonly sides: JoinSides,
    private readonly task: TaskContext,
  ) {
    this.groupBuffer = task.heapBuffer();
    this.probeRows = task.heapBuffer().ints(BATCH_ROWS);
    this.buildRows = task.heapBuffer().ints(BATCH_ROWS);
    const read = columnsOf(node.residual ? [node.residual] : []);
    this.residual = node.residual && {
      columns: new PairColumns(read, sides, task),
      selector: createSelector(node.residual, read, task),
    };
  }

  /** Fills `groups`. `members` are the index's further keys. */
  lookUp(probe: Batch, index: JoinIndex, members: readonly Column[] = []): void {
    const keys = this.sides.probe.keysOf(probe);
    this.groups = this.groupBuffer.ints(probe.length);
    const { groups } = this;
    index.find([...keys, ...members], probe.length, groups);
    for (const [i, key] of keys.entries()) if (!this.node.keys[i].nullSafe) fillNulls(key, probe.length, groups, -1);
  }

  /** Fills `groups` once for each index that may hold matches, and says what a match in that one shows. */
  *lookUps(probe: Batch, table: JoinTable): Generator<{ index: JoinIndex; found: number }> {
    if (!table.members) {
      this.lookUp(probe, table.index);
      return yield { index: table.index, found: MATCHED };
    }
    const members = this.sides.probe.membersOf(probe);
    for (const own of nullPatternsOf(members)) {
      for (const [pattern, other] of table.members.patterns.entries()) {
        const compared = [...members.keys()].filter((member) => !own.nulls[member] && !other.nulls[member]);
        const index = table.members.indexOf(pattern, compared);
        const further = compared.map((member) => members[member]);
        this.lookUp(probe, index, further);
        for (let row = 0, next = 0; row < probe.length; row++) {
          if (own.rows[next] === row) next++;
          else this.groups[row] = -1;
        }
        yield { index, found: compared.length === members.length ? MATCHED : MAYBE_MATCHED };
      }
    }
  }

  /**
   * The matches of each probe row in its group, in order, in borrowed pieces. A piece may be empty, so that a long
   * search without a match still gives the task its chances to stop.
   */
  *pairs(probe: Batch, table: JoinTable, index: JoinIndex): Generator<Pairs> {
    const build = table.rows;
    if (!index.isUnique) {
      this.candidates(probe, table, index);
      return yield* this.nextPairs(probe, table, index, build.length);
    }
    // No probe row is repeated, and one build row becomes constants.
    const limit = build.length === 1 ? BATCH_ROWS : rowsPerBatch(build);
    for (this.row = 0; this.row < probe.length; )
      yield this.passing(probe, build, this.fillUnique(probe.length, index, limit));
  }

  /** Sets up what `nextPairs` works through. Whoever has no more use for a row may move it to its end. */
  candidates(probe: Batch, { ranges }: JoinTable, index: JoinIndex): Candidates {
    const { length } = probe;
    const { groups, pending } = this;
    pending.next = atLeast(pending.next, length);
    pending.ends = atLeast(pending.ends, length);
    const { next, ends } = pending;
    const { starts } = index.groups;
    for (let row = 0; row < length; row++) {
      // Both are `starts[0]` for a row without a group.
      next[row] = starts[groups[row] & ~(groups[row] >> 31)];
      ends[row] = starts[groups[row] + 1];
    }
    if (ranges) {
      this.search ??= new RangeSearch(this.sides.probe, this.task);
      this.search.narrow(probe, ranges, pending);
    }
    return pending;
  }

  /** As `pairs`, among about the next `quota` of each row's `candidates`. */
  *nextPairs(probe: Batch, { rows: build, ranges }: JoinTable, index: JoinIndex, quota: number): Generator<Pairs> {
    const limit = rowsPerBatch(probe, build);
    if (ranges && this.search) {
      for (const count of this.fillFromRanges(probe.length, ranges, this.search, limit, quota))
        yield this.passing(probe, build, count);
      return;
    }
    for (this.row = 0; this.row < probe.length; )
      yield this.passing(probe, build, this.fill(probe.length, index, limit, Math.min(quota, build.length)));
  }

  private fillUnique(length: number, index: JoinIndex, limit: number): number {
    const { groups, probeRows, buildRows } = this;
    const end = Math.min(length, this.row + limit);
    const count = keyLoops().selectFound(groups.byteOffset, this.row, end, probeRows.byteOffset, buildRows.byteOffset);
    if (!index.isIdentity) gatherValues(index.rowOfGroup, 1, buildRows, count, buildRows, 0);
    this.row = end;
    return count;
  }

  private fill(length: number, index: JoinIndex, limit: number, quota: number): number {
    const { probeRows, buildRows } = this;
    const { next, ends } = this.pending;
    const { rows } = index.groups;
    let { row } = this;
    let count = 0;
    for (; row < length; row++) {
      let at = next[row];
      const end = ends[row];
      const full = Math.min(limit, count + quota);
      for (; at < end && count < full; at++) {
        probeRows[count] = row;
        buildRows[count++] = rows[at];
      }
      next[row] = at;
      if (at < end && count === limit) break;
    }
    this.row = row;
    return count;
  }

  private *fillFromRanges(length: number, ranges: RangeIndex, search: RangeSearch, limit: number, quota: number) {
    const { probeRows, buildRows } = this;
    let count = 0;
    for (this.row = 0; this.row < length; this.row++) {
      const size = search.take(this.row, ranges, this.pending, quota);
      for (let i = 0; i < size; i++) {
        probeRows[count] = this.row;
        buildRows[count++] = search.found[i];
        if (count < limit) continue;
        yield count;
        count = 0;
      }
    }
    yield count;
  }

  private passing(probe: Batch, build: Batch, count: number): Pairs {
    const { probeRows, buildRows } = this;
    const pairs = { probeRows, buildRows, count };
    if (!this.residual || count === 0) return pairs;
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
