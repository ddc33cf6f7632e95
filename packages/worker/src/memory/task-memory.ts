import { heapBytesInUse } from './arena.js';
import type { TaskScope } from './task-scope.js';

/** The rest of a session's limit is for batches on their way, and for outgrown arrays that await the garbage collector. */
const OPERATOR_SHARE = 0.4;

/** The bytes that one thread's operators and WebAssembly buffers may hold, out of the session's `memoryLimit`. */
export const threadLimit = (sessionLimit: number, threads: number) =>
  Math.floor((OPERATOR_SHARE * sessionLimit) / Math.max(threads, 1));

/** What this thread's tasks hold. It ends with the thread, so a dead worker leaves nothing reserved. */
let heldBytes = 0;

/** The memory of one operator. It is given back when the task ends. */
export class Reservation {
  private bytes = 0;

  constructor(private readonly limit: number) {}

  /** Records what the operator now holds. False means that it must spill, and then resize again. */
  resize(bytes: number): boolean {
    heldBytes += bytes - this.bytes;
    this.bytes = bytes;
    // Each operator may keep a little whatever the others hold, or one of them would spill after every batch.
    return heldBytes + heapBytesInUse() <= this.limit || bytes <= this.limit / 8;
  }
}

export interface MemoryOptions {
  readonly threadLimit: number;
  /** The job's private folder, which need not exist yet. The job removes it. */
  readonly tempDir: string;
}

/** A task's access to the memory budget, and where it spills beyond that. */
export class TaskMemory {
  readonly limit: number;

  constructor(
    private readonly options: MemoryOptions,
    private readonly scope: TaskScope,
  ) {
    this.limit = options.threadLimit;
  }

  get tempDir(): string {
    return this.options.tempDir;
  }

  reserve(): Reservation {
    const reservation = new Reservation(this.limit);
    this.scope.defer(() => reservation.resize(0));
    return reservation;
  }
}
