import type { DataType } from '#planner/types/data-type';
import type { Batch } from '../columns/column.js';
import { decodeBatch, encodeBatch } from '../columns/encode-batch.js';
import { HeapBuffer } from '../memory/heap-buffer.js';
import type { ExchangeContext } from './exchange-context.js';
import { type Chunk, TempFile } from './temp-file.js';

export type { Chunk };
export type Fields = readonly { readonly type: DataType }[];

/** Small batches are gathered into writes of about this size. */
const WRITE_BYTES = 256 * 1024;

/** Encoded batches on their way to a file. It is empty again before `writeAll` returns, so a thread needs only one. */
const outgoing = new HeapBuffer();

/** Batches in a temporary file, which is made on the first write and removed when the task ends. */
export class SpillFile {
  readonly chunks: Chunk[] = [];
  /** The bytes written. */
  size = 0;
  private file: TempFile | undefined;

  /** The bytes written are added to the task's `counter`. */
  constructor(
    private readonly fields: Fields,
    private readonly task: ExchangeContext,
    private readonly counter = 'spilledBytes',
  ) {
    task.defer(() => this.remove());
  }

  write(batch: Batch): Chunk {
    return this.writeAll([batch])[0];
  }

  writeAll(batches: readonly Batch[]): Chunk[] {
    let pending = 0;
    const chunks = batches.map((batch, i) => {
      const { length } = encodeBatch(batch, (size) => outgoing.take(pending + size, pending).subarray(pending));
      const chunk = { position: this.size + pending, size: length };
      this.chunks.push(chunk);
      pending += length;
      if (pending >= WRITE_BYTES || i === batches.length - 1) {
        this.append(outgoing.take(pending));
        pending = 0;
      }
      if (length > 16 * WRITE_BYTES) outgoing.release();
      return chunk;
    });
    return chunks;
  }

  /** Borrowed batches. Each call has a buffer of its own, so several may be read side by side. */
  *read(chunks: readonly Chunk[] = this.chunks): Generator<Batch> {
    const buffer = this.task.heapBuffer();
    for (const chunk of chunks) {
      const bytes = buffer.take(chunk.size);
      this.opened().read(chunk, bytes);
      yield decodeBatch(bytes, this.fields);
    }
    buffer.release();
  }

  /** A batch in memory of its own, which the caller may keep. */
  load(chunk: Chunk): Batch {
    const bytes = new Uint8Array(chunk.size);
    this.opened().read(chunk, bytes);
    return decodeBatch(bytes, this.fields);
  }

  /** Lets the file outlive the task, and returns its path. */
  keep(): string {
    const file = this.opened();
    file.close();
    this.file = undefined;
    return file.path;
  }

  remove(): void {
    this.file?.remove();
    this.file = undefined;
  }

  private append(bytes: Uint8Array): void {
    this.opened().write(bytes, this.size);
    this.size += bytes.length;
    this.task.count(this.counter, bytes.length);
  }

  private opened(): TempFile {
    this.file ??= TempFile.create(this.task.memory.tempDir);
    return this.file;
  }
}
