import { PartwiseError } from '#planner/errors';
import type { SourceFile } from '#planner/plan/source';
import { STRING } from '#planner/types/data-type';
import { BatchBuilder } from '../../../columns/batch-builder.js';
import { type Builder, createBuilder } from '../../../columns/builder.js';
import type { Batch, Column } from '../../../columns/column.js';
import { MAX_EXAMPLES, type TaskScope } from '../../../memory/task-scope.js';
import { misquoted } from './inference/too-narrow.js';
import type { TextLayout } from './layout.js';
import { betterQuoting, isRunaway, suspectRows } from './quoting.js';
import { malformed, type Records } from './records.js';

/** Does with the malformed records of one split what the mode says. */
export class MalformedRecords {
  /** Among those indexed. Whoever finds one outside FAILFAST adds it. */
  readonly rows = new Set<number>();
  private readonly layout: TextLayout;
  private named = 0;
  private texts: Builder | undefined;
  private kept: BatchBuilder | undefined;

  constructor(
    private readonly file: SourceFile<TextLayout>,
    private readonly records: Records,
    private readonly scope: TaskScope,
  ) {
    this.layout = file.layout;
  }

  /** As `Records.next`, and finds the rows whose cells are not as they should be. */
  next(): boolean {
    const { records, layout } = this;
    const { index } = records;
    try {
      if (!records.next()) return false;
    } catch (error) {
      if (isRunaway(error)) this.checkQuoting(records.pending.start, records.pending.end);
      throw error;
    }
    this.rows.clear();
    if (layout.otherQuotings?.length)
      for (const row of suspectRows(index, layout)) this.checkQuoting(index.startOf(row), index.endOfRecord(row));
    for (const row of index.irregularRows()) {
      if (layout.mode === 'FAILFAST') throw this.irregular(row);
      this.rows.add(row);
    }
    if (layout.maxCellLength !== undefined) this.checkLengths(layout.maxCellLength);
    return true;
  }

  /** Each malformed row as it is written, and NULL for the others. */
  textColumn(): Column {
    const { index } = this.records;
    this.texts ??= createBuilder(STRING, this.scope);
    this.texts.reset();
    for (let row = 0; row < index.rowCount; row++) this.texts.append(this.rows.has(row) ? index.record(row) : null);
    return this.texts.view();
  }

  /** Reports the malformed rows, and drops them if the mode says so. */
  settle(batch: Batch): Batch {
    const { rows, records, scope } = this;
    if (rows.size === 0) return batch;
    const first = this.named < MAX_EXAMPLES ? [...rows].sort((a, b) => a - b).slice(0, MAX_EXAMPLES) : [];
    this.named += first.length;
    const places = first.map((row) => `${this.file.name}, line ${records.lineAt(records.index.startOf(row))}`);
    scope.count('malformedRecords', rows.size, places);
    if (this.layout.mode === 'PERMISSIVE') return batch;
    const sound = Int32Array.from({ length: batch.length }, (_, row) => row).filter((row) => !rows.has(row));
    this.kept ??= new BatchBuilder(batch.columns, scope);
    this.kept.reset();
    this.kept.appendRows(batch, sound, sound.length);
    return this.kept.view();
  }

  private checkQuoting(start: number, end: number): void {
    const quoting = betterQuoting(this.layout, start, end, this.records.pending.end);
    if (quoting) throw misquoted(this.file, quoting, this.records.placeOf(start));
  }

  private checkLengths(limit: number): void {
    const { index } = this.records;
    for (let row = 0; row < index.rowCount; row++) {
      for (let column = 0; column < index.widthOf(row); column++) {
        const start = index.startOf(row, column);
        if (index.endOf(row, column) - start <= limit || index.cell(row, column).text.length <= limit) continue;
        const reason = `A cell has more than the ${limit} characters that the option maxCharsPerColumn allows.`;
        throw new PartwiseError('EXCEED_LIMIT_LENGTH', reason, { place: this.records.placeOf(start, column + 1) });
      }
    }
  }

  private irregular(row: number): PartwiseError {
    const { records } = this;
    const { cells, hasHeader } = this.layout;
    const { index } = records;
    const width = index.widthOf(row);
    if (width < 0) {
      const unclosed = index.dialect.spansLines ? '' : ', or multiLine is false and the line ends inside quotes';
      const reason = `Text follows the quote that closes a cell${unclosed}. A quote inside quotes must be doubled, or follow the character of the escape option. If the file quotes nothing, set the option quote to ''.`;
      return malformed(reason, records.placeOf(index.startOf(row, -width - 1), -width));
    }
    const [mark] = /^#|^`(?=``)/.exec(index.record(row)) ?? [];
    const advice = mark
      ? `If it is a comment or a Markdown fence, set the option comment to '${mark}'.`
      : hasHeader && width > cells.length
        ? 'Check the options sep and skipRows, and that the header names every column. PERMISSIVE mode drops the last cells.'
        : 'Check the sep option, or set mode to PERMISSIVE or DROPMALFORMED.';
    const expected = hasHeader ? 'the header has' : 'should have';
    const reason = `The record has ${width} ${width === 1 ? 'cell' : 'cells'}, but ${expected} ${cells.length}. ${advice}`;
    return malformed(reason, records.placeOf(index.startOf(row), Math.min(width, cells.length) + 1));
  }
}
