// Brings arguments into one form, so that each accumulator needs one loop and that loop sees one kind of array.

import { decimalToDouble } from '#planner/literals/decimal';
import type { DecimalType } from '#planner/types/data-type';
import { type DataType, DOUBLE } from '#planner/types/data-type';
import { type Column, type FixedColumn, widthOf } from '../../../columns/column.js';
import { readWords } from '../../../columns/words.js';
import { atLeast } from '../../../memory/grow.js';

const WORD = 2 ** 32;

export const wordsOf = (column: Column) => (column as FixedColumn).values as Int32Array;

export const doublesOf = (column: Column) => (column as FixedColumn).values as Float64Array;

export const asDoubles = (values: Float64Array, length: number, validity: Uint8Array | null = null): Column => ({
  layout: 'fixed',
  type: DOUBLE,
  length,
  validity,
  values,
});

export const asStruct = (type: DataType, children: readonly Column[], validity: Uint8Array | null): Column => ({
  layout: 'struct',
  type,
  length: children[0].length,
  validity,
  children,
});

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

  /** Any fixed-width column as doubles. */
  doubles(column: Column, count: number): Float64Array {
    const { type, values } = column as FixedColumn;
    if (values instanceof Float64Array) return values;
    this.converted = atLeast(this.converted, count);
    if (type.kind === 'decimal') convertDecimals(values as Int32Array, type, count, this.converted);
    else if (widthOf(type) === 1) this.converted.set(values.subarray(0, count));
    else convertLongs(values as Int32Array, count, this.converted);
    return this.converted;
  }

  doubleColumn(column: Column, count: number): Column {
    return asDoubles(this.doubles(column, count), count, column.validity);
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

function convertDecimals(words: Int32Array, type: DecimalType, count: number, target: Float64Array): void {
  const width = widthOf(type);
  for (let row = 0; row < count; row++) target[row] = decimalToDouble(readWords(words, width, row), type.scale);
}
