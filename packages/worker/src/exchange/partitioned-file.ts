import { BatchBuilder } from '../columns/batch-builder.js';
import { type Batch, batchByteSize } from '../columns/column.js';
import { RowSorter } from '../keys/row-sorter.js';
import { InnerScope } from '../memory/task-scope.js';
import type { ExchangeContext } from './exchange-context.js';
import { type Chunk, type Fields, SpillFile } from './spill-file.js';

/** Rows wait in memory until the parts' chunks would be about this large. */
const CHUNK_BYTES = 64 * 1024;
const MIN_BUFFERED_BYTES = 256 * 1024;

/** Deals rows into parts of one temporary file. Each part keeps the order in which its rows came. */
export class PartitionedFile {
  /** Each part's chunks. */
  readonly parts: Chunk[][];
  /** The rows that wait for each part. */
  private builders: BatchBuilder[] = [];
  private sorted: BatchBuilder | undefined;
  private readonly buffers: InnerScope;
  private readonly sorter = new RowSorter();
  private readonly bufferLimit: number;
  private buffered = 0;

  constructor(
    private readonly fields: Fields,
    count: number,
    task: ExchangeContext,
    readonly file = new SpillFile(fields, task),
  ) {
    this.parts = Array.from({ length: count }, () => []);
    this.bufferLimit = Math.max(MIN_BUFFERED_BYTES, Math.min(count * CHUNK_BYTES, task.memory.limit / 8));
    this.buffers = new InnerScope(task);
  }

  /** Row i goes to the part `targets[i]`. */
  add(batch: Batch, targets: Int32Array): void {
    if (this.builders.length === 0) this.builders = this.parts.map(() => new BatchBuilder(this.fields, this.buffers));
    const { builders, sorter } = this;
    // A byte for each row, so that rows without columns are flushed too.
    const bytes = batchByteSize(batch) + batch.length;
    if (builders.length === 1 && this.buffered === 0 && bytes >= CHUNK_BYTES) {
      this.parts[0].push(this.file.write(batch));
      return;
    }
    if (builders.length === 1) builders[0].appendRange(batch);
    else {
      sorter.sort(targets, batch.length, builders.length);
      // One gather and a copy for each part cost less than a short gather for each.
      this.sorted ??= new BatchBuilder(this.fields, this.buffers);
      this.sorted.reset();
      this.sorted.appendRows(batch, sorter.rows, batch.length);
      const sorted = this.sorted.view();
      const { starts } = sorter;
      for (let part = 0; part < builders.length; part++)
        if (starts[part + 1] > starts[part]) builders[part].appendRange(sorted, starts[part], starts[part + 1]);
    }
    this.buffered += bytes;
    if (this.buffered >= this.bufferLimit) this.flush();
  }

  flush(): void {
    const { builders } = this;
    const filled = [...builders.keys()].filter((part) => builders[part].length > 0);
    const chunks = this.file.writeAll(filled.map((part) => builders[part].view()));
    for (const [i, part] of filled.entries()) {
      this.parts[part].push(chunks[i]);
      builders[part].reset();
    }
    this.buffered = 0;
    // Sorted input would grow every part's buffers to the whole limit, one after another.
    const allocated = builders.reduce((sum, builder) => sum + builder.allocatedBytes(), 0);
    if (allocated > 4 * this.bufferLimit) this.dropBuffers();
  }

  isEmpty(part: number): boolean {
    return this.parts[part].length === 0 && !this.builders[part]?.length;
  }

  /** A part's rows, in borrowed batches. */
  read(part: number): Generator<Batch> {
    if (this.buffered > 0) this.flush();
    this.dropBuffers();
    return this.file.read(this.parts[part]);
  }

  remove(): void {
    this.file.remove();
    this.dropBuffers();
  }

  private dropBuffers(): void {
    this.buffers.close();
    this.builders = [];
    this.sorted = undefined;
  }
}
