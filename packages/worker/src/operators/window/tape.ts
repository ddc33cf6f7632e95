import { BatchBuilder } from '../../columns/batch-builder.js';
import { type Batch, batchByteSize, type FixedColumn } from '../../columns/column.js';
import { decodeBatch, encodeBatch } from '../../columns/encode-batch.js';
import { sliceBatch } from '../../columns/slice.js';
import { type Chunk, type Fields, SpillFile } from '../../exchange/spill-file.js';
import { atLeast } from '../../memory/grow.js';
import type { Reservation } from '../../memory/task-memory.js';
import type { TaskContext } from '../task-context.js';

/** The rows `start .. end` of a tape. */
export interface Page {
  readonly start: number;
  readonly end: number;
  readonly rows: Batch;
}

type StoredPage = Page | (Omit<Page, 'rows'> & { readonly file: SpillFile; readonly chunk: Chunk });

/** Enough for both ends of a frame to move along a tape, each across the edge of a page. */
const CACHED_PAGES = 4;

/** The tapes of one operator, which share its memory. */
export class TapeDeck {
  readonly pageBytes: number;
  private readonly tapes: Tape[] = [];
  private readonly memory: Reservation;
  private heldBytes = 0;

  constructor(readonly task: TaskContext) {
    this.memory = task.memory.reserve();
    this.pageBytes = Math.max(4096, Math.min(2 * 2 ** 20, task.memory.limit / 64));
  }

  create(fields: Fields): Tape {
    const tape = new Tape(fields, this);
    this.tapes.push(tape);
    return tape;
  }

  /** A copy of a page that holds until `clear`, if the budget has room for it. */
  keep(rows: Batch, fields: Fields): Batch | undefined {
    const heldBytes = this.heldBytes + batchByteSize(rows);
    if (!this.memory.resize(heldBytes)) {
      this.memory.resize(this.heldBytes);
      return undefined;
    }
    this.heldBytes = heldBytes;
    const encoded = encodeBatch(rows, (size) => this.memory.heapBuffer().take(size));
    return decodeBatch(encoded, fields);
  }

  /** Empties every tape. */
  clear(): void {
    for (const tape of this.tapes) tape.clear();
    this.heldBytes = 0;
    this.memory.release();
  }
}

/**
 * Rows that are appended, then read by position. Pages beyond the memory budget go to a file, so reads are cheap as long
 * as they move along the tape and do not jump about.
 */
export class Tape {
  length = 0;
  private pages: StoredPage[] = [];
  private readonly last: BatchBuilder;
  private lastBytes = 0;
  private lastPage: Page | undefined;
  private file: SpillFile | undefined;
  private readonly cache = new Map<StoredPage, Page>();
  private readonly gathered: BatchBuilder;
  private pageRows = new Int32Array(0);

  constructor(
    private readonly fields: Fields,
    private readonly deck: TapeDeck,
  ) {
    this.last = new BatchBuilder(fields, deck.task);
    this.gathered = new BatchBuilder(fields, deck.task);
  }

  append(batch: Batch): void {
    if (this.lastBytes >= this.deck.pageBytes) this.turnPage();
    this.last.appendRange(batch);
    this.lastBytes += batchByteSize(batch);
    this.lastPage = undefined;
    this.length += batch.length;
  }

  /** For a tape of int columns. */
  appendInts(length: number, ...columns: Int32Array[]): void {
    const { type } = this.fields[0];
    this.append({
      length,
      columns: columns.map((values) => ({ layout: 'fixed', type, length, validity: null, values })),
    });
  }

  /** Copies the rows `from .. to` of each int column that has a target. */
  copyInts(from: number, to: number, ...targets: (Int32Array | undefined)[]): void {
    for (let position = from; position < to; ) {
      const { start, end, rows } = this.pageAt(position);
      for (const [column, target] of targets.entries())
        target?.set(intsOf(rows, column).subarray(position - start, to - start), position - from);
      position = end;
    }
  }

  /** From the tape's length on, it gives the last page. */
  pageAt(position: number): Page {
    const { pages, length } = this;
    const start = length - this.last.length;
    if (position >= start) {
      this.lastPage ??= { start, end: length, rows: this.last.view() };
      return this.lastPage;
    }
    let [low, high] = [0, pages.length - 1];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (pages[middle].end <= position) low = middle + 1;
      else high = middle;
    }
    return this.load(pages[low]);
  }

  /** Views of all the rows, of at most `maxRows` each. */
  *read(maxRows: number): Generator<Batch> {
    for (let position = 0; position < this.length; ) {
      const { start, end, rows } = this.pageAt(position);
      for (; position < end; position = Math.min(end, position + maxRows))
        yield sliceBatch(rows, position - start, Math.min(end, position + maxRows) - start);
    }
  }

  /** The rows at `positions[0 .. count)`, borrowed until the next call. A negative position gives NULLs. */
  gather(positions: Int32Array, count: number): Batch {
    const { gathered } = this;
    gathered.reset();
    if (this.pages.length === 0) gathered.appendRows(this.pageAt(0).rows, positions, count);
    while (gathered.length < count) this.gatherFromPage(positions, gathered.length, count);
    return gathered.view();
  }

  clear(): void {
    this.file?.remove();
    this.file = undefined;
    this.pages = [];
    this.cache.clear();
    this.last.reset();
    this.lastPage = undefined;
    this.lastBytes = 0;
    this.length = 0;
  }

  private gatherFromPage(positions: Int32Array, first: number, count: number): void {
    this.pageRows = atLeast(this.pageRows, count);
    const { pageRows } = this;
    const { start, end, rows } = this.pageAt(positions[first] < 0 ? this.length : positions[first]);
    let i = first;
    for (; i < count && positions[i] < end && (positions[i] >= start || positions[i] < 0); i++)
      pageRows[i - first] = positions[i] - start;
    this.gathered.appendRows(rows, pageRows, i - first);
  }

  private turnPage(): void {
    const { start, end, rows } = this.pageAt(this.length);
    const kept = this.deck.keep(rows, this.fields);
    if (kept) this.pages.push({ start, end, rows: kept });
    else {
      this.file ??= new SpillFile(this.fields, this.deck.task);
      this.pages.push({ start, end, file: this.file, chunk: this.file.write(rows) });
    }
    this.last.reset();
    this.lastBytes = 0;
  }

  private load(stored: StoredPage): Page {
    if ('rows' in stored) return stored;
    const { cache } = this;
    const { start, end, file, chunk } = stored;
    const page = cache.get(stored) ?? { start, end, rows: file.load(chunk) };
    cache.delete(stored);
    cache.set(stored, page);
    const [oldest] = cache.keys();
    if (cache.size > CACHED_PAGES) cache.delete(oldest);
    return page;
  }
}

export const intsOf = ({ columns }: Batch, column = 0) => (columns[column] as FixedColumn).values as Int32Array;
