import { heapBytes } from '../../../../memory/arena.js';
import { PHYSICAL } from '../footer.js';
import type { PageHeader } from '../page-header.js';
import type { Chunk } from '../row-groups.js';
import type { Leaf } from '../schema.js';
import { Levels } from './levels.js';
import { pageLoops } from './loops.js';
import { declineUnless, PageBuffer } from './page-buffer.js';
import { PageReader, type PageSource } from './page-reader.js';
import { PageValues } from './page-values.js';

/** Collects the levels and the values of some rows of one column, across its pages. */
export class ColumnReader {
  readonly repetitions: Levels;
  readonly definitions: Levels;
  /** The values that are not NULL. For strings, a zero and then where each ends in `text`. */
  readonly values: PageBuffer;
  readonly text: PageBuffer;
  readonly width: number;
  readonly isText: boolean;
  levelCount = 0;
  valueCount = 0;
  textSize = 0;

  private readonly page: PageBuffer;
  private readonly dictionaryPage: PageBuffer;
  private readonly pageValues: PageValues;
  private pages: PageReader | undefined;
  /** The levels of the page that are still to be taken. */
  private next = 0;
  private end = 0;
  private atFirstRow = true;

  constructor(
    private readonly source: PageSource,
    leaf: Leaf,
    greatestRepetition: number,
    greatestDefinition: number,
  ) {
    const { scope } = source;
    this.repetitions = new Levels(greatestRepetition, scope);
    this.definitions = new Levels(greatestDefinition, scope);
    [this.values, this.text, this.page, this.dictionaryPage] = Array.from({ length: 4 }, () => new PageBuffer(scope));
    this.pageValues = new PageValues(leaf, scope);
    this.width = this.pageValues.width;
    this.isText = leaf.physical === PHYSICAL.bytes;
  }

  /** Starts at a row of `chunk`, going over those before it `step` at a time. */
  open(chunk: Chunk, row: number, step: number): void {
    this.pages = new PageReader(this.source, chunk);
    this.pageValues.dropDictionary();
    this.next = this.end = 0;
    this.atFirstRow = true;
    let left = row;
    // Without lists, a header tells its page's rows.
    if (this.repetitions.greatest === 0) {
      let header = this.nextDataPage();
      for (; header && header.valueCount <= left; header = this.nextDataPage()) left -= header.valueCount;
      if (header) this.decode(header);
    }
    for (; left > 0; left -= step) this.read(Math.min(left, step));
  }

  read(rows: number): void {
    const { repetitions } = this;
    const hasLists = repetitions.greatest > 0;
    this.levelCount = this.valueCount = this.textSize = 0;
    if (this.isText) heapBytes(this.values.reserve(4), 4).fill(0);
    let left = rows;
    // A row of lists may go on in the next page, so it has ended only once another starts.
    while ((left > 0 || (hasLists && this.next === this.end)) && this.hasMore()) {
      const available = this.end - this.next;
      const count = hasLists
        ? pageLoops().findRowStart(repetitions.page.address + this.next, available, left)
        : Math.min(available, left);
      left -= count - repetitions.countAtLeast(1, this.next, count);
      this.take(count);
    }
    declineUnless(left === 0);
  }

  /** Whether any levels are left. The page then has some. */
  hasMore(): boolean {
    if (this.next < this.end) return true;
    const header = this.nextDataPage();
    if (header) this.decode(header);
    return header !== undefined;
  }

  private take(count: number): void {
    const { definitions, values, next } = this;
    this.repetitions.take(next, count, this.levelCount);
    definitions.take(next, count, this.levelCount);
    const present = definitions.countAtLeast(definitions.greatest, next, count);
    const kept = this.width * (this.valueCount + Number(this.isText));
    this.pageValues.take(present, values, kept);
    if (this.isText) {
      const size = this.textSize + pageLoops().measureStrings(values.address + kept, present);
      pageLoops().copyStrings(values.address + kept, present, this.text.reserve(size, this.textSize), this.textSize);
      this.textSize = size;
    }
    this.next += count;
    this.levelCount += count;
    this.valueCount += present;
  }

  private nextDataPage(): PageHeader | undefined {
    const pages = this.pages as PageReader;
    for (let header = pages.nextHeader(); header; header = pages.nextHeader()) {
      if (header.valueCount > 0) return header;
      if (header.entryCount === undefined) continue;
      const start = pages.load(header, this.dictionaryPage);
      this.pageValues.setDictionary(header.encoding, start, start + header.expandedSize, header.entryCount);
    }
    return undefined;
  }

  private decode(header: PageHeader): void {
    const { repetitions, definitions } = this;
    const count = header.valueCount;
    let at = (this.pages as PageReader).load(header, this.page);
    const end = at + header.expandedSize;
    at = repetitions.setPage(header.repetitions, at, end, count);
    at = definitions.setPage(header.definitions, at, end, count);
    declineUnless(at <= end && !(this.atFirstRow && repetitions.countAtLeast(1, 0, 1)));
    this.pageValues.setPage(header.encoding, at, end, definitions.countAtLeast(definitions.greatest, 0, count));
    [this.next, this.end, this.atFirstRow] = [0, count, false];
  }
}
