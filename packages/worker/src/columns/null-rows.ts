import { grow } from '../memory/grow.js';
import type { Column } from './column.js';

const NONE = new Int32Array(0);
let found = new Int32Array(0);

/**
 * Those of the rows `start .. end` that are NULL, in order, borrowed until the next call. A few scattered NULLs cost a
 * loop that tests each row several times what they cost here.
 */
export function nullRowsOf({ validity }: Pick<Column, 'validity'>, end: number, start = 0): Int32Array {
  if (validity === null) return NONE;
  let rows = found;
  const last = (end - 1) >> 3;
  let count = 0;
  for (let at = start >> 3; at <= last; at += 3) {
    if (count + 24 > rows.length) rows = grow(rows, count + 24);
    // Three bytes stay a small integer. The last is read again in place of those beyond it, whose rows are left out.
    const valid = validity[at] | (validity[Math.min(at + 1, last)] << 8) | (validity[Math.min(at + 2, last)] << 16);
    for (let nulls = valid ^ 0xffffff; nulls !== 0; nulls &= nulls - 1) {
      const row = 8 * at + 31 - Math.clz32(nulls & -nulls);
      if (row >= start && row < end) rows[count++] = row;
    }
  }
  found = rows;
  return rows.subarray(0, count);
}

/** Gives each of the first `count` rows that is NULL this value in `target`. */
export function fillNulls(column: Column, count: number, target: Int32Array, value: number): void {
  const rows = nullRowsOf(column, count);
  for (let i = 0; i < rows.length; i++) target[rows[i]] = value;
}
