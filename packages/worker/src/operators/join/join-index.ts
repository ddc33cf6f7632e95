import type { DataType } from '#planner/types/data-type';
import { BATCH_ROWS, type Batch, type Column } from '../../columns/column.js';
import { BatchPicker } from '../../columns/picker.js';
import { sliceBatch } from '../../columns/slice.js';
import { KeyBitmap } from '../../keys/key-bitmap.js';
import { KeyTable, spareBytesOf } from '../../keys/key-table.js';
import { RowSorter } from '../../keys/row-sorter.js';
import { atLeast } from '../../memory/grow.js';
import { HeapBuffer } from '../../memory/heap-buffer.js';
import type { Reservation } from '../../memory/task-memory.js';

/** The group of each row, and the rows and starts of the groups. */
const GROUPING_BYTES_PER_ROW = 12;

const CACHED_GROUPS = 2 ** 15;

const idSpace = new HeapBuffer();

/** The build side's rows, grouped by key. Without keys, all rows are one group. */
export class JoinIndex {
  groupCount = 0;
  /** Whether group g is just the row `rowOfGroup[g]`. */
  isUnique = true;
  /** Whether group g is just the row g. */
  isIdentity = true;
  groupOfRow = new Int32Array(0);
  rowOfGroup: Int32Array = new Int32Array(0);
  private readonly rowBuffer: HeapBuffer;
  private readonly table: KeyTable | undefined;
  /** Takes the place of `table` where it can. */
  private bitmap: KeyBitmap | undefined;
  private readonly bitmapBuffer: HeapBuffer;
  private readonly sorter = new RowSorter();
  private isSorted = false;
  private subset: Int32Array | undefined;
  private length = 0;

  constructor(
    types: readonly DataType[],
    private readonly memory: Reservation,
  ) {
    this.table = types.length > 0 ? new KeyTable(types, memory) : undefined;
    this.rowBuffer = memory.heapBuffer();
    this.bitmapBuffer = memory.heapBuffer();
  }

  /** Beside a copy of the keys. */
  get bytesPerRow(): number {
    return GROUPING_BYTES_PER_ROW + (this.table?.bytesPerKey ?? 0);
  }

  /** Whether `find` is likely to stay in the cache. */
  get isCompact(): boolean {
    return this.bitmap !== undefined || this.groupCount <= CACHED_GROUPS;
  }

  /** Group g is the rows `rows[starts[g] .. starts[g + 1])`, in the order of the input. Many joins never ask. */
  get groups(): RowSorter {
    const { sorter, subset, length } = this;
    if (this.isSorted) return sorter;
    sorter.sort(this.groupOfRow, length, this.groupCount);
    const { rows } = sorter;
    if (subset) for (let i = 0; i < length; i++) rows[i] = subset[rows[i]];
    this.isSorted = true;
    return sorter;
  }

  /** The size of the group that an average row is in. */
  get typicalGroupSize(): number {
    if (this.isUnique) return 1;
    const { starts } = this.groups;
    let pairs = 0;
    for (let group = 0; group < this.groupCount; group++) pairs += (starts[group + 1] - starts[group]) ** 2;
    return pairs / this.length;
  }

  /** Forgets what it knew, and indexes the rows of `keys`, or just those in `subset`. */
  build(keys: Batch, subset?: Int32Array): void {
    const { table } = this;
    const length = subset?.length ?? keys.length;
    this.length = length;
    this.subset = length < keys.length ? subset : undefined;
    this.isSorted = false;
    this.groupOfRow = atLeast(this.groupOfRow, length);
    const isPlain = keys.columns.length === 1 && !this.subset;
    this.bitmap = isPlain ? KeyBitmap.of(keys.columns[0], spareBytesOf(this.memory), this.bitmapBuffer) : undefined;
    if (table) this.findGroups(table, keys);
    this.groupCount = (this.bitmap ?? table)?.size ?? Math.min(length, 1);
    this.isUnique = this.groupCount === length;
    const { groupOfRow } = this;
    let inPlace = 0;
    while (inPlace < length && groupOfRow[inPlace] === inPlace) inPlace++;
    this.isIdentity = inPlace === length && !this.subset;
    if (!this.isUnique || this.isIdentity) return;
    const rows = this.rowBuffer.array<Int32Array>(Int32Array, length);
    for (let i = 0; i < length; i++) rows[groupOfRow[i]] = subset ? subset[i] : i;
    this.rowOfGroup = rows;
  }

  /** Writes each row's group, or -1, to an array in the arena. NULL finds NULL. */
  find(keys: readonly Column[], count: number, groups: Int32Array): void {
    if (this.bitmap) this.bitmap.find(keys[0], count, groups);
    else if (this.table && this.length > 0) groups.set(this.table.find(keys, count).subarray(0, count));
    else groups.fill(this.length > 0 ? 0 : -1, 0, count);
  }

  private findGroups(table: KeyTable, keys: Batch): void {
    const { bitmap, subset, length } = this;
    const picker = new BatchPicker(keys.columns);
    table.reset();
    if (!bitmap) table.expect(keys.columns, length);
    for (let start = 0; start < length; start += BATCH_ROWS) {
      const end = Math.min(length, start + BATCH_ROWS);
      const { columns } = subset ? picker.pick(keys, subset.subarray(start, end)) : sliceBatch(keys, start, end);
      const groups = bitmap ? idSpace.ints(end - start) : table.insert(columns, end - start);
      bitmap?.find(columns[0], end - start, groups);
      this.groupOfRow.set(groups.subarray(0, end - start), start);
    }
  }
}
