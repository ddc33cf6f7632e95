import { heapBytes } from '../../../../memory/arena.js';
import type { HeapBuffer } from '../../../../memory/heap-buffer.js';
import type { TaskScope } from '../../../../memory/task-scope.js';
import { ENCODING, type LevelLayout } from '../page-header.js';
import { check, pageLoops, room, roomAfter } from './loops.js';

const DAMAGED = 'page has damaged levels';

/** A column's repetition or definition levels, a byte each. Where the greatest is 0, none are stored. */
export class Levels {
  readonly page: HeapBuffer;
  readonly batch: HeapBuffer;

  constructor(
    readonly greatest: number,
    scope: TaskScope,
  ) {
    this.page = scope.heapBuffer();
    this.batch = scope.heapBuffer();
  }

  /** Decodes a page's levels from `start`, and gives the address after them. */
  setPage({ encoding, size }: LevelLayout, start: number, end: number, count: number): number {
    if (this.greatest === 0) return start + (size ?? 0);
    if (encoding === ENCODING.bitPacked) return this.unpack(start, end, count);
    const runs = size === undefined ? start + 4 : start;
    check(encoding === ENCODING.runs && runs <= end, DAMAGED);
    const runsEnd = runs + (size ?? heapBytes(start, 4).reduceRight((sum, byte) => 256 * sum + byte, 0));
    check(
      runsEnd <= end && pageLoops().expandLevels(runs, runsEnd, this.greatest, count, room(this.page, count)),
      DAMAGED,
    );
    return runsEnd;
  }

  /** How many of `count` levels of the page, from `first` on, are at least `least`. */
  countAtLeast(least: number, first: number, count: number): number {
    if (least === 0) return count;
    return least > this.greatest ? 0 : pageLoops().countAtLeast(this.page.address + first, count, least);
  }

  /** Puts `count` levels of the page, from `first` on, after the batch's first `kept`. Gives their address, or 0. */
  take(first: number, count: number, kept: number): number {
    if (this.greatest === 0) return 0;
    const address = roomAfter(this.batch, kept, count);
    heapBytes(address, count).set(heapBytes(this.page.address + first, count));
    return address;
  }

  /** The first writers packed levels from the highest bit down. */
  private unpack(start: number, end: number, count: number): number {
    const width = 32 - Math.clz32(this.greatest);
    const size = Math.ceil((count * width) / 8);
    check(start + size <= end, DAMAGED);
    const [bytes, levels] = [heapBytes(start, size + 1), this.page.reserve(count)];
    for (let i = 0, bit = 0; i < count; i++, bit += width) {
      const pair = (bytes[bit >>> 3] << 8) | bytes[(bit >>> 3) + 1];
      levels[i] = (pair >> (16 - width - (bit & 7))) & ((1 << width) - 1);
      check(levels[i] <= this.greatest, DAMAGED);
    }
    return start + size;
  }
}
