import type { TaskScope } from '../../../../memory/task-scope.js';
import { PHYSICAL } from '../footer.js';
import { ENCODING } from '../page-header.js';
import type { Leaf } from '../schema.js';
import { pageLoops } from './loops.js';
import { declineUnless, PageBuffer } from './page-buffer.js';

/** A boolean takes a byte, and a string is its address. */
const WIDTHS: Readonly<Record<number, number>> = {
  [PHYSICAL.boolean]: 1,
  [PHYSICAL.int32]: 4,
  [PHYSICAL.int64]: 8,
  [PHYSICAL.int96]: 12,
  [PHYSICAL.float]: 4,
  [PHYSICAL.double]: 8,
  [PHYSICAL.bytes]: 4,
};

/** The values of a column's current page, which has none for NULLs. They point into the page and the dictionary's. */
export class PageValues {
  readonly width: number;
  private readonly entries: PageBuffer;
  private readonly decoded: PageBuffer;
  private dictionary = { address: 0, count: 0 };
  private isIndexed = false;
  /** The address of the next value, or of its index. */
  private next = 0;

  constructor(
    private readonly leaf: Leaf,
    scope: TaskScope,
  ) {
    this.width = WIDTHS[leaf.physical] ?? leaf.width;
    declineUnless(this.width > 0);
    this.entries = new PageBuffer(scope);
    this.decoded = new PageBuffer(scope);
  }

  dropDictionary(): void {
    this.dictionary = { address: 0, count: 0 };
  }

  setDictionary(encoding: number | undefined, start: number, end: number, count: number): void {
    declineUnless(encoding === ENCODING.plain || encoding === ENCODING.plainDictionary);
    this.dictionary = { address: this.plain(start, end, count, this.entries), count };
  }

  setPage(encoding: number | undefined, start: number, end: number, count: number): void {
    this.isIndexed = encoding === ENCODING.plainDictionary || encoding === ENCODING.runsDictionary;
    if (count === 0) return;
    if (this.isIndexed) {
      this.next = this.decoded.reserve(4 * count);
      declineUnless(pageLoops().expandIndices(start, end, this.dictionary.count, count, this.next));
    } else if (encoding === ENCODING.runs && this.leaf.physical === PHYSICAL.boolean) {
      this.next = this.decoded.reserve(count);
      // The runs come after their size.
      declineUnless(pageLoops().expandLevels(start + 4, end, 1, count, this.next));
    } else {
      declineUnless(encoding === ENCODING.plain);
      this.next = this.plain(start, end, count, this.decoded);
    }
  }

  /** Puts the next `count` values after the first `kept` bytes of `out`. */
  take(count: number, out: PageBuffer, kept: number): void {
    const size = count * this.width;
    if (this.isIndexed)
      pageLoops().gather(this.dictionary.address, this.width, this.next, count, out.reserve(kept + size, kept) + kept);
    else out.append(kept, this.next, size);
    this.next += this.isIndexed ? 4 * count : size;
  }

  /** The address of `count` plain values: where they are, or in `spare` if they need decoding. */
  private plain(start: number, end: number, count: number, spare: PageBuffer): number {
    if (this.leaf.physical === PHYSICAL.bytes)
      declineUnless(pageLoops().locateStrings(start, end, count, spare.reserve(4 * count)));
    else if (this.leaf.physical === PHYSICAL.boolean) {
      declineUnless(count <= 8 * (end - start));
      pageLoops().unpackFlags(start, count, spare.reserve(count));
    } else {
      declineUnless(count * this.width <= end - start);
      return start;
    }
    return spare.address;
  }
}
