import { internalError } from '#planner/errors';
import type { SourceFile } from '#planner/plan/source';
import type { Batch } from '../../columns/column.js';
import type { TaskScope } from '../../task/task-scope.js';
import { sparkSchemaOf } from '../arrow/arrow-type.js';
import { BatchDecoder } from '../arrow/batch-decoder.js';
import { cutEvenly } from '../cut-evenly.js';
import { openFile, withFile } from '../file-bytes.js';
import { corrupt } from '../file-errors.js';
import type { Reader, ReadRequest } from '../format.js';
import { rowNumbers } from '../row-numbers.js';
import { Scratch } from '../scratch.js';
import { withCalendars } from './calendar.js';
import { extractRowGroup, pruneFields } from './extract.js';
import { keyValuesOf, readFooter } from './footer.js';
import { decodeRows } from './library.js';
import { chunkOf, decodedSize, type RowGroup, type StoredRowGroup, storedRowGroups } from './row-groups.js';
import { leavesOf, type ParquetField, parseSchema } from './schema.js';
import { mayMatch } from './statistics.js';

interface ParquetLayout {
  readonly fields: readonly ParquetField[];
  readonly columnCount: number;
}

/** Rows `start .. end` of a row group. */
interface Stretch {
  readonly group: RowGroup;
  readonly start: number;
  readonly end: number;
}

interface ParquetSplit {
  readonly stretches: readonly Stretch[];
  /** The row groups that statistics ruled out, which the first split reports for the file. */
  readonly skipped: number;
}

/** The library holds all the rows that it is asked for at once, so a larger row group is decoded in several goes. */
const MAX_DECODED_BYTES = 64 * 2 ** 20;
/** Starting inside a row group means going over its earlier pages again, which only a large one repays. */
const MIN_CUT_BYTES = 16 * 2 ** 20;
const BATCH_BYTES = 512 * 1024;
const BATCH_ROWS = { least: 1024, most: 65_536 };

/** A layout goes to the workers with every task, so the rest of the footer stays beside it, on the main thread. */
const rowGroupsOf = new WeakMap<ParquetLayout, readonly StoredRowGroup[]>();

export const parquetReader: Reader<ParquetLayout, ParquetSplit> = {
  async describe(file, options) {
    const footer = withFile(file, readFooter);
    const { fields, columnCount } = parseSchema(footer);
    const layout = { fields: withCalendars(fields, keyValuesOf(footer), options), columnCount };
    const groups = storedRowGroups(footer, columnCount);
    rowGroupsOf.set(layout, groups);
    const rowCount = groups.reduce((sum, group) => sum + group.rowCount, 0);
    return { schema: sparkSchemaOf(layout.fields), layout, rowCount };
  },

  weigh: (request) => wantedGroups(request).reduce((sum, group) => sum + decodedSize(group), 0),

  split(request, count) {
    const groups = wantedGroups(request);
    const sizes = groups.map(decodedSize);
    const cuts = cutEvenly(sizes, count).map((cut) => (sizes[Math.floor(cut)] < MIN_CUT_BYTES ? Math.round(cut) : cut));
    const skipped = allGroups(request.file).length - groups.length;
    const get = (index: number) => {
      const [from, to] = [cuts[index], cuts[index + 1]];
      const stretches = groups.slice(Math.floor(from), Math.ceil(to)).map((group, offset) => {
        const rowAt = (cut: number) =>
          Math.floor(Math.min(Math.max(cut - Math.floor(from) - offset, 0), 1) * group.rowCount);
        return { group, start: rowAt(from), end: rowAt(to) };
      });
      return { stretches: stretches.filter(({ start, end }) => start < end), skipped: index === 0 ? skipped : 0 };
    };
    return { count, get };
  },

  *read(request, { stretches, skipped }, scope) {
    if (skipped > 0) scope.count('rowGroupsSkipped', skipped);
    const readStretch = request.columns.length > 0 ? stretchReader(request, scope) : emptyRows;
    const numbers = rowNumbers();
    for (const stretch of stretches) {
      let row = stretch.start;
      for (const { length, columns } of readStretch(stretch)) {
        yield {
          length,
          columns: request.withLines ? [...columns, numbers(stretch.group.rowsBefore + row, length)] : columns,
        };
        row += length;
      }
      if (row !== stretch.end) throw corrupt('a Parquet row group does not hold its number of rows');
    }
  },
};

const allGroups = (file: SourceFile<ParquetLayout>) =>
  rowGroupsOf.get(file.layout) ?? storedRowGroups(withFile(file, readFooter), file.layout.columnCount);

function wantedGroups({ file, columns, filters }: ReadRequest<ParquetLayout>): RowGroup[] {
  const fields = pruneFields(file.layout.fields, columns);
  const leaves = fields.flatMap(leavesOf).flatMap(({ leaf }) => leaf ?? []);
  return allGroups(file)
    .filter((group) => filters.every((filter) => mayMatch(filter, fields, group)))
    .map(({ columns, ...rows }) => ({ ...rows, chunks: leaves.map(({ column }) => chunkOf(columns[column])) }));
}

function* emptyRows({ start, end }: Stretch): Iterable<Batch> {
  for (let row = start; row < end; row += BATCH_ROWS.most)
    yield { length: Math.min(BATCH_ROWS.most, end - row), columns: [] };
}

function stretchReader({ file, columns }: ReadRequest<ParquetLayout>, scope: TaskScope) {
  const source = openFile(file, scope);
  const fields = pruneFields(file.layout.fields, columns);
  const decoder = new BatchDecoder(fields, columns, noDictionaries, scope);
  const scratch = new Scratch(scope);
  return function* ({ group, start, end }: Stretch): Iterable<Batch> {
    const { file: extract, dictionaryBytes } = extractRowGroup(source, fields, group, scratch);
    scope.count('bytesRead', extract.length);
    const rowsIn = (bytes: number) => Math.ceil((bytes * group.rowCount) / (decodedSize(group) + dictionaryBytes));
    const step = rowsIn(MAX_DECODED_BYTES);
    const batchSize = Math.min(Math.max(rowsIn(BATCH_BYTES), BATCH_ROWS.least), BATCH_ROWS.most);
    for (let offset = start; offset < end; offset += step) {
      const rows = { offset, limit: Math.min(step, end - offset), batchSize };
      for (const body of decodeRows(extract, fields, rows)) yield* decoder.windows(body);
    }
  };
}

function noDictionaries(): never {
  throw internalError('A Parquet column was decoded to a dictionary.');
}
