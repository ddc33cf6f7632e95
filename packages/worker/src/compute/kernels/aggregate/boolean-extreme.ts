import { BOOLEAN } from '#planner/types/data-type';
import type { Column, FixedColumn } from '../../../columns/column.js';
import type { FixedBuilder } from '../../../columns/flat-builders.js';
import { countTrue } from '../../../columns/select-true.js';
import { grow } from '../../../memory/grow.js';
import type { BufferOwner, HeapBuffer } from '../../../memory/heap-buffer.js';
import type { Accumulator } from './accumulator.js';
import { countBits } from './count.js';
import type { Direction } from './extremes.js';
import { Input } from './inputs.js';
import { Output } from './records.js';

const SEEN_FALSE = 1;
const SEEN_TRUE = 2;

/** `bool_and` and `bool_or`. It notes which values each group has seen, which takes no branch. */
export class BooleanExtreme implements Accumulator {
  private seen = new Uint8Array(0);
  private groupCount = 0;
  /** The groups before this one have all seen a value. */
  private firstEmpty = 0;
  private readonly input = new Input();
  private readonly buffer: HeapBuffer;
  private readonly output: Output<FixedBuilder>;

  constructor(
    private readonly direction: Direction,
    owner: BufferOwner,
  ) {
    this.buffer = owner.heapBuffer();
    this.output = new Output(BOOLEAN, owner);
  }

  resize(groupCount: number): void {
    this.seen = grow(this.seen, groupCount, this.buffer);
    this.groupCount = groupCount;
  }

  update(groups: Int32Array, [column]: readonly Column[], count: number): void {
    this.merge(groups, column, count);
  }

  updateAll([column]: readonly Column[], count: number): boolean {
    const trues = countTrue(column as FixedColumn, count);
    const present = column.validity ? countBits(column.validity, count) : count;
    this.seen[0] |= (trues > 0 ? SEEN_TRUE : 0) | (trues < present ? SEEN_FALSE : 0);
    return true;
  }

  merge(groups: Int32Array, column: Column, count: number): void {
    const present = this.input.skipNulls(groups, column, count);
    const flags = (column as FixedColumn).values as Uint8Array;
    const { seen } = this;
    while (this.firstEmpty < this.groupCount && seen[this.firstEmpty] !== 0) this.firstEmpty++;
    if (this.firstEmpty < this.groupCount) noteFlags(seen, present, flags, 0, count);
    else noteDecisiveFlags(seen, present, flags, count, this.direction > 0 ? 0 : 0x01010101);
  }

  statesOfRows([column]: readonly Column[]): Column {
    return column;
  }

  states(start: number, end: number): Column {
    const builder = this.output.sized(end - start);
    const seen = this.seen.subarray(start, end);
    writeResults(seen, this.direction > 0 ? 0b1100 : 0b0100, builder.values as Uint8Array);
    for (let row = seen.indexOf(0); row >= 0; row = seen.indexOf(0, row + 1)) builder.markNull(row);
    return builder.view();
  }

  results(start: number, end: number): Column {
    return this.states(start, end);
  }

  reset(): void {
    this.seen.fill(0);
    this.firstEmpty = 0;
  }

  allocatedBytes(): number {
    return this.seen.byteLength;
  }
}

/** Bit n of `results` is the result for a group that has seen n. */
function writeResults(seen: Uint8Array, results: number, flags: Uint8Array): void {
  for (let row = 0; row < seen.length; row++) flags[row] = (results >> seen[row]) & 1;
}

function noteFlags(seen: Uint8Array, groups: Int32Array, flags: Uint8Array, start: number, end: number): void {
  for (let row = start; row < end; row++) {
    const group = groups[row];
    if (group >= 0) seen[group] |= SEEN_FALSE + flags[row];
  }
}

/** Once every group has a value, it passes over eight rows at a time whose flags, as words, are `neutral`. */
function noteDecisiveFlags(seen: Uint8Array, groups: Int32Array, flags: Uint8Array, count: number, neutral: number) {
  const view = new DataView(flags.buffer, flags.byteOffset, count);
  let row = 0;
  for (; row + 8 <= count; row += 8) {
    if (view.getInt32(row, true) !== neutral || view.getInt32(row + 4, true) !== neutral)
      noteFlags(seen, groups, flags, row, row + 8);
  }
  noteFlags(seen, groups, flags, row, count);
}
