import { internalError } from '#planner/errors';
import type { SourceFile } from '#planner/plan/source';
import type { Batch } from '../../../columns/column.js';
import type { TaskScope } from '../../../memory/task-scope.js';
import { openFile, withFile } from '../../stores/file-bytes.js';
import { corrupt } from '../../stores/file-errors.js';
import { isRemote } from '../../stores/paths.js';
import { sparkSchemaOf } from '../arrow/arrow-type.js';
import { BatchDecoder } from '../arrow/batch-decoder.js';
import { cutEvenly } from '../cut-evenly.js';
import type { Reader, ReadRequest } from '../format.js';
import { rowNumbers } from '../row-numbers.js';
import { withCalendars } from './calendar.js';
import { libraryDecoder } from './fallback/library-decoder.js';
import { keyValuesOf, readFooter } from './footer.js';
import { PageDecoder } from './pages/page-decoder.js';
import { pruneFields } from './prune-fields.js';
import {
  chunkOf,
  decodedSize,
  type RowGroup,
  type StoredRowGroup,
  type Stretch,
  storedRowGroups,
} from './row-groups.js';
import { leavesOf, type ParquetField, parseSchema } from './schema.js';
import { mayMatch } from './statistics.js';

interface ParquetLayout {
  readonly fields: readonly ParquetField[];
  readonly columnCount: number;
}

interface ParquetSplit {
  readonly stretches: readonly Stretch[];
  /** The row groups that statistics ruled out, which the first split reports for the file. */
  readonly skipped: number;
}

/** Starting inside a row group means going over its earlier pages again, which only a large one repays. */
const MIN_CUT_BYTES = 16 * 2 ** 20;
const EMPTY_BATCH_ROWS = 65_536;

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
    const isWhole = (group: number) => sizes[group] < MIN_CUT_BYTES || isRemote(request.file.path);
    const cuts = cutEvenly(sizes, count).map((cut) => (isWhole(Math.floor(cut)) ? Math.round(cut) : cut));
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

  ranges: (_, { stretches }) =>
    stretches.flatMap(({ group }) => group.chunks.map(({ start, size }) => ({ start, end: start + size }))),

  async *read(request, { stretches, skipped }, scope) {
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
  for (let row = start; row < end; row += EMPTY_BATCH_ROWS)
    yield { length: Math.min(EMPTY_BATCH_ROWS, end - row), columns: [] };
}

function stretchReader({ file, columns }: ReadRequest<ParquetLayout>, scope: TaskScope) {
  const source = openFile(file, scope);
  const fields = pruneFields(file.layout.fields, columns);
  const decoder = new BatchDecoder(fields, columns, noDictionaries, scope);
  const pages = new PageDecoder(source, fields, scope);
  const decodeRest = libraryDecoder(source, fields, scope);
  return function* (stretch: Stretch): Iterable<Batch> {
    let { start } = stretch;
    for (const body of pages.decode(stretch)) {
      yield* decoder.windows(body);
      start += body.length;
    }
    if (start < stretch.end) for (const body of decodeRest({ ...stretch, start })) yield* decoder.windows(body);
  };
}

function noDictionaries(): never {
  throw internalError('A Parquet column was decoded to a dictionary.');
}
