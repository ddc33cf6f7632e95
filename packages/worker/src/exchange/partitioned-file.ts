import { BatchBuilder } from '../columns/batch-builder.js';
import { type Batch, batchByteSize } from '../columns/column.js';
import { RowSorter } from '../keys/row-sorter.js';
import type { ExchangeContext } from './exchange-context.js';
import { type Chunk, type Fields, SpillFile } from './spill-file.js';

/** Rows wait in memory until the parts' chunks would be about this large. */
const CHUNK_BYTES = 64 * 1024;
const MIN_BUFFERED_BYTES = 256 * 1024;

/** Deals rows into parts of one temporary file. Each part keeps the order in which its rows came. */
export class PartitionedFile {
  readonly file: SpillFile;
  /** Each part's chunks. */
  readonly parts: Chunk[][];
  private readonly builders: BatchBuilder[];
  private readonly sorter = new RowSorter();
  private readonly sorted: BatchBuilder;
  private readonly bufferLimit: number;
  private buffered = 0;

  constructor(fields: Fields, count: number, task: ExchangeContext, counter?: string) {
    this.file = new SpillFile(fields, task, counter);
    this.parts = Array.from({ length: count }, () => []);
    this.builders = this.parts.map(() => new BatchBuilder(fields));
    this.sorted = new BatchBuilder(fields);
    this.bufferLimit = Math.max(MIN_BUFFERED_BYTES, Math.min(count * CHUNK_BYTES, task.memory.limit / 8));
  }

  /** Row i goes to the part `targets[i]`. */
  add(batch: Batch, targets: Int32Array): void {
    const { builders, sorter } = this;
    if (builders.length === 1) builders[0].appendRange(batch);
    else {
      sorter.sort(targets, batch.length, builders.length);
      // One gather and a copy for each part cost less than a short gather for each.
      this.sorted.reset();
      this.sorted.appendRows(batch, sorter.rows, batch.length);
      const sorted = this.sorted.view();
      const { starts } = sorter;
      for (let part = 0; part < builders.length; part++)
        if (starts[part + 1] > starts[part]) builders[part].appendRange(sorted, starts[part], starts[part + 1]);
    }
    // A byte for each row, so that rows without columns are flushed too.
    this.buffered += batchByteSize(batch) + batch.length;
    if (this.buffered >= this.bufferLimit) this.flush();
  }

  flush(): void {
    const { builders } = this;
    const filled = [...builders.keys()].filter((part) => builders[part].length > 0);
    const chunks = this.file.writeAll(filled.map((part) => builders[part].view()));
    for (const [i, part] of filled.entries()) {
      this.parts[part].push(chunks[i]);
      // Were the buffers of a part that took most rows kept, sorted input would grow every part's to the whole limit.
      const oversized = builders.length > 4 && chunks[i].size > this.bufferLimit / 4;
      if (oversized) builders[part] = new BatchBuilder(builders[part].columns);
      else builders[part].reset();
    }
    this.buffered = 0;
  }

  isEmpty(part: number): boolean {
    return this.parts[part].length === 0 && this.builders[part].length === 0;
  }

  /** A part's rows, in borrowed batches. */
  read(part: number): Generator<Batch> {
    if (this.buffered > 0) this.flush();
    return this.file.read(this.parts[part]);
  }

  remove(): void {
    this.file.remove();
  }
}
