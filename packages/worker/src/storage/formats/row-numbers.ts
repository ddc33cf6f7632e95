import { BIGINT } from '#planner/types/data-type';
import type { Batches, Column } from '../../columns/column.js';
import { writeInt64 } from '../../columns/words.js';

/** Makes bigint columns that number rows from 1. Each is borrowed until the next. */
export function rowNumbers(): (rowsBefore: number, length: number) => Column {
  let words = new Int32Array(0);
  return (rowsBefore, length) => {
    if (words.length < 2 * length) words = new Int32Array(2 * length);
    for (let row = 0; row < length; row++) writeInt64(words, row, rowsBefore + row + 1);
    return { layout: 'fixed', type: BIGINT, length, validity: null, values: words.subarray(0, 2 * length) };
  };
}

/** Adds the rows' numbers as a last column. */
export async function* withRowNumbers(batches: Batches, rowsBefore: number): Batches {
  const numbers = rowNumbers();
  let seen = rowsBefore;
  for await (const { length, columns } of batches) {
    yield { length, columns: [...columns, numbers(seen, length)] };
    seen += length;
  }
}
