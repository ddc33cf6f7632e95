import type { DataType } from '#planner/types/data-type';
import { BatchBuilder } from '../columns/batch-builder.js';
import { BATCH_ROWS, type Batch, type Column } from '../columns/column.js';
import { sliceBatch } from '../columns/slice.js';
import { KeyPacker } from './key-packer.js';
import { MISMATCH, markMismatches } from './match-rows.js';
import { type Search, SlotTable } from './slot-table.js';

/** Nothing stays in these between calls. */
const positions = new Int32Array(BATCH_ROWS);
const added = new Int32Array(BATCH_ROWS);
const pending = new Int32Array(BATCH_ROWS);

/**
 * A hash table of keys of any types. They are found in their packed form, and kept in columns as well. Where packing
 * left only a hash, the columns are then compared, and the few rows that merely shared it search on.
 */
export class HashedKeys {
  readonly stored: BatchBuilder;
  private readonly packer: KeyPacker;
  private readonly table: SlotTable;

  constructor(types: readonly DataType[]) {
    this.stored = new BatchBuilder(types.map((type) => ({ type })));
    this.packer = new KeyPacker(types);
    this.table = new SlotTable(this.packer.width);
  }

  /** Beside the keys' own columns. */
  get bytesPerKey(): number {
    return SlotTable.bytesPerKey(this.packer.width);
  }

  reserve(keyCount: number): void {
    this.table.reserve(keyCount);
  }

  /** Writes each row's id. A new key gets the next id when `insert` is set, and otherwise -1. */
  lookUp(columns: readonly Column[], length: number, ids: Int32Array, insert: boolean): void {
    if (insert) this.reserve(this.table.size + length);
    for (let start = 0; start < length; start += BATCH_ROWS) {
      const keys = sliceBatch({ length, columns }, start, Math.min(length, start + BATCH_ROWS));
      this.lookUpBatch(keys, ids.subarray(start), insert);
    }
  }

  /** Forgets the keys, and keeps the memory. */
  reset(): void {
    this.table.reset();
    this.stored.reset();
  }

  allocatedBytes(): number {
    return this.table.allocatedBytes() + this.stored.allocatedBytes();
  }

  private lookUpBatch(keys: Batch, ids: Int32Array, insert: boolean): void {
    const { words, hashes, unsure } = this.packer.pack(keys.columns, keys.length);
    const search: Search = { words, hashes, unsure, insert, ids, positions, added, addedCount: 0 };
    positions.set(hashes);
    this.table.search(search, 0, keys.length);
    this.store(keys, search);
    if (unsure.length === 0) return;
    for (let row = 0; row < keys.length; row++) pending[row] = row;
    for (let count = this.verify(keys, search, keys.length); count > 0; count = this.verify(keys, search, count)) {
      search.addedCount = 0;
      for (const row of pending.subarray(0, count)) {
        positions[row]++;
        this.table.search(search, row, row + 1);
      }
      this.store(keys, search);
    }
  }

  private store(keys: Batch, { addedCount }: Search): void {
    if (addedCount === keys.length) this.stored.appendRange(keys);
    else if (addedCount > 0) this.stored.appendRows(keys, added, addedCount);
  }

  /** Of the first `searched` pending rows, it keeps those that found a key other than theirs, and returns how many. */
  private verify(keys: Batch, { ids, unsure, addedCount }: Search, searched: number): number {
    let count = 0;
    for (let i = 0, next = 0; i < searched; i++) {
      const row = pending[i];
      if (next < addedCount && added[next] === row) next++;
      else if (ids[row] >= 0) pending[count++] = row;
    }
    const candidates = { rows: pending, count, ids };
    const differing = unsure.filter((i) => markMismatches(keys.columns[i], this.stored.columns[i].view(), candidates));
    if (differing.length === 0) return 0;
    let left = 0;
    for (let i = 0; i < count; i++) if (ids[pending[i]] === MISMATCH) pending[left++] = pending[i];
    return left;
  }
}
