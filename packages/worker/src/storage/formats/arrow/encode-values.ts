// The types whose values Arrow lays out differently from a column.
import { PartwiseError } from '#planner/errors';
import { fitsInt64, type Long, multiplyLong } from '#planner/types/value';
import { type Column, type FixedColumn, isValid, widthOf } from '../../../columns/column.js';
import { readValue } from '../../../columns/read-value.js';
import { resizeIntegers, writeInt64 } from '../../../columns/words.js';

/** The buffer of values that Arrow has for a column of fixed width. */
export function arrowValues(column: FixedColumn): ArrayBufferView {
  const { type, values, length } = column;
  if (type.kind === 'boolean') return packBits(column);
  if (type.kind !== 'decimal' || widthOf(type) === 4) return values;
  return resizeIntegers(values as Int32Array, 2, true, new Int32Array(4 * length), 4);
}

function packBits({ values, length }: FixedColumn): Uint8Array {
  const bits = new Uint8Array((length + 7) >> 3);
  for (let row = 0; row < length; row++) bits[row >> 3] |= (values[row] & 1) << (row & 7);
  return bits;
}

export function monthDayNanos(column: Column): Int32Array {
  const words = new Int32Array(4 * column.length);
  for (let row = 0; row < column.length; row++) {
    if (!isValid(column, row)) continue;
    const [months, days, micros] = readValue(column, row) as [number, number, Long];
    const nanos = multiplyLong(micros, 1000);
    if (!fitsInt64(nanos)) {
      throw new PartwiseError('DATETIME_OVERFLOW', `Arrow cannot hold an interval of ${micros} microseconds.`);
    }
    words.set([months, days], 4 * row);
    writeInt64(words, 2 * row + 1, nanos);
  }
  return words;
}
