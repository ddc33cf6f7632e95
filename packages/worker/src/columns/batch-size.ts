import { BATCH_ROWS, type Batch, type Batches, batchByteSize, byteSize } from './column.js';
import { BatchPicker } from './picker.js';
import { sliceBatch } from './slice.js';

export const BATCH_BYTES = 2 ** 20;

/** How many rows to put in a batch whose rows each join one average row of every source. */
export function rowsPerBatch(...sources: Batch[]): number {
  const rowBytes = sources.reduce((sum, batch) => sum + batchByteSize(batch) / Math.max(batch.length, 1), 0);
  return rowsFitting(BATCH_BYTES, rowBytes);
}

export const rowsFitting = (bytes: number, rowBytes: number) =>
  Math.max(1, Math.min(BATCH_ROWS, Math.floor(bytes / Math.max(rowBytes, 1))));

/** The same rows, in batches that take at most `bytes` once flattened, or have one row. */
export async function* withinBytes(batches: Batches, bytes: number): Batches {
  let picker: BatchPicker | undefined;
  function* cut(batch: Batch, start: number, end: number): Generator<Batch> {
    const size = batch.columns.reduce((sum, column) => sum + byteSize(column, start, end), 0);
    if (size > bytes && end - start > 1) {
      const middle = (start + end) >>> 1;
      yield* cut(batch, start, middle);
      yield* cut(batch, middle, end);
    } else if (end - start === batch.length) yield batch;
    else {
      // A slice of an encoded column would flatten all of it.
      picker ??= new BatchPicker(batch.columns);
      yield picker.pick(
        batch,
        new Int32Array(end - start).map((_, i) => start + i),
      );
    }
  }
  for await (const batch of batches) for (const piece of cut(batch, 0, batch.length)) yield piece;
}

/** Views of many rows, a batch at a time. */
export function* batchesOf(rows: Batch): Generator<Batch> {
  const step = rowsPerBatch(rows);
  for (let start = 0; start < rows.length; start += step)
    yield sliceBatch(rows, start, Math.min(start + step, rows.length));
}
