// The joins that only ask whether a left row has a match: semi, anti, `exists` and `in`.
import type { HashJoin } from '#planner/physical/physical-plan';
import { batchesOf } from '../../columns/batch-size.js';
import type { Batch } from '../../columns/column.js';
import { grow } from '../../memory/grow.js';
import type { TaskContext } from '../task-context.js';
import type { JoinIndex } from './join-index.js';
import type { JoinSides } from './join-side.js';
import type { JoinTable } from './join-table.js';
import { Matcher } from './matcher.js';
import { NO_MATCH, NO_ROWS, type Probe, type Prober } from './prober.js';
import { Verdicts } from './verdicts.js';

/** For a table of the right side. Each left row is judged as it passes. */
export class ExistenceProber implements Prober {
  private readonly matcher: Matcher;
  private readonly verdicts: Verdicts;

  constructor(
    private readonly node: HashJoin,
    sides: JoinSides,
    task: TaskContext,
  ) {
    this.matcher = new Matcher(node, sides, task);
    this.verdicts = new Verdicts(node, sides.probe, task);
  }

  *probe(probe: Probe): Generator<Batch> {
    const { batch, table, states } = probe;
    for (const { index, found } of this.matcher.lookUps(batch, table)) {
      const { groups } = this.matcher;
      if (this.node.residual) yield* this.search(probe, index, found);
      else for (let row = 0; row < batch.length; row++) states[row] |= found & ~(groups[row] >> 31);
    }
    if (probe.isLastTable) yield this.verdicts.of(batch, states);
  }

  /** Each round tries more of a group than the last, so that a row with an early match never meets the rest. */
  private *search({ batch, table, states }: Probe, index: JoinIndex, found: number): Generator<Batch> {
    const { matcher } = this;
    const { next, ends } = matcher.candidates(batch, table, index);
    for (let quota = 2; ; quota *= 4) {
      let open = 0;
      for (let row = 0; row < batch.length; row++) {
        if (states[row] >= found) next[row] = ends[row];
        open |= ends[row] - next[row];
      }
      if (open === 0) return;
      for (const { probeRows, count } of matcher.nextPairs(batch, table, index, quota)) {
        for (let i = 0; i < count; i++) states[probeRows[i]] |= found;
        yield NO_ROWS;
      }
    }
  }
}

/** For a table of the left side. Its rows are marked as the right side passes, and judged at the end. */
export class MarkingProber implements Prober {
  private readonly matcher: Matcher;
  private readonly verdicts: Verdicts;
  private states = new Uint8Array(0);
  /** Without a residual condition a group's rows fare alike, so the groups of each index are marked instead. */
  private readonly groupStates = new Map<JoinIndex, Uint8Array>();

  constructor(
    private readonly node: HashJoin,
    sides: JoinSides,
    task: TaskContext,
  ) {
    this.matcher = new Matcher(node, sides, task);
    this.verdicts = new Verdicts(node, sides.build, task);
  }

  *probe({ batch, table }: Probe): Generator<Batch> {
    const states = this.statesOf(table);
    for (const { index, found } of this.matcher.lookUps(batch, table)) {
      if (!this.node.residual) this.markGroups(index, batch.length, found);
      else {
        for (const { buildRows, count } of this.matcher.pairs(batch, table, index)) {
          for (let i = 0; i < count; i++) states[buildRows[i]] |= found;
          table.ranges?.retire(buildRows, count);
          yield NO_ROWS;
        }
      }
    }
  }

  *finish(table: JoinTable): Generator<Batch> {
    const states = this.statesOf(table);
    for (const [index, marks] of this.groupStates) {
      const { rows, starts } = index.groups;
      for (let group = 0; group < index.groupCount; group++)
        for (let at = starts[group]; at < starts[group + 1]; at++) states[rows[at]] |= marks[group + 1];
    }
    this.groupStates.clear();
    let first = 0;
    for (const batch of batchesOf(table.rows)) {
      yield this.verdicts.of(batch, states.subarray(first));
      first += batch.length;
    }
    states.fill(NO_MATCH);
  }

  private statesOf({ rows }: JoinTable): Uint8Array {
    this.states = grow(this.states, rows.length);
    return this.states;
  }

  /** The marks lie one place up, so that a row without a group needs no branch. */
  private markGroups(index: JoinIndex, count: number, found: number): void {
    const marks = this.groupStates.get(index) ?? new Uint8Array(index.groupCount + 1);
    this.groupStates.set(index, marks);
    const { groups } = this.matcher;
    for (let row = 0; row < count; row++) marks[groups[row] + 1] |= found;
  }
}
