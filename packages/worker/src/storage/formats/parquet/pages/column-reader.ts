import type { HeapBuffer } from '../../../../memory/heap-buffer.js';
import type { PageHeader } from '../page-header.js';
import type { Chunk } from '../row-groups.js';
import type { Leaf } from '../schema.js';
import type { BatchValues, Picks } from './batch-values.js';
import { Levels } from './levels.js';
import { check, pageLoops, room } from './loops.js';
import { PageReader, type PageSource } from './page-reader.js';
import { PageValues } from './page-values.js';
import type { RowChoice } from './row-choice.js';

const WRONG_ROWS = 'column does not hold the rows of its row group';

/** Collects the levels and the values of some rows of one column. It reads only the pages that they are in. */
export class ColumnReader {
  readonly repetitions: Levels;
  readonly definitions: Levels;
  levelCount = 0;

  private readonly hasLists: boolean;
  private readonly page: HeapBuffer;
  private readonly pageValues: PageValues;
  private pages!: PageReader;
  private rowCount = 0;
  /** The next row to start, in the row group. */
  private row = 0;
  /** The levels of the page that are still to be taken. */
  private next = 0;
  private end = 0;
  /** Whether each of the page's levels has a value. */
  private isFull = false;
  /** Whether the next page cannot go on with a row of the one before. */
  private atRowStart = true;

  constructor(
    private readonly source: PageSource,
    readonly leaf: Leaf,
    readonly values: BatchValues,
    greatestRepetition: number,
    greatestDefinition: number,
  ) {
    this.hasLists = greatestRepetition > 0;
    this.repetitions = new Levels(greatestRepetition, source.scope);
    this.definitions = new Levels(greatestDefinition, source.scope);
    this.page = source.scope.heapBuffer();
    this.pageValues = new PageValues(leaf, source);
  }

  /** Starts on its chunk of a row group, and gives about how many bytes a row of it takes once decoded. */
  open(chunk: Chunk, rowCount: number): number {
    const { uncompressedSize, valueCount } = chunk;
    check(this.hasLists || valueCount === rowCount, WRONG_ROWS);
    this.pages = new PageReader(this.source, chunk);
    this.values.dictionary.open(this.pages);
    [this.rowCount, this.row, this.next, this.end, this.atRowStart] = [rowCount, 0, 0, 0, true];
    const { dictionary, width } = this.values;
    return Math.max(uncompressedSize, valueCount * (width + dictionary.textBytes)) / rowCount;
  }

  /** The rows must come after those of the call before. */
  read(choice: RowChoice): void {
    this.levelCount = 0;
    this.values.reset();
    const end = choice.end;
    this.skipTo(choice.nextFrom(choice.start));
    while (this.goesOnTo(end)) {
      const count = this.levelsBefore(end);
      this.take(count, choice);
      this.advance(count, end);
      if (!this.hasLists && this.row < end) this.skipTo(choice.nextFrom(this.row));
    }
    if (end === this.rowCount) check(this.next === this.end && !this.pages.nextDataPage(), WRONG_ROWS);
  }

  private skipTo(target: number): void {
    while (this.row < target || (this.hasLists && this.next === this.end && !this.atRowStart)) {
      if (this.next === this.end && this.skipPage(target)) continue;
      if (!this.goesOnTo(target)) return;
      const count = this.levelsBefore(target);
      this.pageValues.skip(this.valuesIn(count));
      this.advance(count, target);
    }
  }

  /** Passes over pages that end before `target`, without reading them, and says whether there were any. */
  private skipPage(target: number): boolean {
    if (this.hasLists) {
      const row = this.row < target ? this.pages.jump(this.row, target) : undefined;
      if (row !== undefined) [this.row, this.atRowStart] = [row, true];
      return row !== undefined;
    }
    // Without lists, a header tells its page's rows.
    const page = this.pages.nextDataPage();
    check(page !== undefined, WRONG_ROWS);
    if (this.row + page.valueCount > target) this.decode(page);
    else this.row += page.valueCount;
    return this.next === this.end;
  }

  /** Whether a page may have levels of rows before `target`. It is then the current one. */
  private goesOnTo(target: number): boolean {
    if (this.next === this.end && (this.row < target || this.hasLists)) {
      // A row of lists may go on in the next page, so it has ended only once another starts.
      const page = this.pages.nextDataPage();
      check(page !== undefined || this.row === target, WRONG_ROWS);
      if (page) this.decode(page);
      return page !== undefined;
    }
    return this.row < target;
  }

  private levelsBefore(target: number): number {
    const [available, rows] = [this.end - this.next, target - this.row];
    if (!this.hasLists) return Math.min(available, rows);
    return pageLoops().findRowStart(this.repetitions.page.address + this.next, available, rows);
  }

  /** Goes past the levels before `target`, which only the page's end can have cut short. */
  private advance(count: number, target: number): void {
    const isCut = this.next + count === this.end;
    this.row = isCut ? this.row + count - this.repetitions.countAtLeast(1, this.next, count) : target;
    this.next += count;
  }

  private valuesIn(count: number): number {
    return this.isFull ? count : this.definitions.countAtLeast(this.definitions.greatest, this.next, count);
  }

  /** Adds to the batch those of the page's next `count` levels that belong to chosen rows, with their values. */
  private take(count: number, choice: RowChoice): void {
    const { next, levelCount, row } = this;
    const { greatest } = this.definitions;
    const present = this.valuesIn(count);
    // Where each row is one value, the chosen rows name their values, and all the levels are alike.
    let picks: Picks | undefined = !this.hasLists && present === count ? choice.between(row, row + count) : undefined;
    let kept = picks?.count ?? count;
    const repetitions = this.repetitions.take(next, kept, levelCount);
    const definitions = this.definitions.take(next, kept, levelCount);
    if (!picks && !choice.isAll) {
      const address = room(this.source.picks, 4 * present);
      kept = pageLoops().pickLevels(repetitions, definitions, count, greatest, choice.flagOf(row - 1), address);
      picks = { address, count: pageLoops().countAtLeast(definitions, kept, greatest), first: 0 };
    }
    this.values.take(this.pageValues, present, picks);
    this.levelCount += kept;
  }

  private decode(page: PageHeader): void {
    const { repetitions, definitions } = this;
    const count = page.valueCount;
    let at = this.pages.load(page, this.page);
    const end = at + page.expandedSize;
    at = repetitions.setPage(page.repetitions, at, end, count);
    at = definitions.setPage(page.definitions, at, end, count);
    check(at <= end && !(this.atRowStart && repetitions.countAtLeast(1, 0, 1)), 'page has damaged levels');
    const present = definitions.countAtLeast(definitions.greatest, 0, count);
    [this.next, this.end, this.isFull, this.atRowStart] = [0, count, present === count, false];
    this.pageValues.setPage({ encoding: page.encoding, span: [at, end], count: present });
  }
}
