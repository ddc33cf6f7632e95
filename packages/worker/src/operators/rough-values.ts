import { type BytesColumn, type Column, isValid } from '../columns/column.js';
import { Input } from '../compute/kernels/aggregate/inputs.js';
import { atLeast } from '../memory/grow.js';

/** A double has no room for more of a string. */
const STRING_BYTES = 16;

/** Each byte's share of the range from 0 to 1. Dates and numbers in text get most, and so keep more of their digits. */
const SHARES = new Float64Array(256).fill(1 / 1024);
for (const byte of Buffer.from('0123456789 :-')) SHARES[byte] = 60 / 1024;
const STARTS = new Float64Array(256);
for (let byte = 1; byte < 256; byte++) STARTS[byte] = STARTS[byte - 1] + SHARES[byte - 1];

/** Values that are not nested as doubles, which are quick to compare. Two may become equal, but are never swapped. */
export class RoughValues {
  private readonly input = new Input();
  private values = new Float64Array(0);

  /** Each value times `sign`, borrowed until the next call. NaN, which Spark puts last, becomes infinity. */
  of(column: Column, count: number, sign: number, forNull: number): Float64Array {
    this.values = atLeast(this.values, count);
    const { values } = this;
    const doubles = column.layout === 'bytes' ? fractionsOf(column, count, values) : this.input.doubles(column, count);
    for (let row = 0; row < count; row++) values[row] = sign * (Number.isNaN(doubles[row]) ? Infinity : doubles[row]);
    if (column.validity !== null)
      for (let row = 0; row < count; row++) if (!isValid(column, row)) values[row] = forNull;
    return values.subarray(0, count);
  }
}

/** As in arithmetic coding, each byte narrows the range that the bytes before it have left. */
function fractionsOf({ offsets, bytes }: BytesColumn, count: number, fractions: Float64Array): Float64Array {
  for (let row = 0; row < count; row++) {
    const start = offsets[row];
    let fraction = 0;
    for (let at = Math.min(offsets[row + 1], start + STRING_BYTES) - 1; at >= start; at--)
      fraction = STARTS[bytes[at]] + SHARES[bytes[at]] * fraction;
    fractions[row] = fraction;
  }
  return fractions;
}
