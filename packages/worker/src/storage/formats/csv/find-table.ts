import type { FileOptions, InputFile } from '#planner/plan/source';
import type { ByteSource } from '../../stores/file-bytes.js';
import type { Stretch } from '../text/layout.js';
import { headOf, skipLines, wholeText } from '../text/line-starts.js';
import { countOption, flagOption } from '../text/options.js';
import { detectTable, type Table } from './detect-dialect.js';
import { COMMENT_START, countComments, leadingComments, secondHeaderLine } from './detect-title.js';

const GLANCE_BYTES = 2 ** 14;
const MAX_COMMENT_BYTES = 2 ** 20;

export interface FoundTable {
  readonly table: Table;
  /** From the table's first row on. */
  readonly text: Stretch;
  readonly assumptions: string[];
}

/** In a file that is said to have no header and another separator, such a line is a row. */
function declaredSeparator(head: string, given: FileOptions): string | undefined {
  const declared = /^"?sep=([\t -~])"?[\r\n]/i.exec(head)?.[1];
  const isRow = flagOption(given, 'header') === false && (given.sep ?? given.delimiter ?? declared) !== declared;
  return isRow ? undefined : declared;
}

/** Passes Excel's `sep=` line, the lines that the options skip, comments and a title. */
export function findTable(file: InputFile, source: ByteSource, given: FileOptions): FoundTable {
  const whole = wholeText(source, given);
  const declared = declaredSeparator(headOf(source, whole, 8), given);
  const options = declared && given.delimiter === undefined ? { sep: declared, ...given } : given;
  const top = skipLines(source, whole, (declared ? 1 : 0) + (countOption(options, 'skipRows') ?? 0));
  const tableBelow = (count: number) => {
    const text = skipLines(source, top, count);
    return { text, table: detectTable(file, text, options, headOf(source, text, GLANCE_BYTES)) };
  };

  const isOpen = options.skiprows === undefined && flagOption(options, 'header') !== false;
  const mayHaveComments = isOpen && options.comment === undefined && (options.sep ?? options.delimiter) !== '';
  const hasMark = mayHaveComments && COMMENT_START.test(headOf(source, top, 64));
  const lines = hasMark ? leadingComments(headOf(source, top, MAX_COMMENT_BYTES)) : [];
  const below = tableBelow(lines.length);
  const comments = lines.length > 0 ? countComments(lines, below.table) : { count: 0, isDoubtful: false };
  const { table, text } = comments.count === lines.length ? below : tableBelow(comments.count);

  const start = table.title.length > 0 ? skipLines(source, text, table.rows[0].line - text.firstLine) : text;
  const assumptions = [];
  if (comments.isDoubtful || table.title.some(({ cells }) => cells.filter(Boolean).length > 1))
    assumptions.push(`the table is taken to start at line ${start.firstLine} (the option skipRows changes that)`);
  const second = isOpen ? secondHeaderLine(table.rows) : undefined;
  if (second)
    assumptions.push(`line ${second} looks like a header, but is read as data (the option skipRows starts there)`);
  if (table.hasRowNames && !table.rows[0].quoted[0])
    assumptions.push('the header is one name short, and the first column is taken to hold row names');
  return { table, text: start, assumptions };
}
