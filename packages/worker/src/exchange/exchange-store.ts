// Where a task's output waits for the next stage: in the session's shared pages, and beyond those in a file.
import type { HeapBuffer } from '../memory/heap-buffer.js';
import type { ExchangeContext } from './exchange-context.js';
import { SpillFile } from './spill-file.js';
import { type Chunk, TempFile } from './temp-file.js';

export class ExchangeStore extends SpillFile {
  /** Lets the chunks outlive the task, and names the file if any are in one. */
  keep(): { path?: string } {
    const { file } = this;
    this.file = undefined;
    file?.close();
    return file ? { path: file.path } : {};
  }

  protected override store(bytes: Uint8Array): Chunk {
    const position = this.task.memory.share(bytes);
    return position === undefined ? this.append(bytes) : { position, size: bytes.length, isShared: true };
  }
}

/** Copies stored chunks into the task's own buffers, where SIMD can read them. */
export class ChunkReader {
  /** Only the latest, since a task may read more files than a process can keep open. */
  private file: TempFile | undefined;

  constructor(private readonly task: ExchangeContext) {
    task.defer(() => this.file?.close());
  }

  /** `path` is the file of the task that stored the chunk. */
  read(chunk: Chunk, path = '', buffer: HeapBuffer): Uint8Array {
    const bytes = buffer.take(chunk.size);
    if (chunk.isShared) bytes.set(this.task.memory.shared(chunk.position, chunk.size));
    else {
      if (this.file?.path !== path) {
        this.file?.close();
        this.file = TempFile.open(path);
      }
      this.file.read(chunk, bytes);
    }
    return bytes;
  }
}
