import { type FilePlace, PartwiseError } from '#planner/errors';
import type { InputFile } from '#planner/plan/source';
import { encodeUtf8 } from '../../../columns/utf8.js';
import type { TaskScope } from '../../../memory/task-scope.js';
import { JsonReader } from '../../../values/json/reader.js';
import { textModule } from '../../../wasm/text-module.js';
import type { Framing, TextSplit } from './layout.js';
import { MAX_RECORD_BYTES, recordTooLong } from './limits.js';
import { RecordIndex } from './record-index.js';
import { CHUNK_BYTES, TextWindow } from './text-window.js';
import { isBlank } from './tree.js';

export const malformed = (reason: string, place: FilePlace) =>
  new PartwiseError('MALFORMED_RECORD_IN_PARSING', reason, { place });

/** Goes through the records that start in a split, as many at a time as one index holds. */
export class Records {
  readonly index: RecordIndex;
  private readonly window: TextWindow;
  /** While the text starts with the end of a record that belongs to an earlier split. */
  private isInForeignRecord: boolean;
  private isDone = false;
  private reported = 0;
  /** Where the text that is not yet indexed starts. The window's own start stays at the indexed rows. */
  private rest: number;
  private readonly holdsValue: ((row: number) => boolean) | undefined;

  constructor(
    private readonly file: InputFile,
    private readonly framing: Framing,
    private readonly split: TextSplit,
    scope: TaskScope,
    /** How much to read first, for a user that may need little. Each further read is four times as large. */
    private chunkBytes = CHUNK_BYTES,
  ) {
    this.index = new RecordIndex(framing.grammar, scope);
    this.window = new TextWindow(file, framing.encoding, split.start, scope, split.line);
    this.isInForeignRecord = Boolean(split.opening);
    this.window.append(encodeUtf8(split.opening ?? ''));
    this.rest = this.window.start;
    const { grammar } = framing;
    if (grammar.kind === 'csv' || !grammar.dialect.comments) return;
    const reader = new JsonReader(grammar.dialect);
    this.holdsValue = (row) => !isBlank(reader, textModule().bytes, this.index.startOf(row), this.index.endOf(row, 0));
  }

  /** How far into the file the reading has come. */
  get position(): number {
    return this.window.position;
  }

  /** The bytes of the split that have been read since the last call. */
  takeProgress(): number {
    const before = this.reported;
    this.reported = Math.min(this.position, this.split.end) - this.split.start;
    return this.reported - before;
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
        index.keepRows((row) => row === 0);
        this.isDone = true;
      } else if (this.isInForeignRecord) index.keepRows((row) => row > 0);
      if (this.holdsValue) index.keepRows(this.holdsValue);
      this.isInForeignRecord = false;
      if (index.rowCount > 0) return true;
    }
    return false;
  }

  /** The text that has been read but is in no indexed record. */
  get pending(): { start: number; end: number } {
    return { start: this.rest, end: this.window.end };
  }

  lineAt(address: number): number {
    return this.window.lineAt(address);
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
    if (hasMore || !isOpen) return hasMore;
    const what = framing.grammar.kind === 'csv' ? 'A quote' : 'An object';
    const column = this.openCell();
    const advice =
      framing.grammar.kind === 'csv' ? ' If each line is a record, set the option multiLine to false.' : '';
    throw malformed(`${what} that opens in this record is never closed.${advice}`, this.placeOf(this.rest, column));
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
