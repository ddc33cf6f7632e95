import type { Column, FixedColumn } from '../../columns/column.js';
import { Picker } from '../../columns/picker.js';
import { readInt64 } from '../../columns/words.js';
import type { ScannedBatch } from '../formats/format.js';

/** Leaves rows out of batches whose column `numberColumn` has the rows' numbers from 1. Each result is borrowed. */
export function skipDeleted(isDeleted: (row: number) => boolean, numberColumn: number) {
  const pickers: Picker[] = [];
  const pick = (column: Column, index: number, rows: Int32Array) => {
    pickers[index] ??= new Picker();
    return pickers[index].pick(column, rows);
  };
  return (batch: ScannedBatch): ScannedBatch => {
    if (batch.length === 0) return batch;
    const numbers = batch.decode?.(numberColumn) ?? batch.columns[numberColumn];
    const words = (numbers as FixedColumn).values as Int32Array;
    const all = new Int32Array(batch.length);
    let length = 0;
    for (let row = 0; row < batch.length; row++) if (!isDeleted(Number(readInt64(words, row)) - 1)) all[length++] = row;
    const decode = (index: number, chosen?: Int32Array) => {
      const rows = chosen?.map((row) => all[row]) ?? all.subarray(0, length);
      if (index === numberColumn) return pick(numbers, index, rows);
      return batch.decode?.(index, rows) ?? pick(batch.columns[index], index, rows);
    };
    return { length, columns: [], decode };
  };
}
