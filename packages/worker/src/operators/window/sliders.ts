// Aggregates whose state is as large as the frame. Each row enters it once and leaves it once, as the frames move on.

import type { WindowCall } from '#planner/plan/logical-plan';
import type { Value } from '#planner/types/value';
import { createBuilder } from '../../columns/builder.js';
import { BATCH_ROWS, isValid } from '../../columns/column.js';
import { asDoubles, Input } from '../../compute/kernels/aggregate/inputs.js';
import { exactResult, isPlainPercentile } from '../../compute/kernels/aggregate/percentiles.js';
import { KeyTable } from '../../keys/key-table.js';
import { sortedRows } from '../../keys/sorted-rows.js';
import type { Reservation } from '../../memory/task-memory.js';
import { withScope } from '../../memory/task-scope.js';
import type { TaskContext } from '../task-context.js';
import type { Emit } from './frame-folder.js';
import { newSpans } from './segment.js';
import type { Tape } from './tape.js';

interface Slider {
  /** Takes in the row at this position of the segment, or with a `change` of -1 lets it go. */
  move(position: number, change: 1 | -1): void;
  result(): Value;
}

/** What ranking a value takes at its peak. */
const RANKING_BYTES = 80;

/** Undefined for a call that has none, and for a percentile of more rows than fit in memory. */
export function sliderOf({ call, distinct }: WindowCall, args: Tape, memory: Reservation): Slider | undefined {
  if (distinct) return distinctCounter(args, memory);
  if (!isPlainPercentile(call) || !memory.resize(RANKING_BYTES * args.length)) return undefined;
  const values = new RankedValues(args);
  return {
    move: (position, change) => values.move(position, change),
    result: () => (values.size === 0 ? null : exactResult(call, values.size, (rank) => values.select(rank))),
  };
}

/** Emits the result of every frame, in order. */
export async function slide(
  slider: Slider,
  { call }: WindowCall,
  frames: Tape,
  emit: Emit,
  task: TaskContext,
): Promise<void> {
  const spans = newSpans();
  const results = createBuilder(call.type);
  let [start, end] = [0, 0];
  for (let first = 0; first < frames.length; first += BATCH_ROWS) {
    const count = Math.min(BATCH_ROWS, frames.length - first);
    frames.copyInts(first, first + count, spans.starts, spans.ends);
    results.reset();
    for (let i = 0; i < count; i++) {
      while (end < spans.ends[i]) slider.move(end++, 1);
      while (start < spans.starts[i]) slider.move(start++, -1);
      results.append(slider.result());
    }
    emit(results.view());
    await task.checkpoint();
  }
}

function distinctCounter(args: Tape, memory: Reservation): Slider {
  const ids = new Int32Array(args.length);
  const copies = withScope((scope) => {
    let table: KeyTable | undefined;
    let position = 0;
    for (const { columns, length } of args.read(BATCH_ROWS)) {
      table ??= new KeyTable([columns[0].type], scope);
      const found = table.insert(columns, length);
      for (let row = 0; row < length; row++) ids[position++] = isValid(columns[0], row) ? found[row] : -1;
    }
    return new Int32Array(table?.size ?? 0);
  });
  memory.resize(ids.byteLength + copies.byteLength);
  let distinct = 0;
  return {
    move(row, change) {
      const id = ids[row];
      if (id < 0) return;
      if (copies[id] === 0) distinct++;
      copies[id] += change;
      if (copies[id] === 0) distinct--;
    },
    result: () => distinct,
  };
}

/** Counts, in a Fenwick tree over the ranks of all the segment's values, those that are in the frame. */
class RankedValues {
  size = 0;
  private readonly values: Float64Array;
  /** The positions by value, and each position's place among them plus 1, or 0 for NULL. */
  private readonly order: Int32Array;
  private readonly places: Int32Array;
  private readonly counts: Int32Array;

  constructor(args: Tape) {
    const { length } = args;
    const input = new Input();
    this.values = new Float64Array(length);
    this.places = new Int32Array(length);
    let position = 0;
    for (const rows of args.read(BATCH_ROWS)) {
      const [column] = rows.columns;
      this.values.set(input.doubles(column, rows.length).subarray(0, rows.length), position);
      for (let row = 0; row < rows.length; row++) this.places[position++] = Number(isValid(column, row));
    }
    this.order = sortedRows([asDoubles(this.values, length)]);
    for (let place = 0; place < length; place++) this.places[this.order[place]] *= place + 1;
    this.counts = new Int32Array(length + 1);
  }

  move(position: number, change: number): void {
    const { counts } = this;
    const place = this.places[position];
    if (place === 0) return;
    this.size += change;
    for (let node = place; node < counts.length; node += node & -node) counts[node] += change;
  }

  /** The value with this rank in the frame, counted from 0. */
  select(rank: number): number {
    const { counts } = this;
    let before = 0;
    for (let step = 1 << (31 - Math.clz32(counts.length)); step > 0; step >>= 1) {
      if (before + step >= counts.length || counts[before + step] > rank) continue;
      before += step;
      rank -= counts[before];
    }
    return this.values[this.order[before]];
  }
}
