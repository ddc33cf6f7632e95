// Most records read alike however quotes are taken, so the one that tells may come anywhere in a file.
import { PartwiseError } from '#planner/errors';
import type { InputFile } from '#planner/plan/source';
import { withScope } from '../../../memory/task-scope.js';
import { textModule } from '../../../wasm/text-module.js';
import type { CsvDialect, Quoting, TextLayout } from './layout.js';
import { RecordIndex } from './record-index.js';
import { Records } from './records.js';

/** How far a record is followed under another quoting. */
const GLANCE_BYTES = 2 ** 16;

/** Whether the error comes of a quote that stays open. */
export const isRunaway = (error: unknown) =>
  error instanceof PartwiseError && ['MALFORMED_RECORD_IN_PARSING', 'EXCEED_LIMIT_LENGTH'].includes(error.code);

/** The indexed rows that are irregular, or that would be several regular ones if quotes meant nothing. */
export function suspectRows(index: RecordIndex, { otherQuotings = [] }: TextLayout): number[] {
  const rows = index.irregularRows();
  if (!otherQuotings.some(({ quote }) => quote === '')) return rows;
  const { countLineEnds } = textModule();
  if (countLineEnds(index.startOf(0), index.endOfRecord(index.rowCount - 1)) < index.rowCount) return rows;
  const { separator, width } = index.dialect;
  for (let row = 0; row < index.rowCount; row++) {
    if (index.widthOf(row) !== width || countLineEnds(index.startOf(row), index.endOfRecord(row)) === 0) continue;
    const lines = index.record(row).split(/[\r\n]+/);
    if (lines.every((line) => line.split(separator).length === width)) rows.push(row);
  }
  return rows;
}

/** The layout with the quoting that leaves the fewest suspect rows in the first `sampleBytes`. */
export function withBestQuoting(file: InputFile, layout: TextLayout, sampleBytes: number): TextLayout {
  const { otherQuotings = [] } = layout;
  if (otherQuotings.length === 0) return layout;
  const isWhole = layout.end - layout.start <= sampleBytes;
  let best = isWhole ? { ...layout, otherQuotings: [] } : layout;
  let fewest = countSuspects(file, layout, sampleBytes);
  for (const quoting of otherQuotings) {
    const other = { ...layout, grammar: { ...layout.grammar, ...quoting } };
    const count = fewest > 0 ? countSuspects(file, other, sampleBytes) : 0;
    if (count < fewest) [best, fewest] = [{ ...other, otherQuotings: [] }, count];
  }
  return best;
}

function countSuspects(file: InputFile, layout: TextLayout, sampleBytes: number): number {
  return withScope((scope) => {
    const records = new Records(file, layout, { ...layout, line: layout.firstLine }, scope);
    let count = 0;
    try {
      while ((records.position - layout.start < sampleBytes || records.index.isFull) && records.next())
        count += suspectRows(records.index, layout).length;
    } catch (error) {
      if (!isRunaway(error)) throw error;
      return Infinity;
    }
    return count;
  });
}

/** Another quoting under which the suspect record from `start` to `end` in the heap is a regular one. */
export function betterQuoting(layout: TextLayout, start: number, end: number, limit: number): Quoting | undefined {
  const dialect = layout.grammar as CsvDialect;
  const text = textModule().bytes.subarray(start, end);
  return layout.otherQuotings?.find(
    (quoting) =>
      text.includes(quoting.escape + dialect.quote) &&
      withScope((scope) => {
        const index = new RecordIndex({ ...dialect, ...quoting }, scope);
        index.build(start, Math.min(limit, start + GLANCE_BYTES));
        return index.rowCount > 0 && index.widthOf(0) === dialect.width;
      }),
  );
}
