// Inference runs the fast path under the guesses so far, and looks only at the cells that it leaves.
import type { InputFile } from '#planner/plan/source';
import { field, type Schema, STRING, structType } from '#planner/types/data-type';
import { withScope } from '../../../../memory/task-scope.js';
import { nameFinder } from '../../column-names.js';
import { CellParser } from '../cell-parser.js';
import { type TextLayout, type TextSplit, withGuesses } from '../layout.js';
import { MAX_RECORD_FIELDS } from '../limits.js';
import { invalidOption } from '../options.js';
import { Records } from '../records.js';
import { countParts } from '../sink-plan.js';
import { Misfit } from '../tree.js';
import { withLikelyMarks } from './decimal-marks.js';
import { type Guess, isAmbiguous, typeOf } from './guess.js';

/** Most guesses settle in the first rows, each change at the cost of parsing those rows again. */
const FIRST_BYTES = 2 ** 13;
/** How far to look for a value that tells the day from the month, or the decimal mark. */
const MAX_AMBIGUOUS_BYTES = 64 * 2 ** 20;

export function schemaOf({ grammar, cells, corruptColumn }: TextLayout): Schema {
  const [first] = cells;
  const columns = grammar.kind !== 'csv' && first.guess.kind === 'struct' ? first.guess.fields : cells;
  const schema = columns.map(({ name, guess }) => field(name, typeOf(guess)));
  if (corruptColumn === undefined) return schema;
  if (nameFinder(schema)(corruptColumn) < 0) return [...schema, field(corruptColumn, STRING)];
  throw invalidOption('columnNameOfCorruptRecord', corruptColumn, 'a name that no column of the file has');
}

/** The layout with guesses that hold the first `sampleBytes` of a split, or of the file. */
export function infer(file: InputFile, layout: TextLayout, sampleBytes: number, split?: TextSplit): TextLayout {
  const range = split ?? { start: layout.start, end: layout.end, line: layout.firstLine };
  // Each column's mark must rest on its own values before it is taken for a sign of the others'.
  let current = withGuesses(layout, (guess) => (guess.kind === 'number' ? { ...guess, likely: undefined } : guess));
  for (let isSettled = false; !isSettled; ) {
    const pass = inferOnce(file, current, range, sampleBytes, () => true);
    current = pass.layout;
    isSettled = pass.isSettled;
  }
  if (!withLikelyMarks(current).cells.some(({ guess }) => isAmbiguous(guess))) return withLikelyMarks(current);
  return withLikelyMarks(inferOnce(file, current, range, MAX_AMBIGUOUS_BYTES, isAmbiguous).layout);
}

function inferOnce(
  file: InputFile,
  layout: TextLayout,
  split: TextSplit,
  bytes: number,
  wants: (guess: Guess) => boolean,
) {
  return withScope((scope) => {
    const records = new Records(file, layout, split, scope, FIRST_BYTES);
    if (layout.grammar.kind !== 'csv') records.index.boundRows(MAX_RECORD_FIELDS);
    const inferring = { ...layout, isInferred: true };
    const parsers = layout.cells.map((_, position) => new CellParser(records, inferring, position, scope));
    const isOpen = ({ guess }: CellParser) => guess.kind !== 'text' && wants(guess);
    let isSettled = true;
    for (let isFirst = true; parsers.some(isOpen) && records.next(); isFirst = false) {
      const ignored = new Set(layout.mode === 'PERMISSIVE' ? [] : records.index.irregularRows());
      for (const parser of parsers.filter(isOpen)) {
        const before = parser.guess;
        widenToRows(parser, layout, ignored);
        if (!isFirst && mayExcludeEarlierValues(before, parser.guess)) isSettled = false;
      }
      if (records.position - split.start >= bytes && !records.index.isFull) break;
    }
    return { layout: withGuesses(layout, (_, position) => parsers[position].guess), isSettled };
  });
}

/** A double does not hold every bigint, a larger scale leaves fewer digits, and maps and structs start afresh. */
function mayExcludeEarlierValues(before: Guess, after: Guess): boolean {
  if (before === after) return false;
  if (before.kind !== after.kind) return [before.kind, after.kind].sort().join() === 'map,struct';
  if (before.kind === 'struct' && after.kind === 'struct')
    return (
      before.isMixed !== after.isMixed ||
      before.fields.some(({ guess }, i) => mayExcludeEarlierValues(guess, after.fields[i].guess))
    );
  return 'inner' in before && 'inner' in after
    ? mayExcludeEarlierValues(before.inner, after.inner)
    : after.kind === 'number';
}

/** Widens a guess until it holds the indexed rows. */
function widenToRows(
  parser: CellParser,
  { grammar, mode, isInferred }: TextLayout,
  ignored: ReadonlySet<number>,
): void {
  const type = () =>
    grammar.kind !== 'csv' && typeOf(parser.guess).kind === 'void' ? structType([]) : typeOf(parser.guess);
  const fitting = new Set<string>();
  // After a change, the fast path may well take most of the rest. It is tried again ever less eagerly,
  // and least for a wide record, whose sinks take long to make.
  for (let patience = 2; parser.guess.kind !== 'text'; patience *= 2) {
    const before = parser.guess;
    let left = patience * countParts(typeOf(before));
    for (const row of parser.parse(type)) {
      if (ignored.has(row)) continue;
      const tree = parser.treeAt(row);
      if (tree instanceof Misfit && mode === 'FAILFAST') throw parser.invalidJson(row, tree);
      if (tree instanceof Misfit || fitting.has(tree.text)) continue;
      const wider = parser.widened(tree);
      if (wider === parser.guess) fitting.add(tree.text);
      else if (isInferred || wider.kind === parser.guess.kind) parser.guess = wider;
      if (parser.guess !== before && --left === 0) break;
    }
    if (parser.guess === before) return;
    fitting.clear();
    parser.replan();
  }
}
