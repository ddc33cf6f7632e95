import { PartwiseError } from '#planner/errors';
import { containsType, type DataType, quoteIfNeeded, type Schema, structType } from '#planner/types/data-type';
import type { Value } from '#planner/types/value';
import { type Builder, createBuilder } from '../../../columns/builder.js';
import type { Column } from '../../../columns/column.js';
import type { TaskScope } from '../../../memory/task-scope.js';
import { textModule } from '../../../wasm/text-module.js';
import type { ReadRequest } from '../format.js';
import type { CellParser } from './cell-parser.js';
import { Ambiguity, type Converter, converterOf, fieldTrees } from './convert.js';
import { type Guess, readsAlike } from './inference/guess.js';
import { tooNarrow } from './inference/too-narrow.js';
import type { TextLayout, TextSplit } from './layout.js';
import { malformed } from './records.js';
import { Misfit, type Tree } from './tree.js';

/** Cells that the fast path leaves, such as dates in another spelling, tend to repeat. */
const MAX_REMEMBERED = 4096;
const MAX_REMEMBERED_LENGTH = 40;

const BELOW_MICROSECOND = /:\d\d[.,]\d{6}0*[1-9]/;

export interface Reading {
  readonly request: ReadRequest<TextLayout>;
  readonly split: TextSplit;
  readonly scope: TaskScope;
  /** The malformed rows among those indexed. */
  readonly faulty: Set<number>;
}

/** Reads one cell of each record: a CSV column, or a JSON record as a variant or a struct of the wanted `fields`. */
export class CellReader {
  private readonly layout: TextLayout;
  private readonly type: DataType;
  private readonly hasTimes: boolean;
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
    const { grammar, notation, isInferred, variantColumn } = this.layout;
    this.type = grammar.kind === 'csv' || variantColumn !== undefined ? fields[0].type : structType(fields);
    this.hasTimes = containsType(this.type, ({ kind }) => kind === 'timestamp' || kind === 'timestamp_ntz');
    this.converters = fields.map(({ type }) => converterOf(type, parser.guess, notation, isInferred));
    this.planned = parser.guess;
  }

  read(): Column {
    const { parser, reading } = this;
    if (this.planned !== parser.guess) parser.replan();
    this.planned = parser.guess;
    const { takeTruncatedTimes } = textModule();
    takeTruncatedTimes();
    const misfits = parser.parse(() => this.type);
    if (this.hasTimes) reading.scope.count('truncatedTimes', takeTruncatedTimes());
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
    if (this.type.kind === 'variant') return this.convert(tree, 0, row);
    if (this.hasTimes && BELOW_MICROSECOND.test(tree.text)) reading.scope.count('truncatedTimes', 1);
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
