import type { HashJoin } from '#planner/physical/physical-plan';
import { isBroadcast } from '#planner/physical/task-inputs';
import { batchesOf, withinBytes } from '../../columns/batch-size.js';
import { BATCH_ROWS, type Batch, type Batches } from '../../columns/column.js';
import { PartitionedFile } from '../../exchange/partitioned-file.js';
import { SpillFile } from '../../exchange/spill-file.js';
import { hashesToParts, hashRows } from '../../keys/hash-rows.js';
import { atLeast } from '../../memory/grow.js';
import { paced } from '../paced.js';
import type { TaskContext } from '../task-context.js';
import { ExistenceProber, MarkingProber } from './existence-prober.js';
import { givesPairs, JoinSide, type JoinSides, type OpenInput } from './join-side.js';
import { JoinTable } from './join-table.js';
import { keyFiltersOf } from './key-filters.js';
import { lossyJoin } from './lossy-join.js';
import { PairProber } from './pair-prober.js';
import { NO_MATCH, NO_ROWS, type Prober } from './prober.js';

/** Starts reading the probe side, given the table if it holds the whole build side. */
type OpenProbe = (whole?: JoinTable) => Batches;

/** Into how many parts a build side that does not fit in memory is cut at a time. */
const SPILL_PARTS = 16;

export async function* hashJoin(node: HashJoin, open: OpenInput, task: TaskContext): Batches {
  if (node.isLossy) return yield* lossyJoin(node, open, task);
  const probeSide = node.build === 'left' ? 'right' : 'left';
  const sides = { build: new JoinSide(node, node.build), probe: new JoinSide(node, probeSide) };
  const buildInput = node[node.build];
  const openBuild = (reader: TaskContext) =>
    withinBytes(sides.build.prepare(open(buildInput, reader), reader), 2 * task.memory.batchBytes);
  const openProbe: OpenProbe = (whole) =>
    sides.probe.prepare(open(node[probeSide], task, whole && keyFiltersOf(node, whole, task)), task);
  const join = new Join(node, sides, task);
  const shared = isBroadcast(buildInput)
    ? await task.shared(`join table ${buildInput.stageId} ${buildInput.output.map(({ id }) => id)}`, (owner) =>
        wholeTable(openBuild(owner), sides.build, owner),
      )
    : undefined;
  if (shared) return yield* join.probeWhole(shared, openProbe(shared));
  const table = new JoinTable(sides.build, task);
  yield* join.run(table, openBuild(task), openProbe, node.keys.length > 0 ? 1 : undefined);
  table.release();
}

/** A table of all the rows, unless they do not fit. */
async function wholeTable(rows: Batches, side: JoinSide, owner: TaskContext): Promise<JoinTable | undefined> {
  const table = new JoinTable(side, owner);
  const input = rows[Symbol.asyncIterator]();
  if (await table.load(input)) {
    table.buildIndex();
    return table;
  }
  await input.return?.();
  table.release();
  return undefined;
}

/** Brings every probe row together with every build row of the same key, however large the sides are. */
class Join {
  private readonly prober: Prober;
  private states = new Uint8Array(0);

  constructor(
    node: HashJoin,
    private readonly sides: JoinSides,
    private readonly task: TaskContext,
  ) {
    const Kind = givesPairs(node) ? PairProber : node.build === 'left' ? MarkingProber : ExistenceProber;
    this.prober = new Kind(node, sides, task);
  }

  /** `level` chooses the hash by which the sides may be cut. Without one, cutting them would not help. */
  async *run(table: JoinTable, build: Batches, openProbe: OpenProbe, level: number | undefined): Batches {
    const input = build[Symbol.asyncIterator]();
    if (await table.load(input)) {
      table.buildIndex();
      yield* this.probeWhole(table, openProbe(table));
    } else if (level === undefined) yield* this.runInBlocks(table, input, openProbe());
    else yield* this.runInParts(table, { [Symbol.asyncIterator]: () => input }, openProbe(), level);
  }

  /** For a table that holds the whole build side. */
  async *probeWhole(table: JoinTable, probe: Batches): Batches {
    if (!this.sides.probe.keepsUnmatched && table.rows.length === 0) return;
    for await (const whole of probe) {
      // A batch whose pairs fit one batch of the output may lend it its columns.
      for (const batch of whole.length > BATCH_ROWS ? batchesOf(whole) : [whole]) {
        this.states = atLeast(this.states, batch.length);
        yield* this.prober.probe({ batch, table, states: this.states.fill(NO_MATCH), isLastTable: true });
      }
    }
    yield* this.prober.finish?.(table) ?? [];
  }

  /** A grace hash join: both sides go to disk in parts that share no key, which are joined one after another. */
  private async *runInParts(table: JoinTable, rest: Batches, probe: Batches, level: number): Batches {
    const buildParts = await this.cut(this.sides.build, [batchesOf(table.rows), rest], level);
    const probeParts = await this.cut(this.sides.probe, [probe], level);
    for (let part = 0; part < SPILL_PARTS; part++) {
      // A part with most of the rows has them for the sake of one key, which no hash can cut.
      const bytes = buildParts.parts[part].reduce((sum, { size }) => sum + size, 0);
      const next = 2 * bytes < buildParts.file.size ? level + 1 : undefined;
      yield* this.run(
        table,
        paced(buildParts.read(part), this.task),
        () => paced(probeParts.read(part), this.task),
        next,
      );
    }
    buildParts.remove();
    probeParts.remove();
  }

  private async cut(
    side: JoinSide,
    inputs: readonly (Batches | Iterable<Batch>)[],
    level: number,
  ): Promise<PartitionedFile> {
    const file = new PartitionedFile(side.fields, SPILL_PARTS, this.task);
    let targets = new Int32Array(0);
    for (const input of inputs) {
      for await (const batch of input) {
        targets = atLeast(targets, batch.length);
        hashRows(side.keysOf(batch), batch.length, targets);
        hashesToParts(targets, batch.length, SPILL_PARTS, level);
        file.add(batch, targets);
      }
    }
    file.flush();
    return file;
  }

  /** The last resort: the probe side goes to disk, and passes each table full of build rows in turn. */
  private async *runInBlocks(table: JoinTable, rest: AsyncIterator<Batch>, probe: Batches): Batches {
    const file = new SpillFile(this.sides.probe.fields, this.task);
    const states: Uint8Array[] = [];
    for await (const batch of probe) {
      file.write(batch);
      states.push(new Uint8Array(batch.length));
    }
    for (let isLastTable = false; ; isLastTable = await table.load(rest)) {
      table.buildIndex();
      let index = 0;
      for (const batch of file.read()) {
        yield* this.prober.probe({ batch, table, states: states[index++], isLastTable });
        yield NO_ROWS;
      }
      yield* this.prober.finish?.(table) ?? [];
      if (isLastTable) break;
    }
    file.remove();
  }
}
