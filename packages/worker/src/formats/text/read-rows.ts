import { PartwiseError } from '#planner/errors';
import { BIGINT, type DataType, quoteIfNeeded, type Schema, structType } from '#planner/types/data-type';
import type { Value } from '#planner/types/value';
import { BatchBuilder } from '../../columns/batch-builder.js';
import { type Builder, createBuilder } from '../../columns/builder.js';
import type { Batch, Column, StructColumn } from '../../columns/column.js';
import type { TaskScope } from '../../task/task-scope.js';
import { nameFinder } from '../column-names.js';
import type { ReadRequest } from '../format.js';
import { CellParser } from './cell-parser.js';
import { Ambiguity, type Converter, converterOf, fieldTrees } from './convert.js';
import { type Guess, readsAlike } from './guess.js';
import type { TextLayout, TextSplit } from './layout.js';
import { malformed, Records } from './records.js';
import { tooNarrow } from './too-narrow.js';
import { Misfit, type Tree } from './tree.js';

/** Cells that the fast path leaves, such as dates in another spelling, tend to repeat. */
const MAX_REMEMBERED = 4096;
const MAX_REMEMBERED_LENGTH = 40;

/** The rows of one split of a CSV or JSON file. */
export function* readRows(request: ReadRequest<TextLayout>, split: TextSplit, scope: TaskScope): Iterable<Batch> {
  const { file, columns, withLines } = request;
  const { layout } = file;
  const records = new Records(file, layout, split, scope);
  const faulty = new Set<number>();
  const isCsv = layout.grammar.kind === 'csv';
  const find = nameFinder(layout.cells);
  const readerOf = (position: number, fields: Schema) =>
    new CellReader(new CellParser(records, layout, position, scope), fields, { request, split, faulty });
  const readers = isCsv ? columns.map((column) => readerOf(find(column.name), [column])) : [readerOf(0, columns)];
  const lines = createBuilder(BIGINT);
  let kept: BatchBuilder | undefined;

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
  const reason = `The record has ${width} ${width === 1 ? 'cell' : 'cells'}, but ${hasHeader ? 'the header' : 'a record should'} ${hasHeader ? 'has' : 'have'} ${cells.length}. Check the sep option, or set mode to PERMISSIVE or DROPMALFORMED.`;
  return malformed(reason, records.placeOf(records.index.startOf(row), Math.min(width, cells.length) + 1));
}

interface Reading {
  readonly request: ReadRequest<TextLayout>;
  readonly split: TextSplit;
  /** The malformed rows among those indexed. */
  readonly faulty: Set<number>;
}

/** Reads one cell of each record: a CSV column, or a JSON record as a struct of the wanted `fields`. */
class CellReader {
  private readonly layout: TextLayout;
  private readonly type: DataType;
  private readonly converters: readonly Converter[];
  private readonly remembered = new Map<string, Value>();
  private patched: Builder | undefined;
  private planned: Guess;

  constructor(
    private readonly parser: CellParser,
    private readonly fields: Schema,
    private readonly reading: Reading,
  ) {
    this.layout = reading.request.file.layout;
    const { grammar, notation, isInferred } = this.layout;
    this.type = grammar.kind === 'csv' ? fields[0].type : structType(fields);
    this.converters = fields.map(({ type }) => converterOf(type, parser.guess, notation, isInferred));
    this.planned = parser.guess;
  }

  read(): Column {
    const { parser, reading } = this;
    if (this.planned !== parser.guess) parser.replan();
    this.planned = parser.guess;
    const misfits = parser.parse(() => this.type);
    const column = parser.view();
    if (misfits.length === 0) return column;
    this.patched ??= createBuilder(this.type);
    const { patched } = this;
    patched.reset();
    for (const row of misfits) {
      if (row > patched.length) patched.appendRange(column, patched.length, row);
      patched.append(this.layout.mode === 'DROPMALFORMED' && reading.faulty.has(row) ? null : this.valueAt(row));
    }
    patched.appendRange(column, patched.length, column.length);
    return patched.view();
  }

  private valueAt(row: number): Value {
    const { parser, layout, reading, remembered } = this;
    const tree = parser.treeAt(row);
    if (tree instanceof Misfit) {
      if (layout.mode === 'FAILFAST') throw parser.invalidJson(row, tree);
      reading.faulty.add(row);
      return null;
    }
    const known = remembered.get(tree.text);
    if (known !== undefined) return known;
    // A count of records does not depend on their fields.
    if (layout.isInferred && this.fields.length > 0) {
      const wider = parser.widened(tree);
      if (!readsAlike(parser.guess, wider)) throw tooNarrow(reading.request.file, reading.split, parser, row, wider);
      parser.guess = wider;
    }
    if (tree.kind === 'object')
      return fieldTrees(this.fields, tree.entries, layout.isInferred).map((each, i) => this.convert(each, i, row));
    const value = this.convert(tree, 0, row);
    if (!reading.faulty.has(row) && remembered.size < MAX_REMEMBERED && tree.text.length <= MAX_REMEMBERED_LENGTH)
      remembered.set(tree.text, value);
    return value;
  }

  private convert(tree: Tree, index: number, row: number): Value {
    try {
      return this.converters[index](tree);
    } catch (fault) {
      if (!(fault instanceof Misfit)) throw fault;
      const reason = `In the column ${quoteIfNeeded(this.fields[index].name)}, ${fault.reason}.`;
      if (fault instanceof Ambiguity)
        throw new PartwiseError('AMBIGUOUS_VALUE', reason, { place: this.parser.placeOf(row) });
      if (this.layout.mode === 'FAILFAST') throw malformed(reason, this.parser.placeOf(row));
      this.reading.faulty.add(row);
      return null;
    }
  }
}
