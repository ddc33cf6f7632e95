import { isNumeric, type Schema, typeName } from '#planner/types/data-type';
import { readValue } from '#worker/entry/rows';
import type { Rows } from '../backend/backend.js';
import { cellFormatter } from './cell-text.js';
import { printable } from './printable.js';
import { counted, type Style } from './style.js';
import { Ruler } from './text-width.js';

export interface TableOptions {
  readonly timeZone: string;
  readonly style: Style;
  /** Rows beyond these are not read. */
  readonly maxRows: number;
  readonly maxCellWidth?: number;
  /** The terminal's. To fit it, wide columns are narrowed, and then the last ones left out. */
  readonly maxWidth?: number;
  /** Puts each column's type under its name. */
  readonly types?: boolean;
}

export interface TableSummary {
  rowCount: number;
  hasMoreRows: boolean;
  hiddenColumns: number;
}

/** Null for NULL, which is dimmed. */
type Cells = readonly (string | null)[];

/** The widths are those of this many rows, so that a table of any length can stream. */
const CHUNK_ROWS = 10_000;
const MIN_WIDTH = 12;
/** A border and the space on each side of a cell. */
const CELL_MARGIN = 3;

/** Writes an aligned table. `results` has at least one item, and is read no further than needed. */
export async function writeTable(
  results: AsyncIterable<Rows> | Iterable<Rows>,
  options: TableOptions,
  write: (text: string) => unknown,
): Promise<TableSummary> {
  const summary = { rowCount: 0, hasMoreRows: false, hiddenColumns: 0 };
  const ruler = new Ruler();
  let layout: Layout | undefined;
  for await (const { schema, rows } of chunksOf(results, options, summary)) {
    const heading = [schema.map(({ name }) => printable(name))];
    if (options.types) heading.push(schema.map(({ type }) => printable(typeName(type))));
    await ruler.prepare([...heading, ...rows].flatMap((cells) => cells.map((cell) => cell ?? '')));
    if (!layout) {
      layout = new Layout(schema, heading, rows, ruler, options);
      summary.hiddenColumns = schema.length - layout.widths.length;
      await write(layout.heading(heading));
    }
    await write(layout.body(rows));
  }
  await write(layout?.rule('└', '┴', '┘') ?? '');
  return summary;
}

/** What the table left out, or ''. */
export function omissions({ rowCount, hasMoreRows, hiddenColumns }: TableSummary): string {
  const notes = [
    hasMoreRows && `only the first ${counted(rowCount, 'row')}`,
    hiddenColumns > 0 && `${counted(hiddenColumns, 'more column')} not shown`,
  ];
  return notes.filter(Boolean).join('; ');
}

async function* chunksOf(
  results: AsyncIterable<Rows> | Iterable<Rows>,
  { timeZone, maxRows }: TableOptions,
  summary: TableSummary,
): AsyncGenerator<{ schema: Schema; rows: Cells[] }> {
  let schema: Schema = [];
  let rows: Cells[] = [];
  reading: for await (const result of results) {
    schema = result.schema;
    const formats = schema.map(({ type }) => cellFormatter(type, timeZone));
    for (const { columns, length } of result.batches) {
      for (let row = 0; row < length; row++) {
        summary.hasMoreRows = summary.rowCount === maxRows;
        if (summary.hasMoreRows) break reading;
        const values = columns.map((column) => readValue(column, row));
        rows.push(values.map((value, i) => (value === null ? null : printable(formats[i](value)))));
        if (++summary.rowCount % CHUNK_ROWS > 0) continue;
        yield { schema, rows };
        rows = [];
      }
    }
  }
  yield { schema, rows };
}

class Layout {
  readonly widths: number[];
  private readonly numeric: readonly boolean[];
  private readonly cuts: boolean;

  constructor(
    schema: Schema,
    heading: readonly Cells[],
    rows: readonly Cells[],
    private readonly ruler: Ruler,
    private readonly options: TableOptions,
  ) {
    const { maxCellWidth = Number.POSITIVE_INFINITY, maxWidth = Number.POSITIVE_INFINITY } = options;
    const widest = (lines: readonly Cells[], i: number) =>
      lines.reduce((most, cells) => Math.max(most, ruler.width(cells[i] ?? 'NULL')), 1);
    this.numeric = schema.map(({ type }) => isNumeric(type));
    this.cuts = Number.isFinite(Math.min(maxCellWidth, maxWidth));
    // Part of a number would read as another number.
    const uncut = schema.map((_, i) => (this.numeric[i] ? widest(rows, i) : 1));
    const full = schema.map((_, i) => Math.max(widest(heading, i), widest(rows, i)));
    const capped = (cap: number) => full.map((width, i) => Math.max(uncut[i], Math.min(width, cap, maxCellWidth)));
    const overflows = (widths: readonly number[]) =>
      widths.reduce((sum, width) => sum + width + CELL_MARGIN, 1) > maxWidth;
    let cap = maxWidth;
    while (cap > MIN_WIDTH && overflows(capped(cap))) cap--;
    this.widths = capped(cap);
    while (this.widths.length > 1 && overflows(this.widths)) this.widths.pop();
  }

  heading([names, types]: readonly Cells[]): string {
    const { bold, dim } = this.options.style;
    return (
      this.rule('┌', '┬', '┐') +
      this.line(names, bold, true) +
      (types ? this.line(types, dim, true) : '') +
      this.rule('├', '┼', '┤')
    );
  }

  body(rows: readonly Cells[]): string {
    return rows.map((cells) => this.line(cells, String, false)).join('');
  }

  rule(left: string, middle: string, right: string): string {
    return `${this.options.style.dim(left + this.widths.map((width) => '─'.repeat(width + 2)).join(middle) + right)}\n`;
  }

  private line(cells: Cells, paint: (text: string) => string, isHeading: boolean): string {
    const { dim } = this.options.style;
    const padded = this.widths.map((width, i) => {
      const whole = cells[i] ?? 'NULL';
      const text = this.cuts && (isHeading || !this.numeric[i]) ? this.ruler.cut(whole, width) : whole;
      const padding = ' '.repeat(Math.max(0, width - this.ruler.width(text)));
      const painted = cells[i] === null ? dim(text) : paint(text);
      return ` ${this.numeric[i] ? padding + painted : painted + padding} `;
    });
    return `${['', ...padded, ''].join(dim('│'))}\n`;
  }
}
