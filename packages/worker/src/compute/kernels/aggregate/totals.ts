import { DOUBLE, decimalType } from '#planner/types/data-type';
import { type Column, type FixedColumn, widthOf } from '../../../columns/column.js';
import type { FixedBuilder } from '../../../columns/flat-builders.js';
import { Input, WORD } from './inputs.js';
import { Output, Sums } from './records.js';

/** What `sum` and `avg` keep: each group's record is a count, then its total. Its state is the total, or NULL. */
export abstract class Totals extends Sums {
  protected readonly input = new Input();

  abstract update(groups: Int32Array, args: readonly Column[], count: number): void;
  abstract updateAll(args: readonly Column[], count: number): boolean;
  abstract merge(groups: Int32Array, states: Column, count: number): void;
  abstract states(start: number, end: number): FixedColumn;

  countOf(group: number): number {
    return this.records[group * this.stride];
  }

  /** Follows a `merge`, which counted each state as one row, with the rows that the states stand for. */
  mergeCounts(groups: Int32Array, counts: Float64Array, count: number): void {
    const { records, stride } = this;
    for (let row = 0; row < count; row++) {
      if (groups[row] >= 0 && counts[row] > 0) records[groups[row] * stride] += counts[row] - 1;
    }
  }
}

export class DoubleTotals extends Totals {
  private readonly output = new Output<FixedBuilder>(DOUBLE);

  constructor() {
    super(2);
  }

  update(groups: Int32Array, [column]: readonly Column[], count: number): void {
    const present = this.input.skipNulls(groups, column, count);
    const values = this.input.doubles(column, count);
    const { records } = this;
    for (let row = 0; row < count; row++) {
      const group = present[row];
      if (group < 0) continue;
      records[2 * group]++;
      records[2 * group + 1] += values[row];
    }
  }

  updateAll([column]: readonly Column[], count: number): boolean {
    if (column.validity !== null) return false;
    const values = this.input.doubles(column, count);
    let total = this.records[1];
    for (let row = 0; row < count; row++) total += values[row];
    this.records[0] += count;
    this.records[1] = total;
    return true;
  }

  merge(groups: Int32Array, states: Column, count: number): void {
    this.update(groups, [states], count);
  }

  states(start: number, end: number): FixedColumn {
    const builder = this.output.sized(end - start);
    const values = builder.values as Float64Array;
    const { records } = this;
    for (let group = start; group < end; group++) {
      values[group - start] = records[2 * group + 1];
      if (records[2 * group] === 0) builder.markNull(group - start);
    }
    return builder.view();
  }

  results(start: number, end: number): Column {
    return this.states(start, end);
  }
}

const STRIDE = 5;
/** A double holds the sum of this many words exactly, with room to spare. */
const ROWS_BETWEEN_CARRIES = 2 ** 20;
/** The high word of a state that has passed 128 bits. No decimal has it. */
const OVERFLOWED = -(2 ** 31);

/**
 * Exact totals of integers of up to 128 bits. Each of a value's words is added to a double of its own, so that the
 * loops have neither carries nor overflow checks. Only the finished total has to fit its type, so whether a sum
 * overflows does not depend on how its rows were partitioned.
 */
export class ExactTotals extends Totals {
  private readonly output = new Output<FixedBuilder>(decimalType(38, 0));
  private uncarriedRows = 0;

  constructor() {
    super(STRIDE);
  }

  update(groups: Int32Array, [column]: readonly Column[], count: number): void {
    const { type } = column;
    const present = this.input.skipNulls(groups, column, count);
    const words = this.input.words(column, count);
    const width = widthOf(type);
    const add = width === 1 ? addInts : width === 4 ? addDecimals : addLongs;
    for (let start = 0; start < count; start += ROWS_BETWEEN_CARRIES) {
      const end = Math.min(count, start + ROWS_BETWEEN_CARRIES);
      this.expect(end - start);
      add(this.records, present, words, start, end, width);
    }
  }

  updateAll([column]: readonly Column[], count: number): boolean {
    const { type, validity } = column;
    if (validity !== null || count > ROWS_BETWEEN_CARRIES || widthOf(type) === 4) return false;
    this.expect(count);
    const words = this.input.words(column, count);
    const width = widthOf(type);
    let low = 0;
    let high = 0;
    if (width === 1) for (let row = 0; row < count; row++) low += words[row];
    else {
      for (let at = 0, end = count * width; at < end; at += width) {
        low += words[at] >>> 0;
        high += words[at + 1];
      }
    }
    this.records[0] += count;
    this.records[1] += low;
    this.records[2] += high;
    return true;
  }

  merge(groups: Int32Array, states: Column, count: number): void {
    this.update(groups, [states], count);
  }

  states(start: number, end: number): FixedColumn {
    this.carry(start, end);
    const builder = this.output.sized(end - start);
    const words = builder.values as Int32Array;
    const { records } = this;
    for (let row = 0, at = start * STRIDE; row < end - start; row++, at += STRIDE) {
      words[4 * row] = records[at + 1];
      words[4 * row + 1] = records[at + 2];
      words[4 * row + 2] = records[at + 3];
      words[4 * row + 3] = Math.abs(records[at + 4]) < 2 ** 31 ? records[at + 4] : OVERFLOWED;
      if (records[at] === 0) builder.markNull(row);
    }
    return builder.view();
  }

  override reset(): void {
    super.reset();
    this.uncarriedRows = 0;
  }

  private expect(rows: number): void {
    this.uncarriedRows += rows;
    if (this.uncarriedRows <= ROWS_BETWEEN_CARRIES) return;
    this.carry(0, this.groupCount);
    this.uncarriedRows = rows;
  }

  /** Brings the three low parts of each total back into the range of a word. */
  private carry(start: number, end: number): void {
    const { records } = this;
    for (let group = start; group < end; group++) {
      for (let at = group * STRIDE + 1; at < group * STRIDE + 4; at++) {
        const carried = Math.floor(records[at] / WORD);
        records[at] -= carried * WORD;
        records[at + 1] += carried;
      }
    }
  }
}

type AddRows = (
  records: Float64Array,
  groups: Int32Array,
  words: Int32Array,
  start: number,
  end: number,
  width: number,
) => void;

const addInts: AddRows = (records, groups, words, start, end) => {
  for (let row = start; row < end; row++) {
    const at = groups[row] * STRIDE;
    if (at < 0) continue;
    records[at]++;
    records[at + 1] += words[row];
  }
};

const addLongs: AddRows = (records, groups, words, start, end, width) => {
  for (let row = start; row < end; row++) {
    const at = groups[row] * STRIDE;
    if (at < 0) continue;
    records[at]++;
    records[at + 1] += words[row * width] >>> 0;
    records[at + 2] += words[row * width + 1];
  }
};

const addDecimals: AddRows = (records, groups, words, start, end) => {
  for (let row = start; row < end; row++) {
    const at = groups[row] * STRIDE;
    if (at < 0) continue;
    const high = words[4 * row + 3];
    records[at]++;
    records[at + 1] += words[4 * row] >>> 0;
    records[at + 2] += words[4 * row + 1] >>> 0;
    records[at + 3] += words[4 * row + 2] >>> 0;
    records[at + 4] += high === OVERFLOWED ? Infinity : high;
  }
};
