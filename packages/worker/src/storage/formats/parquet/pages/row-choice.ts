import type { HeapBuffer } from '../../../../memory/heap-buffer.js';
import type { TaskScope } from '../../../../memory/task-scope.js';
import type { Picks } from './batch-values.js';
import { pageLoops, room } from './loops.js';

/** The rows of a batch that are wanted of its next column. Rows are counted from the start of their row group. */
export class RowChoice {
  /** The batch's first row. */
  start = 0;
  length = 0;
  /** The row after the last that is wanted. */
  end = 0;
  /** They count from `start`. */
  private rows: Int32Array | undefined;
  private address = 0;
  private hasFlags = false;
  private readonly copy: HeapBuffer;
  private readonly flags: HeapBuffer;

  constructor(scope: TaskScope) {
    this.copy = scope.heapBuffer();
    this.flags = scope.heapBuffer();
  }

  get isAll(): boolean {
    return this.rows === undefined;
  }

  /** Starts a batch, of which all rows are wanted. */
  open(start: number, length: number): void {
    [this.start, this.end, this.length, this.rows] = [start, start + length, length, undefined];
  }

  /** `rows` has at least one. */
  choose(rows: Int32Array | undefined): void {
    if (rows === this.rows) return;
    [this.rows, this.hasFlags] = [rows, false];
    this.end = this.start + (rows ? rows[rows.length - 1] + 1 : this.length);
    if (rows) this.address = this.copy.addressOf(rows);
  }

  /** The first wanted row from `row` on, which is before `end`. */
  nextFrom(row: number): number {
    return this.rows ? this.start + this.rows[this.countBefore(row)] : row;
  }

  /** Undefined where all are wanted. */
  between(from: number, to: number): Picks | undefined {
    if (!this.rows) return undefined;
    const before = this.countBefore(from);
    return { address: this.address + 4 * before, count: this.countBefore(to) - before, first: from - this.start };
  }

  /** Where a byte says whether the row is wanted. Those of the rows after it follow. */
  flagOf(row: number): number {
    const length = this.end - this.start;
    if (!this.hasFlags) pageLoops().flagRows(this.address, this.rows?.length ?? 0, room(this.flags, length), length);
    this.hasFlags = true;
    return this.flags.address + row - this.start;
  }

  private countBefore(row: number): number {
    const rows = this.rows as Int32Array;
    let [low, high] = [0, rows.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.start + rows[middle] < row) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
