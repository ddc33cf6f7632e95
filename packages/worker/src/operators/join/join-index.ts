import type { DataType } from '#planner/types/data-type';
import { BatchBuilder } from '../../columns/batch-builder.js';
import { BATCH_ROWS, type Batch, type Column } from '../../columns/column.js';
import { sliceBatch } from '../../columns/slice.js';
import { KeyTable } from '../../keys/key-table.js';
import { RowSorter } from '../../keys/row-sorter.js';
import { atLeast } from '../../memory/grow.js';

/** The group of each row, and the rows and starts of the groups. */
const GROUPING_BYTES_PER_ROW = 12;

/** The build side's rows, grouped by key. Without keys, all rows are one group. */
export class JoinIndex {
  /** Group g is the rows `rows[starts[g] .. starts[g + 1])`, in the order of the input. */
  readonly groups = new RowSorter();
  /** Whether group g is just the row `rows[g]`. */
  isUnique = true;
  /** Whether group g is just the row g. */
  isIdentity = true;
  groupCount = 0;
  private readonly table: KeyTable | undefined;
  private groupOfRow = new Int32Array(0);
  private length = 0;

  constructor(types: readonly DataType[]) {
    this.table = types.length > 0 ? new KeyTable(types) : undefined;
  }

  /** Beside a copy of the keys. */
  get bytesPerRow(): number {
    return GROUPING_BYTES_PER_ROW + (this.table?.bytesPerKey ?? 0);
  }

  /** Forgets what it knew, and indexes the rows of `keys`, or just those in `subset`. */
  build(keys: Batch, subset?: Int32Array): void {
    const { table } = this;
    const length = subset?.length ?? keys.length;
    this.length = length;
    this.groupOfRow = atLeast(this.groupOfRow, length);
    if (table) this.insert(table, keys, subset);
    this.groupCount = table?.size ?? Math.min(length, 1);
    this.isUnique = this.groupCount === length;
    this.groups.sort(this.groupOfRow, length, this.groupCount);
    const { rows } = this.groups;
    if (subset) for (let i = 0; i < length; i++) rows[i] = subset[rows[i]];
    let inPlace = 0;
    while (inPlace < length && rows[inPlace] === inPlace) inPlace++;
    this.isIdentity = this.isUnique && inPlace === length;
  }

  /** Writes each row's group, or -1. NULL finds NULL. */
  find(keys: readonly Column[], count: number, groups: Int32Array): void {
    if (this.table && this.length > 0) groups.set(this.table.find(keys, count).subarray(0, count));
    else groups.fill(this.length > 0 ? 0 : -1, 0, count);
  }

  private insert(table: KeyTable, keys: Batch, subset: Int32Array | undefined): void {
    const gathered = new BatchBuilder(keys.columns);
    table.reset();
    table.expect(keys.columns, this.length);
    for (let start = 0; start < this.length; start += BATCH_ROWS) {
      const count = Math.min(BATCH_ROWS, this.length - start);
      gathered.reset();
      if (subset) gathered.appendRows(keys, subset.subarray(start), count);
      const { columns } = subset ? gathered.view() : sliceBatch(keys, start, start + count);
      this.groupOfRow.set(table.insert(columns, count).subarray(0, count), start);
    }
  }
}
