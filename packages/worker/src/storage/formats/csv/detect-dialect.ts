import { PartwiseError } from '#planner/errors';
import type { FileOptions, InputFile } from '#planner/plan/source';
import type { CsvDialect, Framing } from '../text/layout.js';
import { isValue, titleRowCount } from './detect-header.js';
import { dialectOf, SEPARATORS } from './dialect.js';
import { type Sample, type SampleRow, sampleRows } from './sample-rows.js';

/** A sample without its title. */
export interface Table extends Sample {
  readonly title: readonly SampleRow[];
}

/** Tries each separator that the file's `head` holds, and takes the one that makes the best table of it. */
export function detectTable(
  file: InputFile,
  framing: Omit<Framing, 'grammar'>,
  options: FileOptions,
  head: string,
): Table {
  const given = dialectOf(options);
  const tableOf = (separator: string): Table => {
    const sample = refinedSample(file, framing, { ...given, separator }, options, head);
    const count =
      options.skiprows === undefined && options.header?.toLowerCase() !== 'false' ? titleRowCount(sample.rows) : 0;
    return { ...sample, title: sample.rows.slice(0, count), rows: sample.rows.slice(count) };
  };
  if ((options.sep ?? options.delimiter) !== undefined) return checked(tableOf(given.separator));
  const tables = SEPARATORS.filter((each) => head.includes(each) && each !== given.quote).map(tableOf);
  const candidates = tables.filter(hasColumns);
  const preferred = /\.tsv(\.gz)?$/i.test(file.name) && candidates.find(({ dialect }) => dialect.separator === '\t');
  const best = preferred || candidates.sort(byMerit)[0];
  if (best) return checked(best);
  // A first record that opens a quote next to a separator is not one column, whatever else is wrong with it.
  const broken = tables.find((table) => faultsOf(table) > 0 && !table.rows[0]?.cells.length);
  return checked(broken ?? tableOf(''));
}

const faultsOf = ({ rows, failure }: Sample) =>
  rows.filter(({ cells }) => cells.length === 0).length + (failure ? 1 : 0);

/** Looks for padding after the separators, and for the backslashes with which Spark and MySQL escape quotes. */
function refinedSample(
  file: InputFile,
  framing: Omit<Framing, 'grammar'>,
  dialect: CsvDialect,
  options: FileOptions,
  head: string,
) {
  let sample = sampleRows(file, framing, dialect);
  const wide = sample.rows.filter(({ cells }) => cells.length > 1);
  const mayTrim = options.ignoreleadingwhitespace === undefined && dialect.separator !== ' ';
  if (mayTrim && wide[0]?.isPadded) {
    const padded = sampleRows(file, framing, { ...dialect, isPadded: true });
    // A quoted cell that holds the separator hides the padding of its row from the first sample.
    const isThroughout = wide.every(
      ({ isPadded, cells }) => isPadded !== false || cells.some((cell) => cell[0] === dialect.quote),
    );
    if (isThroughout) sample = { ...padded, rows: padded.rows.map((row) => ({ ...row, isPadded: true })) };
  }
  if (options.escape !== undefined || faultsOf(sample) === 0 || !head.includes(`\\${dialect.quote}`)) return sample;
  const escaped = sampleRows(file, framing, { ...sample.dialect, escape: '\\' });
  return faultsOf(escaped) < faultsOf(sample) ? escaped : sample;
}

/** The share of the rows that have as many cells as the first. */
const regularity = ({ rows }: Table) =>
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
