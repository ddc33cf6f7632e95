import { BatchBuilder } from '../../columns/batch-builder.js';
import { type Batch, batchByteSize, byteSize, type Column } from '../../columns/column.js';
import { BloomFilter } from '../../keys/bloom-filter.js';
import { type Bounds, boundsOf, isIntegerKey } from '../../keys/integer-keys.js';
import { KeyBitmap } from '../../keys/key-bitmap.js';
import { spareBytesOf } from '../../keys/key-table.js';
import type { Reservation } from '../../memory/task-memory.js';
import type { TaskContext } from '../task-context.js';
import { JoinIndex } from './join-index.js';
import type { JoinSide } from './join-side.js';
import { MemberIndexes } from './member-indexes.js';
import { RANGE_BYTES_PER_ROW, RangeIndex } from './range-index.js';

/** However much memory there is, a table stays well within the reach of 32-bit offsets. */
const MAX_TABLE_BYTES = 2 ** 30;
/** Trying all the rows of a smaller group is quicker than searching it. */
const MIN_RANGED_GROUP = 16;

/** The values that one of a table's keys takes. */
export interface KeySet {
  readonly bounds?: Bounds;
  /** Writes, to an array in the arena, a negative number for all, or nearly all, of the rows that are not among them. */
  find(column: Column, ids: Int32Array): void;
}

/** As many of the build side's rows as fit in memory. Probing does not change it, so tasks can share one. */
export class JoinTable {
  rows: Batch;
  readonly index: JoinIndex;
  /** Takes the place of `index` in a join that tests membership. */
  members: MemberIndexes | undefined;
  /** Orders the groups of `index`, where they are large and the join has a use for that. */
  ranges: RangeIndex | undefined;
  private readonly keySets = new Map<number, KeySet>();
  private readonly builder: BatchBuilder;
  private readonly held: Reservation;

  constructor(
    private readonly side: JoinSide,
    private readonly task: TaskContext,
  ) {
    this.held = task.memory.reserve();
    this.builder = new BatchBuilder(side.fields, this.held);
    this.rows = this.builder.view();
    this.index = new JoinIndex(
      side.keysOf(this.rows).map(({ type }) => type),
      this.held,
    );
  }

  /** Replaces its rows with the next ones, in the same buffers. Returns whether it reached the end of the input. */
  async load(input: AsyncIterator<Batch>): Promise<boolean> {
    const { builder, side } = this;
    builder.reset();
    this.keySets.clear();
    const bytesPerRow = this.index.bytesPerRow + (side.wantsRanges ? RANGE_BYTES_PER_ROW : 0);
    let bytes = 0;
    let next = await input.next();
    for (; !next.done; next = await input.next()) {
      const batch = next.value;
      builder.appendRange(batch);
      const indexed = [...side.keysOf(batch), ...side.membersOf(batch)].reduce((sum, key) => sum + byteSize(key), 0);
      bytes += 1.5 * (batchByteSize(batch) + indexed) + bytesPerRow * batch.length;
      if (!this.held.resize(bytes) || bytes > MAX_TABLE_BYTES) break;
    }
    this.rows = builder.view();
    return next.done === true;
  }

  buildIndex(): void {
    const { rows, side } = this;
    const members = side.membersOf(rows);
    if (members.length > 0) this.members = new MemberIndexes(side.keysOf(rows), members, this.held);
    else this.index.build({ length: rows.length, columns: side.keysOf(rows) });
    const isRanged = side.wantsRanges && this.index.typicalGroupSize >= MIN_RANGED_GROUP;
    this.ranges = isRanged ? new RangeIndex(rows, this.index.groupOfRow, side, this.task) : undefined;
  }

  /** What the key at this position must be for a row to have a match. */
  keySet(position: number): KeySet {
    const set = this.keySets.get(position) ?? this.findKeySet(position);
    this.keySets.set(position, set);
    return set;
  }

  private findKeySet(position: number): KeySet {
    const { index, held } = this;
    const keys = this.side.keysOf(this.rows);
    const key = keys[position];
    const bounds = isIntegerKey(key.type) ? boundsOf(key) : undefined;
    if (keys.length === 1 && !this.members && index.isCompact)
      return { bounds, find: (column, ids) => index.find([column], column.length, ids) };
    const bitmap = KeyBitmap.of(key, spareBytesOf(held), held.heapBuffer());
    if (bitmap) return { bounds, find: (column, ids) => bitmap.find(column, column.length, ids) };
    const filter = new BloomFilter(key.length, held.heapBuffer());
    filter.add(key);
    return { bounds, find: (column, ids) => filter.find(column, ids) };
  }

  /** Gives its share of the budget back, once nothing will use it again. */
  release(): void {
    this.held.release();
  }
}
