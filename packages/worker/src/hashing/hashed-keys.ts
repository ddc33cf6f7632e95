import type { DataType } from '#planner/types/data-type';
import { BatchBuilder } from '../columns/batch-builder.js';
import type { Column } from '../columns/column.js';
import { atLeast } from '../memory/grow.js';
import { hashRows } from './hash-rows.js';
import { MISMATCH, markMismatches } from './match-rows.js';

/**
 * An open-addressing table whose slots hold a key's hash and id, while the keys themselves stay in columns. A batch
 * goes through it in passes: hash every row, find the slot with that hash, then compare the keys. No pass depends on
 * the row before, so cache misses overlap. The few rows that only shared a hash go round again from the next slot.
 */
export class HashedKeys {
  readonly stored: BatchBuilder;
  /** Pairs of a hash and an id plus 1, which leaves 0 for an empty slot. At most half are used. */
  private slots = new Int32Array(2);
  private hashes = new Int32Array(0);
  /** For each row, the index in `slots` at which its search stands. */
  private positions = new Int32Array(0);
  /** The rows that this round found a slot for, and those that it added. */
  private candidates = new Int32Array(0);
  private candidateCount = 0;
  private added = new Int32Array(0);

  constructor(types: readonly DataType[]) {
    this.stored = new BatchBuilder(types.map((type) => ({ type })));
  }

  /** Writes each row's id. A new key gets the next id when `insert` is set, and otherwise -1. */
  lookUp(keys: readonly Column[], count: number, ids: Int32Array, insert: boolean): void {
    if (insert) this.reserve(this.stored.length + count);
    this.start(keys, count);
    for (let searching = count; searching > 0; searching = this.verify(keys, ids)) {
      const addedCount = this.probe(searching, ids, insert);
      if (addedCount > 0) this.stored.appendRows({ length: count, columns: keys }, this.added, addedCount);
    }
  }

  /** Forgets the keys, and keeps the memory. */
  reset(): void {
    if (this.stored.length > 0) this.slots.fill(0);
    this.stored.reset();
  }

  allocatedBytes(): number {
    return this.slots.byteLength + this.stored.allocatedBytes();
  }

  private start(keys: readonly Column[], count: number): void {
    this.hashes = atLeast(this.hashes, count);
    this.positions = atLeast(this.positions, count);
    this.candidates = atLeast(this.candidates, count);
    this.added = atLeast(this.added, count);
    const { hashes, positions, candidates } = this;
    hashRows(keys, count, hashes);
    for (let row = 0; row < count; row++) {
      positions[row] = hashes[row] << 1;
      candidates[row] = row;
    }
  }

  /** Moves each searching row to a slot that is empty or has its hash, and returns how many keys that added. */
  private probe(searching: number, ids: Int32Array, insert: boolean): number {
    const { slots, hashes, positions, candidates, added } = this;
    const mask = slots.length - 1;
    const firstId = this.stored.length;
    let candidateCount = 0;
    let addedCount = 0;
    for (let i = 0; i < searching; i++) {
      const row = candidates[i];
      const hash = hashes[row];
      let at = positions[row] & mask;
      while (slots[at] !== hash && slots[at + 1] !== 0) at = (at + 2) & mask;
      let id = slots[at + 1] - 1;
      if (id >= 0) {
        positions[row] = at + 2;
        candidates[candidateCount++] = row;
      } else if (insert) {
        id = firstId + addedCount;
        slots[at] = hash;
        slots[at + 1] = id + 1;
        added[addedCount++] = row;
      }
      ids[row] = id;
    }
    this.candidateCount = candidateCount;
    return addedCount;
  }

  /** Leaves in `candidates` the rows that must search on, and returns their number. */
  private verify(keys: readonly Column[], ids: Int32Array): number {
    const { candidates: rows, candidateCount: count } = this;
    if (count === 0) return 0;
    let anyMismatch = false;
    for (let i = 0; i < keys.length; i++) {
      if (markMismatches(keys[i], this.stored.columns[i].view(), { rows, count, ids })) anyMismatch = true;
    }
    let searching = 0;
    if (anyMismatch) for (let i = 0; i < count; i++) if (ids[rows[i]] === MISMATCH) rows[searching++] = rows[i];
    return searching;
  }

  private reserve(keyCount: number): void {
    const old = this.slots;
    if (4 * keyCount <= old.length) return;
    const slots = new Int32Array(2 ** Math.ceil(Math.log2(4 * keyCount)));
    const mask = slots.length - 1;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let at = (old[from] << 1) & mask;
      while (slots[at + 1] !== 0) at = (at + 2) & mask;
      slots[at] = old[from];
      slots[at + 1] = old[from + 1];
    }
    this.slots = slots;
  }
}
