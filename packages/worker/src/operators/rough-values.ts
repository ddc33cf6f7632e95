import { type Column, isValid } from '../columns/column.js';
import { Input } from '../compute/kernels/aggregate/inputs.js';
import { atLeast } from '../memory/grow.js';

/** Numbers, dates and times as doubles that are quick to compare. Two values may become equal, but are never swapped. */
export class RoughValues {
  private readonly input = new Input();
  private values = new Float64Array(0);

  /** Each value times `sign`, borrowed until the next call. NaN, which Spark puts last, becomes infinity. */
  of(column: Column, count: number, sign: number, forNull: number): Float64Array {
    this.values = atLeast(this.values, count);
    const { values } = this;
    const doubles = this.input.doubles(column, count);
    for (let row = 0; row < count; row++) values[row] = sign * (Number.isNaN(doubles[row]) ? Infinity : doubles[row]);
    if (column.validity !== null)
      for (let row = 0; row < count; row++) if (!isValid(column, row)) values[row] = forNull;
    return values.subarray(0, count);
  }
}
