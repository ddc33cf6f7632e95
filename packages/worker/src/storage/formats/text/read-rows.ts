import type { PartwiseError } from '#planner/errors';
import { BIGINT, type Schema } from '#planner/types/data-type';
import { BatchBuilder } from '../../../columns/batch-builder.js';
import { createBuilder } from '../../../columns/builder.js';
import type { Batch, StructColumn } from '../../../columns/column.js';
import type { TaskScope } from '../../../memory/task-scope.js';
import { nameFinder } from '../column-names.js';
import type { ReadRequest } from '../format.js';
import { CellParser } from './cell-parser.js';
import { CellReader } from './cell-reader.js';
import type { TextLayout, TextSplit } from './layout.js';
import { malformed, Records } from './records.js';

/** The rows of one split of a CSV or JSON file. */
export function* readRows(request: ReadRequest<TextLayout>, split: TextSplit, scope: TaskScope): Iterable<Batch> {
  const { file, columns, withLines } = request;
  const { layout } = file;
  const records = new Records(file, layout, split, scope);
  const faulty = new Set<number>();
  const isCsv = layout.grammar.kind === 'csv';
  const find = nameFinder(layout.cells);
  const readerOf = (position: number, fields: Schema) =>
    new CellReader(new CellParser(records, layout, position, scope), fields, { request, split, scope, faulty });
  const readers = isCsv ? columns.map((column) => readerOf(find(column.name), [column])) : [readerOf(0, columns)];
  const lines = createBuilder(BIGINT);
  let kept: BatchBuilder | undefined;
  if (layout.endsWithTotal && split.start < split.end && split.end === layout.end) scope.count('totalRows', 1);

  for (let position = split.start; records.next(); position = records.position) {
    const length = records.index.rowCount;
    scope.count('bytesRead', Math.min(records.position, split.end) - position);
    faulty.clear();
    for (const row of records.index.irregularRows()) {
      if (layout.mode === 'FAILFAST') throw irregular(records, row, layout);
      faulty.add(row);
    }
    const cells = readers.map((reader) => reader.read());
    const batch = { length, columns: isCsv ? cells : [...(cells[0] as StructColumn).children] };
    if (withLines) {
      lines.reset();
      for (let row = 0; row < length; row++) lines.append(records.countTo(records.index.startOf(row)));
      batch.columns.push(lines.view());
    }
    if (faulty.size > 0) scope.count('malformedRecords', faulty.size);
    if (faulty.size === 0 || layout.mode === 'PERMISSIVE') yield batch;
    else {
      const rows = Int32Array.from({ length }, (_, row) => row).filter((row) => !faulty.has(row));
      kept ??= new BatchBuilder(batch.columns);
      kept.reset();
      kept.appendRows(batch, rows, rows.length);
      yield kept.view();
    }
  }
}

function irregular(records: Records, row: number, { cells, hasHeader }: TextLayout): PartwiseError {
  const width = records.index.widthOf(row);
  if (width < 0) {
    const reason =
      'Text follows the quote that closes a cell. A quote inside quotes must be doubled, or follow the character of the escape option.';
    return malformed(reason, records.placeOf(records.index.startOf(row, -width - 1), -width));
  }
  const expected = hasHeader ? 'the header has' : 'should have';
  const reason = `The record has ${width} ${width === 1 ? 'cell' : 'cells'}, but ${expected} ${cells.length}. Check the sep option, or set mode to PERMISSIVE or DROPMALFORMED.`;
  return malformed(reason, records.placeOf(records.index.startOf(row), Math.min(width, cells.length) + 1));
}
