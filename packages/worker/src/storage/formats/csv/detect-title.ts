// Finds the lines above a table: comments, a title, and labels with their values.
import { isValue, judgeHeader } from './detect-header.js';
import type { Sample, SampleRow } from './sample-rows.js';

const filledOf = ({ cells }: SampleRow) => cells.filter(Boolean).length;

/** A single word above rows of text is more likely the name of a column whose values hold a separator. */
const isSentence = ({ cells }: SampleRow) => cells.length === 1 && /^#|\s/.test(cells[0]);
const isLabelled = (row: SampleRow) => filledOf(row) < 2 || /[:=]$/.test(row.cells[0]);

const hasProvenHeader = (rows: readonly SampleRow[]) => {
  const { isHeader, certainty } = judgeHeader(rows);
  return isHeader && certainty === 'proven';
};

/** Whether a blank line, or a row of bare separators, comes before the row. */
const isSetApart = (rows: readonly SampleRow[], at: number) =>
  rows[at].line > rows[at - 1].nextLine || (rows[at - 1].cells.length > 0 && filledOf(rows[at - 1]) === 0);

/** How many of the rows are a title. None are, unless what follows is plainly the top of a table. */
export function titleRowCount(rows: readonly SampleRow[]): number {
  let widest = 0;
  for (let count = 1; count < rows.length; count++) {
    const last = rows[count - 1];
    if (isValue(last.cells[0] ?? '') && filledOf(last) > 1) return 0;
    widest = Math.max(widest, filledOf(last));
    const filled = filledOf(rows[count]);
    const mayBeBelow = filled > widest || (filled === widest && isSetApart(rows, count));
    if (filled > 1 && mayBeBelow && isTitle(rows.slice(0, count), rows.slice(count), isSetApart(rows, count)))
      return count;
  }
  return 0;
}

function isTitle(title: readonly SampleRow[], table: readonly SampleRow[], isApart: boolean): boolean {
  const [header, next = header] = table;
  const filled = filledOf(header);
  if (next.cells.length < filled || !judgeHeader(table).isHeader) return false;
  const isProven = hasProvenHeader(table);
  const isRegular = table.every(({ cells }) => cells.length === header.cells.length);
  if (title.some((row) => filledOf(row) === filled))
    return isRegular && (title.every(isLabelled) || (isProven && filled === 2 && !judgeHeader(title).isHeader));
  if (title.some(({ cells }) => isValue(cells[0] ?? '')) && !(isProven && isRegular && isApart)) return false;
  if (isApart) return isProven || isRegular;
  if (title.every((row) => 2 * filledOf(row) <= filled))
    return isProven || (title.every(isSentence) && filled > 2 && isRegular && !header.isPadded);
  return isProven && isRegular && title.every((row) => isLabelled(row) || row.cells.length < header.cells.length);
}

/** Where a second table seems to start below the first, or a table below labels that were taken for one. */
export function secondHeaderLine(rows: readonly SampleRow[]): number | undefined {
  const isTop = (row: SampleRow, at: number) =>
    at > 0 && isSetApart(rows, at) && filledOf(row) > 1 && hasProvenHeader(rows.slice(at));
  return rows.find(isTop)?.line;
}

export const COMMENT_START = /^\s*(#|\/\/|%)/;

/** The lines at the start of `head` that look like comments, with the blank ones among and after them. */
export function leadingComments(head: string): string[] {
  const mark = COMMENT_START.exec(head)?.[1] ?? '';
  const lines = head.split(/\r\n?|\n/).slice(0, -1);
  return lines.slice(
    0,
    Math.max(
      0,
      lines.findIndex((line) => line.trim() !== '' && !line.startsWith(mark)),
    ),
  );
}

/** How many of those lines are comments indeed, given the table `below` them. `#id,name` is a header, `#f00,red` a row. */
export function countComments(lines: readonly string[], below: Sample): { count: number; isDoubtful: boolean } {
  const [first] = below.rows;
  const { separator, isPadded } = below.dialect;
  const fits = (line: string) => (separator ? line.split(separator).length : 1) === first.cells.length;
  const isSpaced = (line: string) => /^\S{1,2}\s/.test(line) && !line.startsWith(separator || ' ', 1);
  const written = lines.filter((line) => line.trim() !== '');
  const last = lines[lines.length - 1];
  if (!first) return { count: 0, isDoubtful: false };
  if (hasProvenHeader(below.rows)) return { count: lines.length, isDoubtful: fits(last) && !isSpaced(last) };
  if (written.every((line) => fits(line) && !isSpaced(line))) return { count: 0, isDoubtful: false };
  if (last !== written.at(-1) || !fits(last)) return { count: lines.length, isDoubtful: false };
  const isProse = !isPadded && last.includes(`${separator} `);
  const isHeader = !isSpaced(last) || (!isProse && !judgeHeader(below.rows).isHeader);
  return { count: lines.length - Number(isHeader), isDoubtful: !isHeader };
}
