import type { DataType } from '#planner/types/data-type';
import type { BufferOwner } from '../memory/heap-buffer.js';
import { type Builder, createBuilder } from './builder.js';
import type { Batch } from './column.js';

/** Builders for all the columns of a batch. */
export class BatchBuilder {
  readonly columns: readonly Builder[];
  /** Kept apart from the columns' lengths, since a batch may have rows and no columns. */
  length = 0;

  constructor(fields: readonly { readonly type: DataType }[], owner?: BufferOwner) {
    this.columns = fields.map(({ type }) => createBuilder(type, owner));
  }

  appendRange(batch: Batch, start = 0, end = batch.length): void {
    for (let i = 0; i < this.columns.length; i++) this.columns[i].appendRange(batch.columns[i], start, end);
    this.length += end - start;
  }

  /** Copies the rows that `rows[0 .. count)` names. A negative row gives NULLs. */
  appendRows(batch: Batch, rows: Int32Array, count: number): void {
    for (let i = 0; i < this.columns.length; i++) this.columns[i].appendRows(batch.columns[i], rows, count);
    this.length += count;
  }

  reset(): void {
    for (const column of this.columns) column.reset();
    this.length = 0;
  }

  /** The rows so far, until the next `reset`. */
  view(): Batch {
    return { length: this.length, columns: this.columns.map((column) => column.view()) };
  }

  allocatedBytes(): number {
    return this.columns.reduce((sum, column) => sum + column.allocatedBytes(), 0);
  }
}
