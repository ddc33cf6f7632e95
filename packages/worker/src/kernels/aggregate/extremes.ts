import { BOOLEAN, type DataType } from '#planner/types/data-type';
import { type Column, type FixedColumn, widthOf } from '../../columns/column.js';
import type { FixedBuilder } from '../../columns/flat-builders.js';
import { grow } from '../../memory/grow.js';
import type { Accumulator } from './accumulator.js';
import { extremeValue } from './choice.js';
import { countBits, countTrue } from './count.js';
import { Input, wordsOf } from './inputs.js';
import { Output, Records } from './records.js';

/** 1 looks for the greatest value, and -1 for the least. */
export type Direction = 1 | -1;

/** `min` or `max`, whose state is its result. */
export function extreme(type: DataType, direction: Direction): Accumulator {
  if (type.kind === 'boolean') return new BooleanExtreme(direction);
  if (widthOf(type) === 1) return new NumberExtreme(type, direction);
  if (widthOf(type) === 2 || (type.kind === 'decimal' && type.precision <= 18)) return new LongExtreme(type, direction);
  return extremeValue(type, direction);
}

const SEEN_FALSE = 1;
const SEEN_TRUE = 2;

/** `bool_and` and `bool_or`. It notes which values each group has seen, which takes no branch. */
class BooleanExtreme implements Accumulator {
  private seen = new Uint8Array(0);
  private groupCount = 0;
  /** The groups before this one have all seen a value. */
  private firstEmpty = 0;
  private readonly input = new Input();
  private readonly output = new Output<FixedBuilder>(BOOLEAN);

  constructor(private readonly direction: Direction) {}

  resize(groupCount: number): void {
    this.seen = grow(this.seen, groupCount);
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

  states(start: number, end: number): Column {
    const builder = this.output.sized(end - start);
    const flags = builder.values as Uint8Array;
    const { seen } = this;
    // Bit n of this is the result for `seen` being n.
    const results = this.direction > 0 ? 0b1100 : 0b0100;
    for (let group = start; group < end; group++) {
      flags[group - start] = (results >> seen[group]) & 1;
      if (seen[group] === 0) builder.markNull(group - start);
    }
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

/** A group's record is 1 once it has a value, then that value. */
abstract class FixedExtreme extends Records implements Accumulator {
  protected readonly input = new Input();
  protected readonly output: Output<FixedBuilder>;

  constructor(
    type: DataType,
    protected readonly direction: Direction,
    stride: number,
  ) {
    super(stride);
    this.output = new Output(type);
  }

  abstract merge(groups: Int32Array, column: Column, count: number): void;
  abstract states(start: number, end: number): Column;

  update(groups: Int32Array, [column]: readonly Column[], count: number): void {
    this.merge(groups, column, count);
  }

  results(start: number, end: number): Column {
    return this.states(start, end);
  }
}

/** For the types whose every value a double holds. */
class NumberExtreme extends FixedExtreme {
  constructor(type: DataType, direction: Direction) {
    super(type, direction, 2);
  }

  merge(groups: Int32Array, column: Column, count: number): void {
    const present = this.input.skipNulls(groups, column, count);
    const values = this.input.doubles(column, count);
    const { records, direction } = this;
    for (let row = 0; row < count; row++) {
      const at = 2 * present[row];
      if (at < 0) continue;
      const value = values[row];
      const best = records[at + 1];
      if (value * direction <= best * direction && records[at] !== 0) continue;
      // NaN, which fails the test above on either side, is the greatest value.
      if (records[at] === 0 || !Number.isNaN(direction > 0 ? best : value)) records[at + 1] = value;
      records[at] = 1;
    }
  }

  states(start: number, end: number): Column {
    const builder = this.output.sized(end - start);
    const { values } = builder;
    for (let group = start; group < end; group++) {
      values[group - start] = this.records[2 * group + 1];
      if (this.records[2 * group] === 0) builder.markNull(group - start);
    }
    return builder.view();
  }
}

/** For 64-bit integers, and decimals that fit them. The value is kept as its high word and its low one. */
class LongExtreme extends FixedExtreme {
  constructor(type: DataType, direction: Direction) {
    super(type, direction, 3);
  }

  merge(groups: Int32Array, column: Column, count: number): void {
    const present = this.input.skipNulls(groups, column, count);
    const words = wordsOf(column);
    const width = widthOf(column.type);
    const { records, direction } = this;
    for (let row = 0; row < count; row++) {
      const at = 3 * present[row];
      if (at < 0) continue;
      const high = words[row * width + 1];
      const low = words[row * width] >>> 0;
      // The difference may be rounded, but its sign is right.
      const difference = (high - records[at + 1]) * 2 ** 32 + (low - records[at + 2]);
      if (difference * direction <= 0 && records[at] !== 0) continue;
      records[at] = 1;
      records[at + 1] = high;
      records[at + 2] = low;
    }
  }

  states(start: number, end: number): Column {
    const builder = this.output.sized(end - start);
    const words = builder.values as Int32Array;
    const { width } = builder;
    const { records } = this;
    for (let row = 0, at = 3 * start; row < end - start; row++, at += 3) {
      words[row * width] = records[at + 2];
      words[row * width + 1] = records[at + 1];
      for (let word = 2; word < width; word++) words[row * width + word] = records[at + 1] >> 31;
      if (records[at] === 0) builder.markNull(row);
    }
    return builder.view();
  }
}
