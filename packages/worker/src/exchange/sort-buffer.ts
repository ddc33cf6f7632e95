import { BINARY } from '#planner/types/data-type';
import { BatchBuilder } from '../columns/batch-builder.js';
import { BATCH_BYTES, rowsFitting } from '../columns/batch-size.js';
import { type Batch, type BytesColumn, batchByteSize, byteSize } from '../columns/column.js';
import { flat } from '../columns/encoding.js';
import { BatchPicker } from '../columns/picker.js';
import { RadixSorter, SORT_BYTES_PER_ROW } from '../keys/radix-sort.js';
import type { BufferOwner } from '../memory/heap-buffer.js';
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
  private readonly picker: BatchPicker;
  private readonly sorter: RadixSorter;

  constructor(
    private readonly fields: Fields,
    owner: BufferOwner,
  ) {
    this.sorter = new RadixSorter(owner);
    this.rows = new BatchBuilder(keyedFields(fields), owner);
    this.picker = new BatchPicker(keyedFields(fields), owner);
  }

  /** What its rows take while they are sorted, with the slack that growing by doubling leaves on average. */
  heldBytes(): number {
    const rows = this.rows.view();
    return 1.5 * batchByteSize(rows) + byteSize(keysOf(rows)) + SORT_BYTES_PER_ROW * rows.length;
  }

  /** Empties the buffer: gives its first `limit` rows in order, without keys, in borrowed batches. */
  drain(limit = Infinity): Generator<Batch> {
    return this.drainColumns(this.fields.length, BATCH_BYTES, limit);
  }

  /** As `drain`, with the keys, in batches of about `batchBytes`. */
  drainKeyed(batchBytes: number, limit = Infinity): Generator<Batch> {
    return this.drainColumns(this.fields.length + 1, batchBytes, limit);
  }

  private *drainColumns(width: number, batchBytes: number, limit: number): Generator<Batch> {
    const rows = this.rows.view();
    if (rows.length === 0) return;
    const order = this.sorter.sort(keysOf(rows));
    const step = rowsFitting(batchBytes, batchByteSize(rows) / rows.length);
    const end = Math.min(limit, rows.length);
    const wanted = { length: rows.length, columns: rows.columns.slice(0, width) };
    for (let start = 0; start < end; start += step) {
      const { length, columns } = this.picker.pick(wanted, order.subarray(start, Math.min(start + step, end)));
      // Keyed rows are stored whole, and measuring them before they are gathered would miss the cache twice.
      yield { length, columns: width > this.fields.length ? columns.map(flat) : columns };
    }
    this.rows.reset();
  }
}
