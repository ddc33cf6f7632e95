import type { DataType } from '#planner/types/data-type';
import { type Column, widthOf } from '../../../columns/column.js';
import type { FixedBuilder } from '../../../columns/flat-builders.js';
import { sliceColumn } from '../../../columns/slice.js';
import type { Accumulator } from './accumulator.js';
import { BooleanExtreme } from './boolean-extreme.js';
import { extremeValue } from './choice.js';
import { Input, wordsOf } from './inputs.js';
import { Output, Records } from './records.js';

/** 1 looks for the greatest value, and -1 for the least. */
export type Direction = 1 | -1;

/** `min` or `max`, whose state is its result. */
export function extreme(type: DataType, direction: Direction): Accumulator {
  if (type.kind === 'boolean') return new BooleanExtreme(direction);
  if (widthOf(type) === 1) return new NumberExtreme(type, direction);
  if (widthOf(type) === 2) return new LongExtreme(type, direction);
  return extremeValue(type, direction);
}

const FIRST_GROUP = Int32Array.of(0);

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
  /** The first row with the best value, of a column without NULLs. */
  protected abstract bestRow(column: Column, count: number): number;

  update(groups: Int32Array, [column]: readonly Column[], count: number): void {
    this.merge(groups, column, count);
  }

  updateAll([column]: readonly Column[], count: number): boolean {
    if (column.validity !== null || count === 0) return false;
    const row = this.bestRow(column, count);
    this.merge(FIRST_GROUP, sliceColumn(column, row, row + 1), 1);
    return true;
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

  protected bestRow(column: Column, count: number): number {
    const values = this.input.doubles(column, count);
    const { direction } = this;
    let [found, best] = [0, values[0] * direction];
    for (let row = 1; row < count; row++) {
      const value = values[row] * direction;
      if (value <= best || Number.isNaN(direction > 0 ? best : value)) continue;
      found = row;
      best = value;
    }
    return found;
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

  protected bestRow(column: Column, count: number): number {
    const words = wordsOf(column);
    const width = widthOf(column.type);
    // With these bits flipped, both words compare as signed integers and the best value is the greatest.
    const flip = this.direction > 0 ? 0 : -1;
    const flipLow = flip ^ (1 << 31);
    let [found, bestHigh, bestLow] = [0, words[1] ^ flip, words[0] ^ flipLow];
    for (let row = 1, at = width; row < count; row++, at += width) {
      const high = words[at + 1] ^ flip;
      const low = words[at] ^ flipLow;
      if (high < bestHigh || (high === bestHigh && low <= bestLow)) continue;
      found = row;
      bestHigh = high;
      bestLow = low;
    }
    return found;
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
