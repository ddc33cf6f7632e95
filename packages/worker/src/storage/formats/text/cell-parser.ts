import { PartwiseError } from '#planner/errors';
import type { DataType } from '#planner/types/data-type';
import type { Column } from '../../../columns/column.js';
import type { TaskScope } from '../../../memory/task-scope.js';
import { JsonReader } from '../../../values/json/reader.js';
import { textModule } from '../../../wasm/text-module.js';
import type { Guess } from './inference/guess.js';
import { cellWidener, widenFields } from './inference/widen-guess.js';
import type { TextLayout } from './layout.js';
import { MAX_RECORD_FIELDS } from './limits.js';
import { malformed, type Records } from './records.js';
import { Sink } from './sink.js';
import { planSink } from './sink-plan.js';
import { Misfit, parseTree, stringTree, type Tree } from './tree.js';

/** One cell of each record, as both inference and reading go through it: the fast path first, then what it left. */
export class CellParser {
  guess: Guess;
  private sink: Sink | undefined;
  private json: JsonReader | undefined;
  private widenByText: ((guess: Guess, text: string) => Guess) | undefined;

  constructor(
    private readonly records: Records,
    private readonly layout: TextLayout,
    readonly position: number,
    scope: TaskScope,
  ) {
    this.guess = layout.cells[position].guess;
    scope.defer(() => this.sink?.release());
  }

  /** Runs the fast path over the indexed rows, and returns those that it left NULL. `type` may change with `guess`. */
  parse(type: () => DataType): Int32Array {
    this.sink ??= Sink.of(planSink(type(), this.guess, this.layout));
    return this.records.index.parse(this.position, this.sink.address);
  }

  view(): Column {
    return (this.sink as Sink).view();
  }

  /** Has the next `parse` follow the guess as it now is. */
  replan(): void {
    this.sink?.release();
    this.sink = undefined;
  }

  treeAt(row: number): Tree | Misfit {
    const { index } = this.records;
    const { grammar } = this.layout;
    if (grammar.kind === 'csv') return stringTree(index.cell(row, this.position).text);
    this.json ??= new JsonReader(grammar.dialect);
    const tree = parseTree(this.json, textModule().bytes, index.startOf(row), index.endOf(row, 0));
    const isRecord = tree instanceof Misfit || tree.kind === 'object' || this.layout.variantColumn !== undefined;
    return isRecord ? tree : new Misfit('a record must be an object');
  }

  widened(tree: Tree): Guess {
    if (tree.kind === 'object' && this.guess.kind === 'struct') {
      const wider = widenFields(this.guess, tree.entries);
      if (wider.fields.length <= MAX_RECORD_FIELDS) return wider;
      const reason = `The records have more than ${MAX_RECORD_FIELDS} different keys. Name those to read in a schema.`;
      throw new PartwiseError('EXCEED_LIMIT_LENGTH', reason);
    }
    this.widenByText ??= cellWidener(this.layout.notation);
    return this.widenByText(this.guess, tree.text);
  }

  placeOf(row: number) {
    const { records, layout, position } = this;
    return records.placeOf(
      records.index.startOf(row, position),
      layout.grammar.kind === 'csv' ? position + 1 : undefined,
    );
  }

  invalidJson(row: number, { reason, at }: Misfit): PartwiseError {
    const place = this.records.characterPlaceOf(at ?? this.records.index.startOf(row));
    const next = at === undefined ? '' : textModule().bytes.toString('latin1', at, at + 1);
    const mayBeLayout = this.layout.grammar.kind === 'json-lines' && /[{\r\n]/.test(next);
    const ofComment = next === '/' ? ' If it is a comment, set the option allowComments to true.' : '';
    const advice = mayBeLayout ? ' If records span or share lines, set the option multiLine to true.' : ofComment;
    return malformed(`The record is not valid JSON: ${reason}.${advice}`, place);
  }
}
