import { PartwiseError } from '#planner/errors';
import type { FileOptions, InputFile } from '#planner/plan/source';
import type { CsvDialect, Stretch } from '../text/layout.js';
import { flagOption } from '../text/options.js';
import { withRowNames } from './columns.js';
import { isValue } from './detect-header.js';
import { titleRowCount } from './detect-title.js';
import { dialectOf, otherQuotings, SEPARATORS } from './dialect.js';
import { type Sample, type SampleRow, sampleRows } from './sample-rows.js';

/** A sample without its title. */
export interface Table extends Sample {
  readonly title: readonly SampleRow[];
  /** Whether the header was one name short, and has been given an empty first one. */
  readonly hasRowNames: boolean;
}

const TABLE_ROWS = 40;
/** How far down the top of a table is looked for, when the first rows make none. */
const SEARCHED_ROWS = 240;

/** R's `write.table` quotes the names, and sets them apart with spaces. */
const QUOTED_NAMES = /^"[^"\r\n]*"(?: "[^"\r\n]*")+[\r\n]/;

/** Tries each separator that the file's `head` holds, and takes the one that makes the best table of it. */
export function detectTable(file: InputFile, text: Stretch, options: FileOptions, head: string): Table {
  const given = dialectOf(options);
  const mayHaveHeader = flagOption(options, 'header') !== false;
  const tableOf = (separator: string): Table => {
    const sampleOf = (count: number) =>
      refinedSample((dialect) => sampleRows(file, text, dialect, count), { ...given, separator }, options, head);
    let sample = sampleOf(TABLE_ROWS);
    let count = 0;
    if (options.skiprows === undefined && mayHaveHeader && separator !== '') {
      const isPlain = sample.rows.length < TABLE_ROWS || (sample.rows[0].cells.length > 2 && regularity(sample) === 1);
      const searched = isPlain ? sample : sampleOf(SEARCHED_ROWS);
      count = titleRowCount(searched.rows);
      if (count > 0) sample = searched;
    }
    const rows = sample.rows.slice(count, count + TABLE_ROWS);
    const named = mayHaveHeader ? withRowNames(rows) : rows;
    return { ...sample, title: sample.rows.slice(0, count), rows: named, hasRowNames: named !== rows };
  };
  if ((options.sep ?? options.delimiter) !== undefined) return checked(tableOf(given.separator));
  if (given.quote === '"' && QUOTED_NAMES.test(head)) return checked(tableOf(' '));
  const tables = SEPARATORS.filter((each) => head.includes(each) && each !== given.quote).map(tableOf);
  const candidates = tables.filter(hasColumns);
  const preferred = /\.tsv(\.\w+)?$/i.test(file.name) && candidates.find(({ dialect }) => dialect.separator === '\t');
  const best = preferred || candidates.sort(byMerit)[0];
  if (best) return checked(best);
  // A first record that opens a quote next to a separator is not one column, whatever else is wrong with it.
  const broken = tables.find((table) => faultsOf(table) > 0 && !table.rows[0]?.cells.length);
  return checked(broken ?? tableOf(''));
}

const faultsOf = ({ rows, failure }: Sample) =>
  rows.filter(({ cells }) => cells.length === 0).length + (failure ? 1 : 0);

/** Looks for padding after the separators, and for another quoting where the usual one breaks records. */
function refinedSample(
  sampleOf: (dialect: CsvDialect) => Sample,
  dialect: CsvDialect,
  options: FileOptions,
  head: string,
) {
  let sample = sampleOf(dialect);
  const wide = sample.rows.filter(({ cells }) => cells.length > 1);
  const mayTrim = options.ignoreleadingwhitespace === undefined && dialect.separator !== ' ';
  if (mayTrim && wide[0]?.isPadded) {
    const padded = sampleOf({
      ...dialect,
      isPadded: true,
      trimsEnds: flagOption(options, 'ignoreTrailingWhiteSpace') ?? true,
    });
    // A quoted cell that holds the separator hides the padding of its row from the first sample.
    const isThroughout = wide.every(
      ({ isPadded, cells }) => isPadded !== false || cells.some((cell) => cell[0] === dialect.quote),
    );
    if (isThroughout) sample = { ...padded, rows: padded.rows.map((row) => ({ ...row, isPadded: true })) };
  }
  for (const quoting of quotingsOf(sample, options)) {
    if (faultsOf(sample) === 0 || !head.includes(quoting.escape + dialect.quote)) continue;
    const other = sampleOf({ ...sample.dialect, ...quoting });
    if (faultsOf(other) < faultsOf(sample) && (quoting.quote || regularity(other) === 1)) sample = other;
  }
  return sample;
}

/** Those that remain possible. A file whose first record has quoted cells does quote. */
export const quotingsOf = ({ dialect, rows }: Sample, options: FileOptions) =>
  otherQuotings(dialect, options).filter(
    (other) => other.escape !== dialect.escape && (other.quote || !rows[0]?.quoted.includes(true)),
  );

/** The share of the rows that have as many cells as the first. */
const regularity = ({ rows }: Sample) =>
  rows.filter(({ cells }) => cells.length === rows[0].cells.length).length / rows.length;

/** Prose has a space after its commas, and not the same number of them in each line. */
const hasColumns = (table: Table) =>
  table.rows[0]?.cells.length > 1 && (!table.rows[0].isPadded || regularity(table) > 0.7);

function valueShare({ rows }: Table): number {
  const cells = rows.slice(0, 10).flatMap((row) => row.cells);
  return cells.filter(isValue).length / cells.length;
}

const byMerit = (a: Table, b: Table) =>
  regularity(b) - regularity(a) ||
  valueShare(b) - valueShare(a) ||
  Number(a.dialect.isPadded) - Number(b.dialect.isPadded) ||
  b.rows[0].cells.length - a.rows[0].cells.length;

function checked(table: Table): Table {
  if (table.rows.length === 0 && table.failure) throw table.failure;
  if (table.rows[0]?.cells.some((cell) => cell.includes('\0')))
    throw new PartwiseError('FAILED_READ_FILE.WRONG_FORMAT', 'The file holds binary data, not text.');
  return table;
}
