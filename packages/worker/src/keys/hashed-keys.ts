import type { DataType } from '#planner/types/data-type';
import { BatchBuilder } from '../columns/batch-builder.js';
import { batchesOf } from '../columns/batch-size.js';
import { BATCH_ROWS, type Batch, type Column } from '../columns/column.js';
import { fillNulls } from '../columns/null-rows.js';
import { sliceBatch } from '../columns/slice.js';
import type { BufferOwner } from '../memory/heap-buffer.js';
import { KeyPacker } from './key-packer.js';
import { MISMATCH, markMismatches } from './match-rows.js';
import { SlotTable } from './slot-table.js';

/** The rows whose columns are being compared. Nothing stays in it between calls. */
const pending = new Int32Array(BATCH_ROWS);

/**
 * A hash table of keys of any types. They are found in their packed form, and kept in columns as well. Where packing
 * left only a hash, the columns are then compared, and the few rows that merely shared it search on.
 */
export class HashedKeys {
  readonly stored: BatchBuilder;
  private packer: KeyPacker;
  private table: SlotTable;
  private needsColumns = true;

  constructor(
    private readonly types: readonly DataType[],
    private readonly owner: BufferOwner,
  ) {
    this.stored = new BatchBuilder(
      types.map((type) => ({ type })),
      owner,
    );
    this.packer = new KeyPacker(types, false);
    this.table = new SlotTable(this.packer.width, owner);
  }

  /** Beside the keys' own columns. */
  get bytesPerKey(): number {
    return this.table.bytesPerKey;
  }

  get size(): number {
    return this.table.size;
  }

  /** See `KeyTable.expect`. */
  expect(keys: readonly Column[], count: number): void {
    this.allowNulls(keys);
    this.table.reserve(count);
    this.needsColumns = !this.packer.packsWhole(keys);
  }

  /** Writes each row's id. A new key gets the next id when `insert` is set, and otherwise -1. */
  lookUp(columns: readonly Column[], length: number, ids: Int32Array, insert: boolean): void {
    for (let start = 0; start < length; start += BATCH_ROWS) {
      const keys = sliceBatch({ length, columns }, start, Math.min(length, start + BATCH_ROWS));
      this.lookUpBatch(keys, ids.subarray(start), insert);
    }
  }

  /** Enters into an empty table the keys that another has put in `stored`, which must pack whole. */
  enterStored(): void {
    const stored = this.stored.view();
    if (this.allowNulls(stored.columns)) return;
    this.table.reserve(stored.length);
    for (const { columns, length } of batchesOf(stored))
      this.table.search(this.packer.pack(columns, length).words, length, true);
  }

  /** Forgets the keys, and keeps the memory. */
  reset(): void {
    this.table.reset();
    this.stored.reset();
    this.needsColumns = true;
  }

  allocatedBytes(): number {
    return this.table.allocatedBytes() + this.stored.allocatedBytes();
  }

  /** Moves to wider keys if it must, and returns whether it did. */
  private allowNulls(keys: readonly Column[]): boolean {
    if (this.packer.takesNulls || keys.every(({ validity }) => validity === null)) return false;
    this.packer = new KeyPacker(this.types, true);
    this.table.release();
    this.table = new SlotTable(this.packer.width, this.owner);
    this.enterStored();
    return true;
  }

  private lookUpBatch(keys: Batch, ids: Int32Array, insert: boolean): void {
    const { length } = keys;
    if (insert) this.allowNulls(keys.columns);
    const { words, unsure } = this.packer.pack(keys.columns, length);
    const found = this.table.search(words, length, insert);
    const { added } = found;
    ids.set(found.ids.subarray(0, length));
    if (!this.packer.takesNulls) for (const key of keys.columns) fillNulls(key, length, ids, -1);
    if (!this.needsColumns) return;
    if (added.length === length) this.stored.appendRange(keys);
    else if (added.length > 0) this.stored.appendRows(keys, added, added.length);
    if (unsure.length === 0) return;
    let count = 0;
    for (let row = 0, next = 0; row < length; row++) {
      if (next < added.length && added[next] === row) next++;
      else if (ids[row] >= 0) pending[count++] = row;
    }
    while (count > 0 && this.anyMismatch(keys, unsure, ids, count)) count = this.searchOn(keys, ids, count, insert);
  }

  private anyMismatch({ columns }: Batch, unsure: readonly number[], ids: Int32Array, count: number): boolean {
    const candidates = { rows: pending, count, ids };
    return unsure.filter((i) => markMismatches(columns[i], this.stored.columns[i].view(), candidates)).length > 0;
  }

  /** Moves on the pending rows that found a key other than theirs, and returns how many have met yet another. */
  private searchOn(keys: Batch, ids: Int32Array, count: number, insert: boolean): number {
    let left = 0;
    for (let i = 0; i < count; i++) {
      const row = pending[i];
      if (ids[row] !== MISMATCH) continue;
      const known = this.size;
      ids[row] = this.table.searchOn(row, insert);
      if (this.size > known) this.stored.appendRange(keys, row, row + 1);
      else if (ids[row] >= 0) pending[left++] = row;
    }
    return left;
  }
}
