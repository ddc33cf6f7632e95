import type { DataType } from '#planner/types/data-type';
import { type Builder, createBuilder } from '../columns/builder.js';
import type { Column, FixedColumn } from '../columns/column.js';
import { atLeast } from '../memory/grow.js';
import { DirectIndex } from './direct-index.js';
import { HashedKeys } from './hashed-keys.js';

/**
 * Numbers the distinct keys from 0. Keys are equal as they are for GROUP BY: NULL equals NULL, NaN equals NaN, and
 * -0.0 equals 0.0. The arrays that it returns are borrowed until its next call.
 */
export class KeyTable {
  private readonly hashed: HashedKeys;
  /** While there is one, it knows every key. */
  private direct: DirectIndex | undefined;
  private expectedKeys = 0;
  private ids = new Int32Array(0);
  private missedRows = new Int32Array(0);
  private missedIds = new Int32Array(0);
  private missedKeys: Builder | undefined;

  constructor(private readonly types: readonly DataType[]) {
    this.hashed = new HashedKeys(types);
    this.reset();
  }

  get size(): number {
    return this.hashed.size;
  }

  /** The most that a key takes, beside its copy in `keys`. */
  get bytesPerKey(): number {
    return this.hashed.bytesPerKey;
  }

  /**
   * Says that until the next `reset` it is given only `count` of these rows to insert, and is not asked for its `keys`.
   * That saves growing step by step, and often a copy of the keys.
   */
  expect(keys: readonly Column[], count: number): void {
    this.expectedKeys = count;
    this.hashed.expect(keys, count);
  }

  /** The keys, in order of id. */
  keys(): readonly Column[] {
    return this.hashed.stored.view().columns;
  }

  /** Each row's id. Keys that it has not seen get new ones. */
  insert(keys: readonly Column[], count: number): Int32Array {
    this.ids = atLeast(this.ids, count);
    const key = keys[0] as FixedColumn;
    if (!this.direct) this.hashed.lookUp(keys, count, this.ids, true);
    else if (!this.direct.find(key, count, this.ids)) this.insertMissed(key, count, this.direct);
    return this.ids;
  }

  /** Each row's id, or -1. */
  find(keys: readonly Column[], count: number): Int32Array {
    this.ids = atLeast(this.ids, count);
    if (this.direct) this.direct.find(keys[0] as FixedColumn, count, this.ids);
    else this.hashed.lookUp(keys, count, this.ids, false);
    return this.ids;
  }

  /** Forgets the keys, and keeps the memory. */
  reset(): void {
    this.hashed.reset();
    const { types } = this;
    this.direct = types.length === 1 && DirectIndex.supports(types[0]) ? new DirectIndex() : undefined;
  }

  allocatedBytes(): number {
    return this.hashed.allocatedBytes() + (this.direct?.allocatedBytes() ?? 0);
  }

  private insertMissed(key: FixedColumn, count: number, direct: DirectIndex): void {
    this.missedRows = atLeast(this.missedRows, count);
    this.missedIds = atLeast(this.missedIds, count);
    this.missedKeys ??= createBuilder(key.type);
    const { ids, missedRows, missedIds, missedKeys } = this;
    let missed = 0;
    for (let row = 0; row < count; row++) if (ids[row] < 0) missedRows[missed++] = row;
    missedKeys.reset();
    missedKeys.appendRows(key, missedRows, missed);
    const column = missedKeys.view() as FixedColumn;
    this.hashed.lookUp([column], missed, missedIds, true);
    for (let i = 0; i < missed; i++) ids[missedRows[i]] = missedIds[i];
    if (!direct.learn(column, missed, missedIds, Math.max(this.size, this.expectedKeys))) this.direct = undefined;
  }
}
