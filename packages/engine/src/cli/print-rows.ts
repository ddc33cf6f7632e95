import type { FileOptions } from '#planner/plan/source';
import { asBuffer } from '#worker/entry/rows';
import type { RowEncoder } from '#worker/entry/tables';
import { encoderOf, formatNamed } from '#worker/entry/tables';
import type { DataFrame } from '../api/data-frame.js';
import { printableLines } from '../display/printable.js';
import { styleFor } from '../display/style.js';
import { omissions, writeTable } from '../display/table.js';
import { note, print, warn } from './terminal.js';
import { FORMULA_WARNING, watched } from './workspace.js';

export interface Printing {
  readonly format: 'table' | 'csv' | 'json' | 'jsonl';
  /** For a table. By default a terminal gets a screenful or so, and anything else all. */
  readonly maxRows?: number;
  /** For the other formats. */
  readonly options?: FileOptions;
  readonly signal?: AbortSignal;
  /** Whether the shell's commands, and not flags, are the way to see more. */
  readonly inShell?: boolean;
}

const TERMINAL_ROWS = 100;

/** Streams the rows to standard output. Gives their number, unless it stopped before the last. */
export const printRows = (frame: DataFrame, printing: Printing): Promise<number | undefined> =>
  printing.format === 'table' ? printTable(frame, printing) : printEncoded(frame, printing);

async function printTable({ actions, plan }: DataFrame, { maxRows, signal, inShell }: Printing) {
  const { isTTY, columns } = process.stdout;
  const options = {
    timeZone: actions.catalog.queryOf(plan).settings.timeZone,
    style: styleFor(process.stdout),
    maxRows: maxRows ?? (isTTY ? TERMINAL_ROWS : Number.POSITIVE_INFINITY),
    maxWidth: (isTTY && columns) || undefined,
    types: isTTY,
  };
  const summary = await writeTable(actions.stream(plan, watched(signal)), options, print);
  const omitted = omissions(summary);
  const lead = inShell ? '.' : '--';
  const advice = summary.hasMoreRows
    ? `${lead}max-rows N shows more, and ${lead}format csv all`
    : `${lead}format jsonl shows all`;
  if (omitted) note(styleFor(process.stderr).dim(`${omitted} (${advice})`));
  return summary.hasMoreRows ? undefined : summary.rowCount;
}

async function printEncoded({ actions, plan }: DataFrame, { format, options = {}, signal }: Printing) {
  const { timeZone } = actions.catalog.queryOf(plan).settings;
  const emit = (data: string | Uint8Array) =>
    print(process.stdout.isTTY ? printableLines(typeof data === 'string' ? data : asBuffer(data).toString()) : data);
  let encoder: RowEncoder | undefined;
  let rowCount = 0;
  for await (const { schema, batches } of actions.stream(plan, watched(signal))) {
    if (!encoder) {
      encoder = await encoderOf({ format: formatNamed(format), schema, timeZone, options });
      await emit(encoder.preamble());
    }
    for (const batch of batches.filter(({ length }) => length > 0)) {
      const lines = Buffer.from(encoder.encode(batch));
      if (format !== 'json') await emit(lines);
      else await emit((rowCount === 0 ? '[\n' : ',\n') + lines.toString().trimEnd().replaceAll('\n', ',\n'));
      rowCount += batch.length;
    }
  }
  if (format === 'json') await emit(rowCount === 0 ? '[]\n' : '\n]\n');
  if (encoder?.formulaCells) warn(FORMULA_WARNING);
  return rowCount;
}
