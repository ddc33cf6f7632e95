import { heapBytes } from '../../../../memory/arena.js';
import type { HeapBuffer } from '../../../../memory/heap-buffer.js';
import { PHYSICAL } from '../footer.js';
import { ENCODING } from '../page-header.js';
import type { Leaf } from '../schema.js';
import { check, pageLoops, room } from './loops.js';
import type { PageSource } from './page-reader.js';
import { DAMAGED_VALUES, type EncodedValues, toPlain, valueWidth } from './to-plain.js';

/** Goes through the values of a page, which has none for NULLs. Those that are passed over are not decoded. */
export class PageValues {
  /** Whether they are codes of the dictionary's entries. */
  isIndexed = false;
  private readonly decoded: HeapBuffer;
  private codeBits = 0;
  /** The address of the next value, or of a run of codes from which on `passed` have been passed. */
  private at = 0;
  private passed = 0;
  private end = 0;

  constructor(
    private readonly leaf: Leaf,
    private readonly source: PageSource,
  ) {
    this.decoded = source.scope.heapBuffer();
  }

  setPage(values: EncodedValues): void {
    const { encoding, span, count } = values;
    this.isIndexed = encoding === ENCODING.plainDictionary || encoding === ENCODING.runsDictionary;
    [this.at, this.end] =
      this.isIndexed || count === 0 ? span : toPlain(this.leaf, values, this.decoded, this.source.spare);
    if (!this.isIndexed || count === 0) return;
    this.codeBits = heapBytes(this.at, 1)[0];
    check(this.at < this.end && this.codeBits <= 32, DAMAGED_VALUES);
    [this.at, this.passed] = [this.at + 1, 0];
  }

  skip(count: number): void {
    if (this.isIndexed) this.passed += count;
    else this.nextValues(count, this.source.spare);
  }

  /** Writes the next `count` codes, unchecked. */
  nextCodes(count: number, out: number): void {
    const { cursor } = this.source;
    [cursor[0], cursor[1]] = [this.at, this.passed];
    check(pageLoops().expandIndices(cursor.byteOffset, this.end, this.codeBits, count, out), DAMAGED_VALUES);
    [this.at, this.passed] = [cursor[0], cursor[1]];
  }

  /** The address of the next `count` values. For strings, these are their addresses, which `spare` then holds. */
  nextValues(count: number, spare: HeapBuffer): number {
    const { at } = this;
    if (this.leaf.physical !== PHYSICAL.bytes) {
      this.at += count * valueWidth(this.leaf);
      return at;
    }
    this.at = pageLoops().locateStrings(at, this.end, count, room(spare, 4 * count));
    check(this.at, DAMAGED_VALUES);
    return spare.address;
  }
}
