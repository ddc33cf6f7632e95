import { PartwiseError } from '#planner/errors';
import type { InputFile } from '#planner/plan/source';
import { withScope } from '../../../memory/task-scope.js';
import type { CsvDialect, Stretch } from '../text/layout.js';
import { MAX_COLUMNS } from '../text/limits.js';
import { Records } from '../text/records.js';

export interface SampleRow {
  /** None when text follows a closing quote. */
  readonly cells: readonly string[];
  readonly quoted: readonly boolean[];
  /** Whether a space follows each separator, going by the cells that are not quoted or empty. Absent without any. */
  readonly isPadded: boolean | undefined;
  /** Its first line and the one after its last. */
  readonly line: number;
  readonly nextLine: number;
}

export interface Sample {
  readonly dialect: CsvDialect;
  readonly rows: readonly SampleRow[];
  /** What ended it early, such as a quote that is never closed. */
  readonly failure?: PartwiseError;
}

const MAX_CELLS = 5 * MAX_COLUMNS;
const CHUNK_BYTES = 2 ** 14;

/** The first records that are not blank, as a dialect would have them. */
export function sampleRows(file: InputFile, text: Stretch, dialect: CsvDialect, count: number): Sample {
  const rows: SampleRow[] = [];
  let cellCount = 0;
  const wantsMore = () => rows.length < count && cellCount < MAX_CELLS;
  try {
    withScope((scope) => {
      const grammar = { ...dialect, width: 2 ** 30 };
      const records = new Records(file, { ...text, grammar }, { ...text, line: text.firstLine }, scope, CHUNK_BYTES);
      while (wantsMore() && records.next()) {
        for (let row = 0; row < records.index.rowCount && wantsMore(); row++) {
          rows.push(sampleRow(records, row));
          cellCount += rows[rows.length - 1].cells.length;
        }
      }
    });
    return { dialect, rows };
  } catch (failure) {
    if (!(failure instanceof PartwiseError) || failure.code === 'MALFORMED_CHARACTER_CODING') throw failure;
    return { dialect, rows, failure };
  }
}

function sampleRow(records: Records, row: number): SampleRow {
  const { index } = records;
  const width = index.widthOf(row);
  const length = Math.min(Math.max(width, 0), MAX_COLUMNS + 1);
  const cells = Array.from({ length }, (_, column) => index.cell(row, column));
  const bare = cells.slice(1).filter(({ text, isQuoted }) => text !== '' && !isQuoted);
  return {
    cells: cells.map(({ text }) => text.trim()),
    quoted: cells.map(({ isQuoted }) => isQuoted),
    isPadded: bare.length > 0 ? bare.every(({ text }) => text[0] === ' ') : undefined,
    line: records.lineAt(index.startOf(row)),
    nextLine: records.lineAt(index.endOfRecord(row)) + 1,
  };
}
