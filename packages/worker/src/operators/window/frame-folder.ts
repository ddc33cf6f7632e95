// Aggregates many overlapping frames in n log n time, with nothing but the accumulators of GROUP BY.
//
// Frames only move forward, so a run of them has a core that all contain: from the last one's start to the first one's
// end. Halving the run widens each half's core, whose state is the rows gained on the left, then the run's state, then
// the rows gained on the right. A run of one frame is its own core. Rows always count in their order, and a running
// total is added up exactly as a plain loop would. Sums and counts of frames that only grow skip the halving, and
// so do exact ones of any frames.
import { stateTypeOf } from '#planner/functions/aggregate-state';
import type { Call } from '#planner/plan/expression';
import { containsType } from '#planner/types/data-type';
import { type Builder, createBuilder } from '../../columns/builder.js';
import { BATCH_ROWS, batchByteSize, byteSize, type Column } from '../../columns/column.js';
import type { Accumulator } from '../../compute/kernels/aggregate/accumulator.js';
import { createAccumulator } from '../../compute/kernels/aggregate/index.js';
import { Ledger } from '../../compute/kernels/aggregate/ledger.js';
import type { TaskContext } from '../task-context.js';
import { newSpans, type Spans } from './segment.js';
import type { Tape } from './tape.js';

/** The cores of neighbouring runs of frames, and the state of each that is at least `MIN_CORE` wide. */
interface Cores extends Spans {
  readonly states: Column;
}

export type Emit = (results: Column) => void;

/** Adding up fewer rows again is cheaper than handing on their state. */
const MIN_CORE = 8;
/** Up to this many frames are halved side by side, each level of halves in one go. */
const MAX_FRAMES_AT_ONCE = 4096;

export class FrameFolder {
  private readonly accumulator: Accumulator;
  private readonly stateGrowsWithRows: boolean;
  private readonly maxStateBytes: number;
  private readonly inherited: Builder;
  private readonly run = newSpans(MAX_FRAMES_AT_ONCE);
  /** A level's cores are read while the next one's are written. */
  private readonly levels = [newSpans(MAX_FRAMES_AT_ONCE), newSpans(MAX_FRAMES_AT_ONCE)];
  private readonly gainedLeft = new Int32Array(MAX_FRAMES_AT_ONCE);
  private readonly gainedRight = new Int32Array(MAX_FRAMES_AT_ONCE);
  private readonly rows = new Int32Array(BATCH_ROWS);
  private readonly groups = new Int32Array(BATCH_ROWS);
  private readonly parents = new Int32Array(MAX_FRAMES_AT_ONCE);
  private readonly continues = new Uint8Array(MAX_FRAMES_AT_ONCE);
  /** The rows that a running total may gain at once. Doubles would round differently if added up among themselves. */
  private readonly maxStep: number;

  constructor(
    call: Call,
    private readonly args: Tape,
    private readonly frames: Tape,
    private readonly task: TaskContext,
  ) {
    this.accumulator = createAccumulator(call, new Ledger(task));
    this.inherited = createBuilder(stateTypeOf(call));
    this.stateGrowsWithRows = containsType(stateTypeOf(call), ({ kind }) => kind === 'array');
    this.maxStep = call.type.kind === 'double' ? 1 : Infinity;
    this.maxStateBytes = Math.min(8 * 2 ** 20, task.memory.limit / 8);
  }

  /** Emits the result of every frame, in order. */
  fold(emit: Emit): Promise<void> {
    return this.foldRun(0, this.frames.length, undefined, emit);
  }

  private async foldRun(first: number, end: number, parent: Cores | undefined, emit: Emit): Promise<void> {
    const count = end - first;
    if (count <= MAX_FRAMES_AT_ONCE) {
      this.frames.copyInts(first, end, this.run.starts, this.run.ends);
      if (count === 1 || this.stateBytes(count, parent) <= this.maxStateBytes)
        return this.isRunning(count) ? this.foldRunning(count, parent, emit) : this.foldLevels(count, parent, emit);
    }
    const span = newSpans(1);
    this.frames.copyInts(end - 1, end, span.starts);
    this.frames.copyInts(first, first + 1, undefined, span.ends);
    let core: Cores | undefined;
    if (span.ends[0] - span.starts[0] >= MIN_CORE) {
      await this.widen(parent, span, 1, MIN_CORE);
      const states = createBuilder(this.inherited.type);
      states.appendRange(this.accumulator.states(0, 1), 0, 1);
      core = { ...span, states: states.view() };
    }
    const middle = first + (count >>> 1);
    await this.foldRun(first, middle, core, emit);
    await this.foldRun(middle, end, core, emit);
  }

  /** About what the states of all the frames in `run` would take together. */
  private stateBytes(count: number, parent: Cores | undefined): number {
    const inheritedBytes = parent ? count * byteSize(parent.states) : 0;
    if (!this.stateGrowsWithRows) return inheritedBytes;
    let rows = parent ? -count * (parent.ends[0] - parent.starts[0]) : 0;
    for (let i = 0; i < count; i++) rows += this.run.ends[i] - this.run.starts[i];
    const sample = this.args.pageAt(this.run.starts[0]).rows;
    return inheritedBytes + rows * (8 + batchByteSize(sample) / sample.length);
  }

  /** Whether the accumulator can get each frame of `run` from the one before it, unless they share no row. */
  private isRunning(count: number): boolean {
    if (!this.accumulator.addPrevious) return false;
    if (this.accumulator.negate) return true;
    const { starts, ends } = this.run;
    for (let i = 1; i < count; i++) {
      const canFollow = starts[i] === starts[i - 1] ? ends[i] - ends[i - 1] <= this.maxStep : starts[i] >= ends[i - 1];
      if (!canFollow) return false;
    }
    return true;
  }

  private async foldRunning(count: number, root: Cores | undefined, emit: Emit): Promise<void> {
    const { run, accumulator, continues, gainedRight, gainedLeft: lostFrom } = this;
    await this.widen(root, run, 1, 0);
    gainedRight[0] = run.ends[0];
    lostFrom[0] = run.starts[0];
    let loses = false;
    for (let i = 1; i < count; i++) {
      continues[i] = Number(run.starts[i] < run.ends[i - 1]);
      gainedRight[i] = continues[i] ? run.ends[i - 1] : run.starts[i];
      lostFrom[i] = run.starts[i - continues[i]];
      loses ||= lostFrom[i] < run.starts[i];
    }
    accumulator.resize(count);
    if (loses) {
      await this.addRows(lostFrom, run.starts, count);
      accumulator.negate?.(1);
    }
    await this.addRows(gainedRight, run.ends, count);
    accumulator.addPrevious?.(continues);
    emit(accumulator.results(0, count));
  }

  private async foldLevels(count: number, root: Cores | undefined, emit: Emit): Promise<void> {
    const { run, accumulator } = this;
    let parents = root;
    for (let level = 32 - Math.clz32(count - 1); level > 0; level--) {
      const cores = this.levels[level & 1];
      const coreCount = ((count - 1) >> level) + 1;
      let hasState = false;
      for (let i = 0; i < coreCount; i++) {
        cores.starts[i] = run.starts[Math.min(count, (i + 1) << level) - 1];
        cores.ends[i] = run.ends[i << level];
        hasState ||= cores.ends[i] - cores.starts[i] >= MIN_CORE;
      }
      if (!hasState) continue;
      await this.widen(parents, cores, coreCount, MIN_CORE);
      parents = { ...cores, states: accumulator.states(0, coreCount) };
    }
    await this.widen(parents, run, count, 0);
    emit(accumulator.results(0, count));
  }

  /** Makes group i of the accumulator hold core i, whose parent is core `i / 2`, unless it is narrower than `least`. */
  private async widen(
    parents: Cores | undefined,
    { starts, ends }: Spans,
    count: number,
    least: number,
  ): Promise<void> {
    const { accumulator, inherited, gainedLeft, gainedRight } = this;
    for (let i = 0; i < count; i++) {
      const inherits = parents !== undefined && parents.ends[i >> 1] - parents.starts[i >> 1] >= MIN_CORE;
      this.parents[i] = inherits ? i >> 1 : -1;
      gainedLeft[i] = inherits ? parents.starts[i >> 1] : ends[i] - starts[i] < least ? starts[i] : ends[i];
      gainedRight[i] = inherits ? parents.ends[i >> 1] : ends[i];
    }
    // The parents' states may be borrowed from the accumulator, so they are copied before it is reset.
    inherited.reset();
    if (parents) inherited.appendRows(parents.states, this.parents, count);
    accumulator.reset();
    accumulator.resize(count);
    await this.addRows(starts, gainedLeft, count);
    if (!parents) return;
    for (let i = 0; i < count; i++) this.groups[i] = this.parents[i] < 0 ? -1 : i;
    accumulator.merge(this.groups, inherited.view(), count);
    await this.addRows(gainedRight, ends, count);
  }

  /** Adds the rows `starts[i] .. ends[i]` to group i. */
  private async addRows(starts: Int32Array, ends: Int32Array, count: number): Promise<void> {
    const { rows, groups } = this;
    for (let group = 0, row = starts[0]; group < count; ) {
      let size = 0;
      while (group < count && size < BATCH_ROWS) {
        for (const end = Math.min(ends[group], row + BATCH_ROWS - size); row < end; row++) {
          rows[size] = row;
          groups[size++] = group;
        }
        if (row >= ends[group] && ++group < count) row = starts[group];
      }
      if (size > 0) this.accumulator.update(groups, this.args.gather(rows, size).columns, size);
      await this.task.checkpoint();
    }
  }
}
