import { BINARY } from '#planner/types/data-type';
import { BatchBuilder } from '../columns/batch-builder.js';
import { BATCH_BYTES, rowsFitting } from '../columns/batch-size.js';
import { type Batch, type BytesColumn, batchByteSize, byteSize } from '../columns/column.js';
import { RadixSorter, SORT_BYTES_PER_ROW } from '../keys/radix-sort.js';
import type { Fields } from './spill-file.js';

/** Rows that are being sorted carry their normalised key as a last column. */
export const keyedFields = (fields: Fields): Fields => [...fields, { type: BINARY }];
export const withKeys = ({ length, columns }: Batch, keys: BytesColumn): Batch => ({
  length,
  columns: [...columns, keys],
});
export const keysOf = ({ columns }: Batch) => columns[columns.length - 1] as BytesColumn;

/** Keyed rows in memory, to be read back in order. Once drained, its buffers serve again. */
export class SortBuffer {
  readonly rows: BatchBuilder;
  private plainOutput: BatchBuilder | undefined;
  private keyedOutput: BatchBuilder | undefined;
  private readonly sorter = new RadixSorter();

  constructor(private readonly fields: Fields) {
    this.rows = new BatchBuilder(keyedFields(fields));
  }

  /** What its rows take while they are sorted, with the slack that growing by doubling leaves on average. */
  heldBytes(): number {
    const rows = this.rows.view();
    return 1.5 * batchByteSize(rows) + byteSize(keysOf(rows)) + SORT_BYTES_PER_ROW * rows.length;
  }

  /** Empties the buffer: gives its first `limit` rows in order, without keys, in borrowed batches. */
  drain(limit = Infinity): Generator<Batch> {
    this.plainOutput ??= new BatchBuilder(this.fields);
    return this.drainThrough(this.plainOutput, BATCH_BYTES, limit);
  }

  /** As `drain`, with the keys, in batches of about `batchBytes`. */
  drainKeyed(batchBytes: number, limit = Infinity): Generator<Batch> {
    this.keyedOutput ??= new BatchBuilder(keyedFields(this.fields));
    return this.drainThrough(this.keyedOutput, batchBytes, limit);
  }

  private *drainThrough(output: BatchBuilder, batchBytes: number, limit: number): Generator<Batch> {
    const rows = this.rows.view();
    const order = this.sorter.sort(keysOf(rows));
    const step = rowsFitting(batchBytes, batchByteSize(rows) / rows.length);
    const end = Math.min(limit, rows.length);
    for (let start = 0; start < end; start += step) {
      output.reset();
      output.appendRows(rows, order.subarray(start), Math.min(step, end - start));
      yield output.view();
    }
    this.rows.reset();
  }
}
