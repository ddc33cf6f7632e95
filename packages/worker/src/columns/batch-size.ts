import { BATCH_ROWS, type Batch, batchByteSize } from './column.js';
import { sliceBatch } from './slice.js';

export const BATCH_BYTES = 2 ** 20;

/** How many rows to put in a batch whose rows each join one average row of every source. */
export function rowsPerBatch(...sources: Batch[]): number {
  const rowBytes = sources.reduce((sum, batch) => sum + batchByteSize(batch) / Math.max(batch.length, 1), 0);
  return rowsFitting(BATCH_BYTES, rowBytes);
}

export const rowsFitting = (bytes: number, rowBytes: number) =>
  Math.max(1, Math.min(BATCH_ROWS, Math.floor(bytes / Math.max(rowBytes, 1))));

/** Views of many rows, a batch at a time. */
export function* batchesOf(rows: Batch): Generator<Batch> {
  const step = rowsPerBatch(rows);
  for (let start = 0; start < rows.length; start += step)
    yield sliceBatch(rows, start, Math.min(start + step, rows.length));
}
