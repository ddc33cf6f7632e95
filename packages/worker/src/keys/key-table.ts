import type { DataType } from '#planner/types/data-type';
import type { Column, FixedColumn } from '../columns/column.js';
import { atLeast } from '../memory/grow.js';
import type { BufferOwner, HeapBuffer } from '../memory/heap-buffer.js';
import { Reservation } from '../memory/task-memory.js';
import { CodeCache } from './code-cache.js';
import { CombinationCache } from './combination-cache.js';
import { DirectIndex } from './direct-index.js';
import { HashedKeys } from './hashed-keys.js';
import { isIntegerKey } from './integer-keys.js';

/** What a thread with this much memory can spend on an array that keys index, however few they are. */
export const spareBytesOf = ({ limit }: Reservation) => Math.min(8 * 2 ** 20, limit / 32);

/**
 * Numbers the distinct keys from 0. Keys are equal as they are for GROUP BY: NULL equals NULL, NaN equals NaN, and
 * -0.0 equals 0.0. The arrays that it returns are borrowed until its next call.
 */
export class KeyTable {
  private readonly hashed: HashedKeys;
  private readonly index: DirectIndex | undefined;
  /** The index, while it numbers the keys and `hashed` merely stores them. */
  private direct: DirectIndex | undefined;
  private readonly cache: CodeCache;
  private readonly combinations: CombinationCache;
  private wasInserting = true;
  private readonly idBuffer: HeapBuffer;
  private readonly cachedIdBuffer: HeapBuffer;
  private added = new Int32Array(0);

  constructor(types: readonly DataType[], owner: BufferOwner) {
    const spareBytes = owner instanceof Reservation ? spareBytesOf(owner) : 2 ** 19;
    const isDirect = types.length === 1 && isIntegerKey(types[0]);
    this.index = isDirect ? new DirectIndex(spareBytes, owner.heapBuffer()) : undefined;
    this.hashed = new HashedKeys(types, owner);
    this.cache = new CodeCache(Math.min(spareBytes, 2 ** 21), owner.heapBuffer());
    this.idBuffer = owner.heapBuffer();
    this.cachedIdBuffer = owner.heapBuffer();
    this.combinations = new CombinationCache((parts) => new KeyTable(parts, owner));
    this.reset();
  }

  get size(): number {
    return this.direct?.size ?? this.hashed.size;
  }

  /** The most that a key takes, beside its copy in `keys`. */
  get bytesPerKey(): number {
    return this.hashed.bytesPerKey;
  }

  /**
   * Says, while it is empty, that until the next `reset` it is given only `count` of these rows to insert, and is not
   * asked for its `keys`. That saves growing step by step, and often a copy of the keys.
   */
  expect(keys: readonly Column[], count: number): void {
    this.direct = undefined;
    this.hashed.expect(keys, count);
  }

  /** The keys, in order of id. They hold until the next `insert`. */
  keys(): readonly Column[] {
    return this.hashed.stored.view().columns;
  }

  /** Each row's id. Keys that it has not seen get new ones. */
  insert(keys: readonly Column[], count: number): Int32Array {
    for (const builder of this.hashed.stored.columns) builder.recycle();
    return this.throughCache(keys, count, true);
  }

  /** Each row's id, or -1. */
  find(keys: readonly Column[], count: number): Int32Array {
    return this.throughCache(keys, count, false);
  }

  /** Forgets the keys, and keeps the memory. */
  reset(): void {
    this.hashed.reset();
    this.cache.forget();
    this.combinations.forget();
    this.direct = this.index;
    this.direct?.reset();
  }

  allocatedBytes(): number {
    const parts = [this.hashed, this.cache, this.combinations, this.index];
    return parts.reduce((sum, part) => sum + (part?.allocatedBytes() ?? 0), 0);
  }

  private throughCache(keys: readonly Column[], count: number, insert: boolean): Int32Array {
    // What was missing may be there by now.
    if (insert && !this.wasInserting) this.cache.forget();
    this.wasInserting = insert;
    if (keys.length === 1 && (keys[0].encoding?.kind ?? 'selection') === 'selection')
      return this.lookUp(keys, count, insert);
    const ids = this.cachedIdBuffer.ints(count);
    const lookUp = (missed: readonly Column[], length: number) => this.lookUp(missed, length, insert);
    const isCached =
      this.cache.find(keys, count, ids, lookUp) || (insert && this.combinations.find(keys, count, ids, lookUp));
    return isCached ? ids : this.lookUp(keys, count, insert);
  }

  private lookUp(keys: readonly Column[], count: number, insert: boolean): Int32Array {
    const ids = this.idBuffer.ints(count);
    const { direct, hashed } = this;
    if (direct) {
      const key = keys[0] as FixedColumn;
      if (direct.find(key, count, ids) || !insert) return ids;
      this.added = atLeast(this.added, count);
      const added = direct.add(key, count, ids, this.added);
      if (added >= 0) {
        hashed.stored.appendRows({ length: count, columns: keys }, this.added, added);
        return ids;
      }
      this.direct = undefined;
      hashed.enterStored();
    }
    hashed.lookUp(keys, count, ids, insert);
    return ids;
  }
}
