import type { HashJoin } from '#planner/physical/physical-plan';
import { BOOLEAN } from '#planner/types/data-type';
import { BatchBuilder } from '../../columns/batch-builder.js';
import type { Batch, Column } from '../../columns/column.js';
import { FixedBuilder } from '../../columns/flat-builders.js';
import { atLeast } from '../../memory/grow.js';
import { pickColumns, positionsOf } from '../projection.js';
import type { TaskContext } from '../task-context.js';
import type { JoinIndex } from './join-index.js';
import type { JoinSides } from './join-side.js';
import { Matcher } from './matcher.js';
import { type MemberIndexes, nullPatternsOf } from './member-indexes.js';
import { MATCHED, MAYBE_MATCHED, NO_MATCH, NO_ROWS, type Probe, type Prober } from './prober.js';

/** The joins that only ask whether a row has a match: semi, anti, `exists` and `in`. */
export class ExistenceProber implements Prober {
  private readonly matcher: Matcher;
  /** Where each output column is in a probe batch. The mark is not there. */
  private readonly positions: readonly number[];
  private readonly kept: BatchBuilder;
  private readonly mark = new FixedBuilder(BOOLEAN, Uint8Array, 1);
  private rows = new Int32Array(0);

  constructor(
    private readonly node: HashJoin,
    private readonly sides: JoinSides,
    task: TaskContext,
  ) {
    this.matcher = new Matcher(node, sides, task);
    this.positions = positionsOf(node.output, sides.probe.columns);
    this.kept = new BatchBuilder(node.output);
  }

  *probe(probe: Probe): Generator<Batch> {
    const { batch, table, states } = probe;
    if (table.members) yield* this.searchMembers(probe, table.members);
    else {
      this.matcher.lookUp(batch, table.index);
      yield* this.search(probe, table.index, MATCHED);
    }
    if (!probe.isLastTable) return;
    const { type } = this.node;
    yield type === 'semi' || type === 'anti'
      ? this.rowsIn(type === 'semi' ? MATCHED : NO_MATCH, probe)
      : this.marked(batch, states);
  }

  private *searchMembers(probe: Probe, indexes: MemberIndexes): Generator<Batch> {
    const { batch } = probe;
    const members = this.sides.probe.membersOf(batch);
    for (const own of nullPatternsOf(members)) {
      for (const [pattern, other] of indexes.patterns.entries()) {
        const compared = [...members.keys()].filter((member) => !own.nulls[member] && !other.nulls[member]);
        const index = indexes.indexOf(pattern, compared);
        this.matcher.lookUp(
          batch,
          index,
          compared.map((member) => members[member]),
        );
        const { groups } = this.matcher;
        for (let row = 0, next = 0; row < batch.length; row++) {
          if (own.rows[next] === row) next++;
          else groups[row] = -1;
        }
        yield* this.search(probe, index, compared.length === members.length ? MATCHED : MAYBE_MATCHED);
      }
    }
  }

  /** Raises to `found` the state of each row that has a match in the group which the matcher has looked up. */
  private *search({ batch, table, states }: Probe, index: JoinIndex, found: number): Generator<Batch> {
    const { groups } = this.matcher;
    if (!this.node.residual) {
      for (let row = 0; row < batch.length; row++) if (groups[row] >= 0 && states[row] < found) states[row] = found;
      return;
    }
    // Each round tries more of a group than the last, so that a row with an early match never meets the rest.
    const { starts } = index.groups;
    for (let from = 0, to = 2; ; from = to, to *= 4) {
      let open = 0;
      for (let row = 0; row < batch.length; row++) {
        const group = groups[row];
        if (group >= 0 && states[row] < found && starts[group + 1] - starts[group] > from) open++;
        else groups[row] = -1;
      }
      if (open === 0) return;
      for (const { probeRows, count } of this.matcher.pairs(batch, table.rows, index, from, to)) {
        for (let i = 0; i < count; i++) states[probeRows[i]] = found;
        yield NO_ROWS;
      }
    }
  }

  private rowsIn(state: number, { batch, states }: Probe): Batch {
    this.rows = atLeast(this.rows, batch.length);
    const { rows, kept } = this;
    let count = 0;
    for (let row = 0; row < batch.length; row++) if (states[row] === state) rows[count++] = row;
    const output = pickColumns(batch, this.positions);
    if (count === batch.length) return output;
    kept.reset();
    kept.appendRows(output, rows, count);
    return kept.view();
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
