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

/** Encoded batches on their way out. It is empty again before `writeAll` returns, so a thread needs only one. */
const outgoing = new HeapBuffer();

/** Batches in a temporary file, which is made on the first write and removed when the task ends. */
export class SpillFile {
  readonly chunks: Chunk[] = [];
  /** The bytes written. */
  size = 0;
  protected file: TempFile | undefined;
  private fileSize = 0;

  constructor(
    private readonly fields: Fields,
    protected readonly task: ExchangeContext,
  ) {
    task.defer(() => this.remove());
  }

  write(batch: Batch): Chunk {
    return this.writeAll([batch])[0];
  }

  writeAll(batches: readonly Batch[]): Chunk[] {
    const first = this.chunks.length;
    let sizes: number[] = [];
    let pending = 0;
    for (const [i, batch] of batches.entries()) {
      const { length } = encodeBatch(batch, (size) => outgoing.take(pending + size, pending).subarray(pending));
      sizes.push(length);
      pending += length;
      if (pending < WRITE_BYTES && i < batches.length - 1) continue;
      let { position, isShared } = this.store(outgoing.bytes(pending));
      for (const size of sizes) {
        this.chunks.push({ position, size, isShared });
        position += size;
      }
      this.size += pending;
      [sizes, pending] = [[], 0];
    }
    if (outgoing.capacity > 16 * WRITE_BYTES) outgoing.release();
    return this.chunks.slice(first);
  }

  /** Borrowed batches. Each call has a buffer of its own, so several may be read side by side. */
  *read(chunks: readonly Chunk[] = this.chunks): Generator<Batch> {
    const buffer = this.task.heapBuffer();
    for (const chunk of chunks) yield this.load(chunk, buffer.take(chunk.size));
    buffer.release();
  }

  /** Without `bytes` the batch is in memory of its own, which the caller may keep. */
  load(chunk: Chunk, bytes: Uint8Array = new Uint8Array(chunk.size)): Batch {
    this.opened().read(chunk, bytes);
    return decodeBatch(bytes, this.fields);
  }

  remove(): void {
    this.file?.remove();
    this.file = undefined;
  }

  protected store(bytes: Uint8Array): Chunk {
    this.task.count('spilledBytes', bytes.length);
    return this.append(bytes);
  }

  protected append(bytes: Uint8Array): Chunk {
    const position = this.fileSize;
    this.opened().write(bytes, position);
    this.fileSize += bytes.length;
    return { position, size: bytes.length, isShared: false };
  }

  private opened(): TempFile {
    this.file ??= TempFile.create(this.task.memory.tempDir);
    return this.file;
  }
}
