import type { DataType } from '#planner/types/data-type';
import type { Value } from '#planner/types/value';
import { atLeast } from '../memory/grow.js';
import type { BufferOwner, HeapBuffer } from '../memory/heap-buffer.js';
import type { Column } from './column.js';
import { anyNegative, gatherValidity, gatherValues } from './gather.js';
import { nullRowsOf } from './null-rows.js';

/**
 * A column that grows, over buffers that `reset` reuses. Hot loops may `reserve` room, write into a subclass's buffers
 * and advance `length` themselves: a row is valid unless `markNull` says otherwise.
 *
 * With an owner its buffers are in the arena and in the budget, and they end when the owner does. Without one they are
 * the garbage collector's, as those of a value that outlives its task must be.
 */
export abstract class BaseBuilder {
  readonly type: DataType;
  length = 0;
  capacity = 0;
  /** All ones but for the NULL rows; empty until there is one. */
  private validity = new Uint8Array(0);
  private hasNulls = false;
  /** The entries that chosen rows of an encoded column name. */
  private followed = new Int32Array(0);
  /** For the values or offsets. */
  protected readonly rowBuffer: HeapBuffer | undefined;

  constructor(type: DataType, owner?: BufferOwner) {
    this.type = type;
    this.rowBuffer = owner?.heapBuffer();
  }

  /** Makes room for `extra` more rows. */
  reserve(extra: number): void {
    if (this.length + extra <= this.capacity) return;
    const capacity = Math.max(this.length + extra, 2 * this.capacity, 16);
    this.resize(capacity);
    this.capacity = capacity;
  }

  markNull(row: number): void {
    if (row >> 3 >= this.validity.length) this.growValidity();
    this.validity[row >> 3] &= ~(1 << (row & 7));
    this.hasNulls = true;
  }

  appendNull(): void {
    this.reserve(1);
    this.markNull(this.length);
    this.appendBlank();
  }

  append(value: Value): void {
    if (value === null) this.appendNull();
    else this.appendPresent(value);
  }

  /** Copies rows `start .. end` of a column of the same type. */
  appendRange(column: Column, start: number, end: number): void {
    const { encoding } = column;
    if (encoding) {
      const { entries, codes } = encoding;
      if (end - start === 1) this.appendRange(entries, codes[start], codes[start] + 1);
      else this.appendRows(entries, codes.subarray(start, end), end - start);
      return;
    }
    this.reserve(end - start);
    this.markNulls(nullRowsOf(column, end, start), this.length - start);
    this.copyRange(column, start, end);
    this.length += end - start;
  }

  /** Copies the rows that `rows[0 .. count)` names. A negative row gives NULL. */
  appendRows(column: Column, rows: Int32Array, count: number): void {
    const { encoding } = column;
    if (encoding) {
      this.followed = atLeast(this.followed, count);
      const { followed } = this;
      const { entries, codes } = encoding;
      gatherValues(codes, 1, rows, count, followed, 0);
      if (anyNegative(rows, count)) for (let i = 0; i < count; i++) if (rows[i] < 0) followed[i] = -1;
      this.appendRows(entries, followed, count);
      return;
    }
    this.reserve(count);
    const { validity } = column;
    if (validity !== null || anyNegative(rows, count))
      this.markNulls(nullRowsOf({ validity: gatherValidity(validity, rows, count) }, count), this.length);
    this.copyRows(column, rows, count);
    this.length += count;
  }

  /** Drops the rows from `length` on. */
  truncate(length: number): void {
    if (this.hasNulls) {
      this.validity[length >> 3] |= 0xff << (length & 7);
      this.validity.fill(0xff, (length >> 3) + 1, (this.length >> 3) + 1);
      this.hasNulls = length > 0;
    }
    this.length = length;
    if (length === 0) this.recycle();
  }

  reset(): void {
    this.truncate(0);
  }

  /** Frees the outgrown buffers, so no earlier view may be read any more. */
  recycle(): void {
    this.rowBuffer?.recycle();
  }

  /** The rows so far. The column shares the builder's buffers, so it holds until the next `reset` or `truncate`. */
  abstract view(): Column;

  /** The bytes allocated, for the memory budget. */
  abstract allocatedBytes(): number;

  protected validityView(): Uint8Array | null {
    this.rowBuffer?.checkOpen();
    if (!this.hasNulls) return null;
    const size = (this.length + 7) >> 3;
    if (size > this.validity.length) this.growValidity();
    return this.validity.subarray(0, size);
  }

  protected abstract resize(capacity: number): void;
  /** Adds the filler under a NULL row, for which there is room. */
  protected abstract appendBlank(): void;
  protected abstract appendPresent(value: NonNullable<Value>): void;
  /** These two write after row `length`, and leave `length` and the NULLs to the caller. */
  protected abstract copyRange(column: Column, start: number, end: number): void;
  protected abstract copyRows(column: Column, rows: Int32Array, count: number): void;

  private markNulls(rows: Int32Array, shift: number): void {
    for (let i = 0; i < rows.length; i++) this.markNull(rows[i] + shift);
  }

  private growValidity(): void {
    const grown = new Uint8Array((this.capacity >> 3) + 1).fill(0xff);
    grown.set(this.validity);
    this.validity = grown;
  }
}
