import type { SourceFile } from '#planner/plan/source';
import { withScope } from '../../../memory/task-scope.js';
import type { StrayCell } from '../format.js';
import { CellParser } from '../text/cell-parser.js';
import { withText } from '../text/expanded-text.js';
import { type Guess, typeOf, UNKNOWN } from '../text/inference/guess.js';
import { cellWidener } from '../text/inference/widen-guess.js';
import type { TextLayout } from '../text/layout.js';
import { Records } from '../text/records.js';

const SAMPLE_CELLS = 200;
const MAX_SEARCHED_BYTES = 256 * 2 ** 20;
/** What has been expanded stays in memory. */
const MAX_EXPANDED_BYTES = 16 * 2 ** 20;

/** The first cell that made a string of a column whose cells are mostly of another type. */
export const findStrayCell = async (file: SourceFile<TextLayout>, position: number) =>
  (await withText(file, (text) => search(text, position))).result;

function search(file: SourceFile<TextLayout>, position: number): StrayCell | undefined {
  const { layout } = file;
  if (!layout.isInferred || layout.cells[position]?.guess.kind !== 'text') return undefined;
  return withScope((scope) => {
    const records = new Records(file, layout, { start: layout.start, end: layout.end, line: layout.firstLine }, scope);
    const parser = new CellParser(records, layout, position, scope);
    const textAt = (row: number) => records.index.cell(row, position).text;
    if (!records.next()) return undefined;
    const sample = Array.from({ length: Math.min(SAMPLE_CELLS, records.index.rowCount) }, (_, row) => textAt(row));
    parser.guess = usualGuess(sample, layout);
    if (parser.guess.kind === 'text' || parser.guess.kind === 'unknown') return undefined;
    const usualType = typeOf(parser.guess);
    do {
      const irregular = new Set(records.index.irregularRows());
      for (const row of parser.parse(() => usualType)) {
        const tree = parser.treeAt(row);
        if (!irregular.has(row) && 'kind' in tree && parser.widened(tree).kind === 'text')
          return { text: tree.text, line: parser.placeOf(row).line, usualType };
      }
    } while (records.position < (file.compression ? MAX_EXPANDED_BYTES : MAX_SEARCHED_BYTES) && records.next());
    return undefined;
  });
}

/** The guess for the cells of the commonest kind. */
function usualGuess(cells: readonly string[], { notation }: TextLayout): Guess {
  const widen = cellWidener(notation);
  const byKind = new Map<Guess['kind'], string[]>();
  for (const cell of cells) {
    const { kind } = widen(UNKNOWN, cell);
    if (kind !== 'unknown') byKind.set(kind, [...(byKind.get(kind) ?? []), cell]);
  }
  const [commonest = []] = [...byKind.values()].sort((a, b) => b.length - a.length);
  return commonest.reduce(widen, UNKNOWN);
}
