import { heapBytes } from '../../../../memory/arena.js';
import type { TaskScope } from '../../../../memory/task-scope.js';
import { ENCODING, type LevelLayout } from '../page-header.js';
import { pageLoops } from './loops.js';
import { declineUnless, PageBuffer } from './page-buffer.js';

/** A column's repetition or definition levels, a byte each. Where the greatest is 0, none are stored. */
export class Levels {
  readonly page: PageBuffer;
  readonly batch: PageBuffer;

  constructor(
    readonly greatest: number,
    scope: TaskScope,
  ) {
    this.page = new PageBuffer(scope);
    this.batch = new PageBuffer(scope);
  }

  /** Decodes a page's levels from `start`, and gives the address after them. */
  setPage({ encoding, size }: LevelLayout, start: number, end: number, count: number): number {
    if (this.greatest === 0) return start + (size ?? 0);
    const runs = size === undefined ? start + 4 : start;
    const runsEnd = runs + (size ?? heapBytes(start, 4).reduceRight((sum, byte) => 256 * sum + byte, 0));
    declineUnless(encoding === ENCODING.runs && runsEnd <= end);
    declineUnless(pageLoops().expandLevels(runs, runsEnd, this.greatest, count, this.page.reserve(count)));
    return runsEnd;
  }

  /** How many of `count` levels of the page, from `first` on, are at least `least`. */
  countAtLeast(least: number, first: number, count: number): number {
    if (least === 0) return count;
    return least > this.greatest ? 0 : pageLoops().countAtLeast(this.page.address + first, count, least);
  }

  /** Puts `count` levels of the page, from `first` on, after the batch's first `kept`. */
  take(first: number, count: number, kept: number): void {
    if (this.greatest > 0) this.batch.append(kept, this.page.address + first, count);
  }
}
