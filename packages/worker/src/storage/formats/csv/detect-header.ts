// Tells a header from data by the look of the first rows.
import type { Schema } from '#planner/types/data-type';
import { nameFinder } from '../column-names.js';
import { type Guess, UNKNOWN } from '../text/inference/guess.js';
import { cellWidener, isNullWord } from '../text/inference/widen-guess.js';
import type { SampleRow } from './sample-rows.js';

export interface Verdict {
  readonly isHeader: boolean;
  /** Other files may overrule what is not proven, and the user is told of what is doubtful. */
  readonly certainty: 'proven' | 'likely' | 'doubtful';
}

const header = (certainty: Verdict['certainty']): Verdict => ({ isHeader: true, certainty });
const data = (certainty: Verdict['certainty']): Verdict => ({ isHeader: false, certainty });

/** The rows below a cell that show what its column holds. */
const ROWS_BELOW = 10;

const widen = cellWidener({ timeZone: 'UTC' });

/** A code such as 00123 is read as text, but is no more like a name than a number is. */
const guessOf = (cells: readonly string[]): Guess =>
  cells.reduce((guess, cell) => widen(guess, cell.replace(/^0+(?=\d+$)/, '')), UNKNOWN);

const isTyped = ({ kind }: Pick<Guess, 'kind'>) => kind !== 'text' && kind !== 'unknown';
export const isValue = (cell: string) => isTyped(guessOf([cell]));
const isYear = (cell: string) => /^(18|19|20|21)\d\d$/.test(cell);
const isWhole = (cell: string) => /^-?\d+$/.test(cell);

/** A cell of the first row, and those below it that are not NULL. */
interface Top {
  readonly cell: string;
  readonly position: number;
  readonly kind: Guess['kind'];
  readonly below: readonly string[];
}

function topsOf([first, ...rest]: readonly SampleRow[]): Top[] {
  return first.cells.map((cell, position) => ({
    cell,
    position,
    kind: guessOf([cell]).kind,
    below: rest
      .slice(0, ROWS_BELOW)
      .map(({ cells }) => cells[position] ?? '')
      .filter((each) => !isNullWord(each)),
  }));
}

export function judgeHeader(rows: readonly SampleRow[]): Verdict {
  const tops = topsOf(rows);
  const isApart = ({ kind, below }: Top) => {
    const under = guessOf(below);
    return kind !== 'unknown' && isTyped(under) && under.kind !== kind;
  };
  if (tops.some(isApart)) return header('proven');
  const values = tops.filter(({ kind }) => kind !== 'text' && kind !== 'unknown');
  return values.length === 0 ? judgeWords(tops, rows) : judgeValues(values, rows);
}

/** What records hold and names do not: times, dates, addresses and identifiers. */
const RECORD_MARKS = [
  /\d:\d\d:\d\d/,
  /\d{4}[-/]\d\d[-/]\d\d|\d\d\/\w{3}\/\d{4}/,
  /\d{1,3}(\.\d{1,3}){3}/,
  /\w@\w[\w-]*\.\w/,
  /\w:\/\/\w/,
  /[\da-f]{8}-[\da-f]{4}-|[\da-f]{24}/i,
  /^\W?(TRACE|DEBUG|INFO|WARN|WARNING|ERROR|FATAL)\b/,
];

function judgeWords(tops: readonly Top[], rows: readonly SampleRow[]): Verdict {
  const shares = (mark: RegExp) =>
    tops.some(
      ({ cell, below }) =>
        mark.test(cell) && below.length > 0 && 2 * below.filter((each) => mark.test(each)).length >= below.length,
    );
  if (RECORD_MARKS.some(shares)) return data('likely');
  // Only an index goes without a name, and it comes first.
  if (tops.some(({ kind, position, below }) => position > 0 && kind === 'unknown' && isTyped(guessOf(below))))
    return data('doubtful');
  if (tops.length === 1 && shares(/(\S+\s+){4}\S*[^?:\s]$/)) return data('doubtful');
  const recurs = tops.some(({ cell, below }) => below.includes(cell));
  const isRepeated = rows.slice(1).some(({ cells }) => cells.join() === rows[0].cells.join());
  return header(recurs && !isRepeated ? 'doubtful' : 'likely');
}

const stepsOf = (cells: readonly string[]) => cells.slice(1).map((cell, i) => Number(cell) - Number(cells[i]));
const isSeries = (cells: readonly string[]) => stepsOf(cells).every((step, _, [first]) => step === first && step !== 0);

/** The names of a pivot table are values, each different, and unlike those below. */
function judgeValues(values: readonly Top[], [first, ...rest]: readonly SampleRow[]): Verdict {
  const names = values.map(({ cell }) => cell);
  const below = values.flatMap((top) => top.below);
  const [{ kind }] = values;
  if (new Set(names).size < names.length || values.some((top) => top.kind !== kind)) return data('likely');
  const isQuotedAlone = ({ position }: Top) =>
    first.quoted[position] && rest.every(({ quoted }) => !quoted[position]) && !/[,;|\t]/.test(first.cells[position]);
  if (below.length > 0 && values.every(isQuotedAlone)) return header('proven');
  if (kind !== 'number')
    return names.length > 1 && below.length > 0 && !below.some(isValue) ? header('doubtful') : data('likely');

  const isOwnSeries =
    names.length > 1 &&
    isSeries(names) &&
    !rest
      .slice(0, ROWS_BELOW)
      .some(({ cells }) =>
        stepsOf(values.map(({ position }) => cells[position])).every((step) => step === stepsOf(names)[0]),
      );
  const isConsecutive = isOwnSeries && Math.abs(stepsOf(names)[0]) === 1;
  // What pandas writes for columns without names.
  if (first.cells[0] === '' && names[0] === '0' && names.length > 1 && isSeries(names)) return header('proven');
  const isOverFractions = names.every(isWhole) && below.length > 1 && !below.some(isWhole);
  if (names.every(isYear)) {
    const share = below.filter(isYear).length / (below.length || 1);
    if (share === 0 && (isConsecutive || (isOwnSeries && names.length > 2))) return header('proven');
    if (isConsecutive || isOverFractions || (share < 0.5 && names.length > 1 && below.length > 0))
      return header('doubtful');
    return data(share === 0 && below.length > 1 ? 'doubtful' : 'likely');
  }
  const hasLabel = values[0].position > 0 || (names[0] === '0' && names.length > 2);
  if (!hasLabel || names.length < 2 || below.length === 0 || !stepsOf(names).every((step) => step > 0))
    return data('likely');
  const isAmongSeries = rest.some(({ cells }) => isSeries(values.map(({ position }) => cells[position])));
  if (isOverFractions || (names.length > 2 && isSeries(names) && !isAmongSeries)) return header('doubtful');
  return data(
    values.every((top) => top.below.every(({ length }) => length !== top.cell.length)) ? 'doubtful' : 'likely',
  );
}

/** Whether the row below the header has words, such as `kg`, wherever the rest have values. */
export function hasRowOfUnits([, second, ...rest]: readonly SampleRow[]): boolean {
  if (rest.length < 2) return false;
  const tops = topsOf([second, ...rest]);
  const isAboveValues = ({ below }: Top) => isTyped(guessOf(below));
  if (tops.some((top) => isTyped(top) && isAboveValues(top))) return false;
  const typed = tops.filter(isAboveValues);
  return typed.length > 1 && typed.some(({ kind }) => kind === 'text');
}

/** Under the user's schema, a header has one of its names, or words where it has other types. */
export function matchesAsHeader({ cells }: SampleRow, schema: Schema): boolean {
  const find = nameFinder(schema);
  if (cells.some((cell) => find(cell) >= 0)) return true;
  const typed = cells.filter((_, i) => i < schema.length && !['string', 'binary'].includes(schema[i].type.kind));
  return (
    typed.length > 0 &&
    typed.every(
      (cell) =>
        /^\p{L}/u.test(cell) &&
        !/^(?:[tfyn]|true|false|yes|no|null|none|n\/?an?|inf\w*|interval .*)$/i.test(cell) &&
        !/\d{4}/.test(cell),
    )
  );
}
