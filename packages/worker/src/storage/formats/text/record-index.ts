import { BATCH_ROWS } from '../../../columns/column.js';
import { encodeUtf8 } from '../../../columns/utf8.js';
import type { HeapBuffer } from '../../../memory/heap-buffer.js';
import type { TaskScope } from '../../../memory/task-scope.js';
import { textModule } from '../../../wasm/text-module.js';
import { type CsvDialect, type Grammar, LINES } from './layout.js';

/** The fields of `RecordIndex` in assembly/text/record-index.ts. */
// biome-ignore format: a list of names
enum Slot {
  Cells, CellsEnd, Rows, RowCapacity, Separator, Quote, Escape, Comment, IsPadded, TrimsEnds, SpansLines,
  KeepsBlankLines, KeepsEmptyCells, KeepsArrays, Width, NullText, NullLength, Scratch, Misfits, RowCount, IrregularCount, IsFull, Count,
}

const MAX_FIRST_CELLS = 2 ** 17;
/** A field that a JSON record lacks takes no text, but has its place in a column all the same. */
const MAX_BATCH_VALUES = 2 ** 21;

export interface Cell {
  /** Without its quotes, escapes and padding. */
  readonly text: string;
  readonly isQuoted: boolean;
}

/** Where the records of some text in the heap are, and their cells. */
export class RecordIndex {
  readonly dialect: CsvDialect;
  private readonly module = textModule();
  private readonly address: number;
  private readonly slots: Int32Array;
  private readonly cells: HeapBuffer;
  private readonly scratch: HeapBuffer;

  constructor(
    private readonly grammar: Grammar,
    scope: TaskScope,
  ) {
    this.dialect = grammar.kind === 'csv' ? grammar : LINES;
    const { separator, quote, escape: escaper, comment, nullValue, width } = this.dialect;
    const { isPadded, trimsEnds, spansLines, keepsEmptyCells } = this.dialect;
    const nullText = encodeUtf8(nullValue);
    const fixed = scope.heapBuffer();
    fixed.reserve(4 * Slot.Count + 12 * BATCH_ROWS + nullText.length);
    this.address = fixed.address;
    this.cells = scope.heapBuffer();
    this.scratch = scope.heapBuffer();
    const slots = this.module.words.subarray(this.address >> 2, (this.address >> 2) + Slot.Count).fill(0);
    this.slots = slots;
    slots.set(
      [separator, quote, escaper, comment].map((each) => each.codePointAt(0) ?? -1),
      Slot.Separator,
    );
    const keepsBlankLines = grammar.kind === 'csv' && width === 1;
    slots.set([isPadded, trimsEnds, spansLines, keepsBlankLines, keepsEmptyCells].map(Number), Slot.IsPadded);
    slots[Slot.KeepsArrays] = Number(grammar.kind !== 'csv' && grammar.keepsArrays === true);
    slots[Slot.Width] = width;
    slots[Slot.RowCapacity] = BATCH_ROWS;
    slots[Slot.Rows] = this.address + 4 * Slot.Count;
    slots[Slot.Misfits] = slots[Slot.Rows] + 8 * BATCH_ROWS;
    slots[Slot.NullText] = slots[Slot.Misfits] + 4 * BATCH_ROWS;
    slots[Slot.NullLength] = nullText.length;
    this.module.bytes.set(nullText, slots[Slot.NullText]);
    // More cells than a batch of rows has would only be found again for the next batch.
    this.reserveCells(4 * Math.min(Math.max(width, 1) * BATCH_ROWS, MAX_FIRST_CELLS));
  }

  get rowCount(): number {
    return this.slots[Slot.RowCount];
  }

  /** Indexes whole records from `start`, and returns the start of the first that it left. */
  build(start: number, end: number): number {
    const index = this.grammar.kind === 'json-values' ? this.module.indexJsonValues : this.module.indexDelimited;
    this.scratch.reserve(end - start);
    this.slots[Slot.Scratch] = this.scratch.address;
    for (;;) {
      const rest = index(this.address, start, end);
      if (rest > start || !this.isFull) return rest;
      this.reserveCells(2 * this.cells.capacity);
    }
  }

  /** Whether `build` stopped for want of room, not of text. */
  get isFull(): boolean {
    return this.slots[Slot.IsFull] !== 0;
  }

  /** Has each `build` take few enough rows that `columns` of them fit in some tens of megabytes. */
  boundRows(columns: number): void {
    this.slots[Slot.RowCapacity] = Math.max(1, Math.min(BATCH_ROWS, Math.floor(MAX_BATCH_VALUES / columns)));
  }

  keepRows(isKept: (row: number) => boolean): void {
    const { words } = this.module;
    const rows = this.slots[Slot.Rows] >> 2;
    let count = 0;
    for (let row = 0; row < this.rowCount; row++) {
      if (!isKept(row)) continue;
      words[rows + 2 * count] = words[rows + 2 * row];
      words[rows + 2 * count++ + 1] = words[rows + 2 * row + 1];
    }
    this.slots[Slot.RowCount] = count;
  }

  /** The rows that have too few or too many cells, or text after a closing quote. */
  irregularRows(): number[] {
    const rows: number[] = [];
    if (this.slots[Slot.IrregularCount] === 0) return rows;
    for (let row = 0; row < this.rowCount; row++) if (this.widthOf(row) !== this.dialect.width) rows.push(row);
    return rows;
  }

  /** The number of cells. When text follows a closing quote, it is minus that cell's number, counted from 1. */
  widthOf(row: number): number {
    return this.module.words[(this.slots[Slot.Rows] >> 2) + 2 * row + 1];
  }

  startOf(row: number, column = 0): number {
    return this.endOf(row, column - 1) + 1;
  }

  endOf(row: number, column: number): number {
    const { words } = this.module;
    return words[(words[(this.slots[Slot.Rows] >> 2) + 2 * row] >> 2) + column];
  }

  endOfRecord(row: number): number {
    let column = 0;
    while (this.module.bytes[this.endOf(row, column)] === this.slots[Slot.Separator]) column++;
    return this.endOf(row, column);
  }

  /** As it is written, without its line end. */
  record(row: number): string {
    return this.module.bytes.toString('utf8', this.startOf(row), this.endOfRecord(row));
  }

  cell(row: number, column: number): Cell {
    const { quote, escape: escaper, isPadded, trimsEnds } = this.dialect;
    const written = this.module.bytes.toString('utf8', this.startOf(row, column), this.endOf(row, column));
    const rest = isPadded ? written.trimStart() : written;
    const text = trimsEnds ? rest.trimEnd() : rest;
    if (text[0] !== quote) return { text, isQuoted: false };
    const parts = text.slice(1, text.lastIndexOf(quote)).split(escaper + escaper);
    if (escaper === quote) return { text: parts.join(quote), isQuoted: true };
    const unescaped = parts.map((part) =>
      part
        .split(escaper + quote)
        .join(quote)
        .split(quote + quote)
        .join(quote),
    );
    return { text: unescaped.join(escaper), isQuoted: true };
  }

  /** Fills the sink at `sink` from one column, and returns the rows that it could not take and left NULL. */
  parse(column: number, sink: number): Int32Array {
    const first = this.slots[Slot.Misfits] >> 2;
    return this.module.words.subarray(first, first + this.module.parseColumn(this.address, column, sink));
  }

  private reserveCells(size: number): void {
    this.cells.reserve(size);
    this.slots[Slot.Cells] = this.cells.address;
    this.slots[Slot.CellsEnd] = this.cells.address + size;
  }
}
