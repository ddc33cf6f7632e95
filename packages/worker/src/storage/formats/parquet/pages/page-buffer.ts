import { heapBytes } from '../../../../memory/arena.js';
import { type HeapBuffer, heapBytesInUse } from '../../../../memory/heap-buffer.js';
import type { TaskScope } from '../../../../memory/task-scope.js';

/** Pages may fill the heap this far. The rest is for the kernels, which have nowhere else to go. */
const MAX_HEAP_BYTES = 96 * 2 ** 20;

/** The pages are unusual, too large or malformed. The library takes over, and has the last word on which it is. */
export class Declined extends Error {}

export function declineUnless(condition: boolean | number): asserts condition {
  if (!condition) throw new Declined();
}

/** A stretch of the heap, known by its address. */
export class PageBuffer {
  private readonly buffer: HeapBuffer;

  constructor(scope: TaskScope) {
    this.buffer = scope.heapBuffer();
  }

  get address(): number {
    return this.buffer.address;
  }

  /** Makes room for `size` bytes, keeping the first `keep`, and gives their address. */
  reserve(size: number, keep = 0): number {
    const { buffer } = this;
    const fits = size <= buffer.capacity || heapBytesInUse() - buffer.capacity + size <= MAX_HEAP_BYTES;
    declineUnless(fits && buffer.tryReserve(size, keep));
    return buffer.address;
  }

  /** Puts `size` bytes from elsewhere in the heap after its first `kept`. */
  append(kept: number, from: number, size: number): void {
    heapBytes(this.reserve(kept + size, kept) + kept, size).set(heapBytes(from, size));
  }
}
