import type { SortKey } from '#planner/plan/expression';
import { type BytesColumn, type Column, isValid } from '../../columns/column.js';
import { compareBytes } from '../../columns/utf8.js';
import { Input } from '../../compute/kernels/aggregate/inputs.js';
import { compareRows } from '../../keys/compare-rows.js';
import { atLeast } from '../../memory/grow.js';

/** Rules rows out of a top N by their first sort key alone, before anything of them is encoded or copied. */
export class Contenders {
  private readonly input = new Input();
  private rows = new Int32Array(0);

  constructor(private readonly key: SortKey) {}

  /** The rows that are not surely after the one value in `cutoff`, borrowed until the next call. */
  select(column: Column, count: number, cutoff: Column): Int32Array {
    this.rows = atLeast(this.rows, count);
    const { rows, input } = this;
    const { descending, nullsFirst } = this.key;
    const direction = descending ? -1 : 1;
    let kept = 0;
    if (!isValid(cutoff, 0)) {
      for (let row = 0; row < count; row++) if (!nullsFirst || !isValid(column, row)) rows[kept++] = row;
    } else if (column.layout === 'fixed' && column.type.kind !== 'decimal') {
      // Rounding to a double may make integers equal, but never swaps them. NaN rules nothing out.
      const bound = direction * input.doubles(cutoff, 1)[0];
      const values = input.doubles(column, count);
      for (let row = 0; row < count; row++)
        if (isValid(column, row) ? !(direction * values[row] > bound) : nullsFirst) rows[kept++] = row;
    } else if (column.layout === 'bytes') {
      const { offsets, bytes } = column;
      const bound = (cutoff as BytesColumn).bytes;
      for (let row = 0; row < count; row++) {
        const order = direction * compareBytes(bytes, offsets[row], offsets[row + 1], bound, 0, bound.length);
        if (isValid(column, row) ? order <= 0 : nullsFirst) rows[kept++] = row;
      }
    } else {
      for (let row = 0; row < count; row++)
        if (isValid(column, row) ? direction * compareRows(column, row, cutoff, 0) <= 0 : nullsFirst)
          rows[kept++] = row;
    }
    return rows.subarray(0, kept);
  }
}
