import { type FilePlace, PartwiseError } from '#planner/errors';
import type { InputFile } from '#planner/plan/source';
import { encodeUtf8 } from '../../../columns/utf8.js';
import type { TaskScope } from '../../../memory/task-scope.js';
import type { Framing, TextSplit } from './layout.js';
import { MAX_RECORD_BYTES, recordTooLong } from './limits.js';
import { RecordIndex } from './record-index.js';
import { CHUNK_BYTES, TextWindow } from './text-window.js';
import { textModule } from './wasm.js';

export const malformed = (reason: string, place: FilePlace) =>
  new PartwiseError('MALFORMED_RECORD_IN_PARSING', reason, { place });

/** Goes through the records that start in a split, as many at a time as one index holds. */
export class Records {
  readonly index: RecordIndex;
  private readonly window: TextWindow;
  /** While the text starts with the end of a record that belongs to an earlier split. */
  private isInForeignRecord: boolean;
  private isDone = false;
  /** Where the text that is not yet indexed starts. The window's own start stays at the indexed rows. */
  private rest: number;
  private readonly counted: { address: number; line: number } | undefined;

  constructor(
    private readonly file: InputFile,
    private readonly framing: Framing,
    private readonly split: TextSplit,
    scope: TaskScope,
    /** How much to read first, for a user that may need little. Each further read is four times as large. */
    private chunkBytes = CHUNK_BYTES,
  ) {
    this.index = new RecordIndex(framing.grammar, scope);
    this.window = new TextWindow(file, framing.encoding, split.start, scope);
    this.isInForeignRecord = Boolean(split.opening);
    this.window.append(encodeUtf8(split.opening ?? ''));
    this.rest = this.window.start;
    if (split.line !== undefined) this.counted = { address: this.rest, line: split.line };
  }

  /** How far into the file the reading has come. */
  get position(): number {
    return this.window.position;
  }

  /** Indexes some more records, or returns false when there are none. */
  next(): boolean {
    const { index, window } = this;
    while (!this.isDone) {
      if (!index.isFull && !this.readOn()) break;
      this.rest = index.build(this.rest, window.end);
      if (index.rowCount === 0) continue;
      if (window.position > this.split.end) {
        // The split ended inside a record, which is now complete.
        index.keepRows(0, 1);
        this.isDone = true;
      } else if (this.isInForeignRecord) index.keepRows(1, index.rowCount);
      this.isInForeignRecord = false;
      if (index.rowCount > 0) return true;
    }
    return false;
  }

  /** The line of an address, in a split that has a `line`. Addresses must come in order. */
  countTo(address: number): number {
    if (!this.counted) return 0;
    this.counted.line += textModule().countLineEnds(this.counted.address, address);
    this.counted.address = address;
    return this.counted.line;
  }

  placeOf(address: number, column?: number): FilePlace {
    return { file: this.file.name, line: this.window.lineAt(address), column };
  }

  /** As `placeOf`, with the column in characters if the line's start is still at hand. */
  characterPlaceOf(address: number): FilePlace {
    const before = textModule().bytes.toString('utf8', this.window.start - 1, address);
    const lineEnd = Math.max(before.lastIndexOf('\n'), before.lastIndexOf('\r'));
    const isWhole = lineEnd > 0 || (lineEnd === 0 && this.framing.grammar.kind === 'json-lines');
    return this.placeOf(address, isWhole || this.split.start === 0 ? before.length - lineEnd : undefined);
  }

  private readOn(): boolean {
    const { window, split, framing } = this;
    this.countTo(this.rest);
    window.start = this.rest;
    const pending = window.end - window.start;
    // A foreign record's faults are for its own split to report.
    if (pending > MAX_RECORD_BYTES && this.isInForeignRecord) return false;
    if (pending > MAX_RECORD_BYTES) throw recordTooLong(this.placeOf(this.rest), this.likelyCause());
    const isOpen = pending > 0 && !this.isInForeignRecord;
    const hasMore =
      window.extend(split.end, this.chunkBytes) ||
      (isOpen && (window.extend(framing.end, this.chunkBytes) || window.endLastLine()));
    this.chunkBytes = Math.min(4 * this.chunkBytes, CHUNK_BYTES);
    this.rest = window.start;
    if (this.counted) this.counted.address = this.rest;
    if (hasMore || !isOpen) return hasMore;
    const what = framing.grammar.kind === 'csv' ? 'A quote' : 'An object';
    const column = this.openCell();
    throw malformed(`${what} that opens in this record is never closed.`, this.placeOf(this.rest, column));
  }

  private likelyCause(): string {
    const { kind } = this.framing.grammar;
    if (kind === 'json-lines') return '';
    return kind === 'csv' ? ' Is a quote in it never closed?' : ' Is a brace or a quote in it never closed?';
  }

  /** The number of the cell that the text ends in, which shows once its quote is closed. */
  private openCell(): number | undefined {
    const { index, window } = this;
    if (this.framing.grammar.kind !== 'csv') return undefined;
    const closing = encodeUtf8(`${index.dialect.quote}x\n`);
    window.append(closing);
    index.build(window.start, window.end);
    window.end -= closing.length;
    this.rest = window.start;
    return Math.abs(index.widthOf(0));
  }
}
