import { internalError, PartwiseError } from '#planner/errors';
import { type BufferOwner, type HeapBuffer, heapBytesInUse, limitArena } from './heap-buffer.js';
import { type PageGrant, SharedPages } from './shared-pages.js';
import type { TaskScope } from './task-scope.js';

/** The rest of a session's limit is for batches on their way, and for outgrown arrays that await the garbage collector. */
const OPERATOR_SHARE = 0.4;
const EXCHANGE_SHARE = 0.25;
/** However low the limit, a value of this size can be made. */
const LEAST_VALUE_BYTES = 96 * 2 ** 20;
const [MIN_BATCH_BYTES, MAX_BATCH_BYTES] = [2 ** 20, 4 * 2 ** 20];

/** The bytes that one thread's operators and WebAssembly buffers may hold, out of the session's `memoryLimit`. */
export const threadLimit = (sessionLimit: number, threads: number) =>
  Math.floor((OPERATOR_SHARE * sessionLimit) / Math.max(threads, 1));

/** The bytes that rows between stages may take in shared pages. */
export const exchangeLimit = (sessionLimit: number) => Math.floor(EXCHANGE_SHARE * sessionLimit);

/** What this thread's tasks hold. It ends with the thread, so a dead worker leaves nothing reserved. */
let heldBytes = 0;

/** The memory of one operator. It is given back when the task ends. */
export class Reservation implements BufferOwner {
  /** Beside its buffers, which count themselves. */
  private bytes = 0;
  private readonly buffers: HeapBuffer[] = [];

  constructor(
    readonly limit: number,
    private readonly scope: TaskScope,
  ) {}

  /** A buffer whose bytes are among those that the operator reports to `resize`. */
  heapBuffer(): HeapBuffer {
    const buffer = this.scope.heapBuffer();
    this.buffers.push(buffer);
    return buffer;
  }

  /** Gives everything back. Builders over its buffers cannot be used again. */
  release(): void {
    for (const buffer of this.buffers.splice(0)) buffer.close();
    this.resize(0);
  }

  /** Records what the operator now holds. False means that it must spill, and then resize again. */
  resize(bytes: number): boolean {
    const beside = Math.max(0, bytes - this.buffers.reduce((sum, { capacity }) => sum + capacity, 0));
    heldBytes += beside - this.bytes;
    this.bytes = beside;
    // Each operator may keep a little whatever the others hold, or one of them would spill after every batch.
    return heldBytes + heapBytesInUse() <= this.limit || bytes <= this.limit / 8;
  }
}

export interface MemoryOptions {
  readonly sessionLimit: number;
  readonly threadLimit: number;
  /** The job's private folder, which need not exist yet. The job removes it. */
  readonly tempDir: string;
  /** For a stage that writes or reads an exchange, if the system has granted the address space. */
  readonly pages?: PageGrant;
}

/** A task's access to the memory budget, and where it spills beyond that. */
export class TaskMemory {
  readonly limit: number;
  /** What a batch should take at most. */
  readonly batchBytes: number;
  private readonly pages: SharedPages | undefined;

  constructor(
    private readonly options: MemoryOptions,
    private readonly scope: TaskScope,
  ) {
    this.limit = options.threadLimit;
    this.batchBytes = Math.max(MIN_BATCH_BYTES, Math.min(this.limit / 16, MAX_BATCH_BYTES));
    this.pages = options.pages && new SharedPages(options.pages.buffer);
    limitArena(this.limit);
  }

  get tempDir(): string {
    return this.options.tempDir;
  }

  /** Copies the bytes to where later stages can read them, and returns their position unless there is no room. */
  share(bytes: Uint8Array): number | undefined {
    const position = this.options.pages && this.pages?.claim(bytes.length, this.options.pages);
    if (position !== undefined) this.shared(position, bytes.length).set(bytes);
    return position;
  }

  shared(position: number, size: number): Uint8Array {
    if (!this.pages) throw internalError('A task was not given the shared pages that it reads.');
    return this.pages.bytes(position, size);
  }

  /** For what cannot spill. It may pass its thread's share, but it is copied as it grows and again on its way out. */
  checkFits(bytes: number, what: string): void {
    const most = Math.max(LEAST_VALUE_BYTES, this.options.sessionLimit / 3);
    if (bytes <= most) return;
    const reason = `${what} needs more than ${Math.floor(most / 2 ** 20)} MB, and cannot be spilled. Raise memoryLimit.`;
    throw new PartwiseError('UNABLE_TO_ACQUIRE_MEMORY', reason);
  }

  reserve(): Reservation {
    const reservation = new Reservation(this.limit, this.scope);
    this.scope.defer(() => reservation.release());
    return reservation;
  }
}
