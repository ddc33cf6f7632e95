// Brings arguments into one form, so that each accumulator needs one loop and that loop sees one kind of array.
import { type Column, type FixedColumn, widthOf } from '../../columns/column.js';
import { atLeast } from '../../memory/grow.js';

export const WORD = 2 ** 32;

export const wordsOf = (column: Column) => (column as FixedColumn).values as Int32Array;

/** Scratch space for one argument. What it returns is borrowed until the next call of the same method. */
export class Input {
  private groups = new Int32Array(0);
  private converted = new Float64Array(0);
  private widened = new Int32Array(0);

  /** The groups, with -1 for each row in which the column is NULL. */
  skipNulls(groups: Int32Array, { validity }: Column, count: number): Int32Array {
    if (validity === null) return groups;
    this.groups = atLeast(this.groups, count);
    const masked = this.groups;
    for (let row = 0; row < count; row++) masked[row] = groups[row] | (((validity[row >> 3] >> (row & 7)) & 1) - 1);
    return masked;
  }

  /** Any fixed-width column but a decimal one, as doubles. */
  doubles(column: Column, count: number): Float64Array {
    const { values } = column as FixedColumn;
    if (values instanceof Float64Array) return values;
    this.converted = atLeast(this.converted, count);
    if (widthOf(column.type) === 1) this.converted.set(values.subarray(0, count));
    else convertLongs(values as Int32Array, count, this.converted);
    return this.converted;
  }

  /** The words of an integer column. Types narrower than a word are widened to one. */
  words(column: Column, count: number): Int32Array {
    const { values } = column as FixedColumn;
    if (values instanceof Int32Array) return values;
    this.widened = atLeast(this.widened, count);
    this.widened.set(values.subarray(0, count));
    return this.widened;
  }
}

function convertLongs(words: Int32Array, count: number, target: Float64Array): void {
  for (let row = 0; row < count; row++) target[row] = words[2 * row + 1] * WORD + (words[2 * row] >>> 0);
}
