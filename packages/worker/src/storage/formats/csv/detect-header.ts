// Tells a title, a header and data apart by the look of the first rows.
import { type Guess, UNKNOWN } from '../text/inference/guess.js';
import { cellWidener } from '../text/inference/widen-guess.js';
import type { SampleRow } from './sample-rows.js';

const MAX_TITLE_ROWS = 20;
/** The rows below a cell that show what its column holds. */
const ROWS_BELOW = 10;

const widen = cellWidener({ timeZone: 'UTC' });

/** A code such as 00123 is read as text, but is no more like a name than a number is. */
const guessOf = (cells: readonly string[]): Guess =>
  cells.reduce((guess, cell) => widen(guess, cell.replace(/^0+(?=\d+$)/, '')), UNKNOWN);

const isTyped = ({ kind }: Guess) => kind !== 'text' && kind !== 'unknown';
export const isValue = (cell: string) => isTyped(guessOf([cell]));
const filledOf = ({ cells }: SampleRow) => cells.filter(Boolean).length;

/** A single word above rows of text is more likely the name of a column whose values hold a separator. */
const isSentence = ({ cells }: SampleRow) => cells.length === 1 && /^#|\s/.test(cells[0]);

/** Whether one of the first row's cells is text above numbers, dates or the like. */
function headsValues([first, ...rest]: readonly SampleRow[]): boolean {
  const below = rest.slice(0, ROWS_BELOW);
  return first.cells.some(
    (cell, i) => guessOf([cell]).kind === 'text' && isTyped(guessOf(below.map(({ cells }) => cells[i] ?? ''))),
  );
}

/** `2023,2024`, or the `,0,1` that pandas writes for columns without names. */
function isNumbered({ cells }: SampleRow): boolean {
  const values = cells.filter(isValue);
  const isSeries = values.every((cell, i) => /^\d+$/.test(cell) && Number(cell) === Number(values[0]) + i);
  return isSeries && values.length > 1 && (/^(19|20)\d\d$/.test(values[0]) || (cells[0] === '' && values[0] === '0'));
}

export const startsWithHeader = (rows: readonly SampleRow[]) =>
  !rows[0].cells.some(isValue) || headsValues(rows) || isNumbered(rows[0]);

/** How many of the rows are a title. None are, unless what follows is plainly the top of a table. */
export function titleRowCount(rows: readonly SampleRow[]): number {
  for (let count = 1; count < Math.min(rows.length, MAX_TITLE_ROWS); count++) {
    const [title, table] = [rows.slice(0, count), rows.slice(count)];
    const [header, next = header] = table;
    const filled = filledOf(header);
    if (filled < 2 || next.cells.length < filled) continue;
    const isSetApart = header.line > title[count - 1].nextLine || filledOf(title[count - 1]) === 0;
    const isSparse = (row: SampleRow) => (isSetApart ? filledOf(row) < filled : 2 * filledOf(row) <= filled);
    if (!title.every((row) => isSparse(row) && !isValue(row.cells[0] ?? ''))) continue;
    const isRegular = table.every(({ cells }) => cells.length === header.cells.length);
    const isCaption = title.every(isSentence) && filled > 2 && isRegular && !header.isPadded;
    const hasNames = !header.cells.some(isValue) || isNumbered(header);
    if (hasNames && (headsValues(table) || (isSetApart && isRegular) || isCaption)) return count;
  }
  return 0;
}
