import type { SourceFile } from '#planner/plan/source';
import { withFile } from '../../stores/file-bytes.js';
import { isRemote } from '../../stores/paths.js';
import { sparkSchemaOf } from '../arrow/arrow-type.js';
import { nameFinder } from '../column-names.js';
import { cutEvenly } from '../cut-evenly.js';
import type { Reader, ReadRequest } from '../format.js';
import { testFor } from '../may-match.js';
import { withCalendars } from './calendar.js';
import { columnParts } from './column-parts.js';
import { keyValuesOf, readFooter } from './footer.js';
import { pruneFields } from './prune-fields.js';
import { readStretches } from './read-stretches.js';
import { renameFields } from './rename-fields.js';
import {
  chunkOf,
  decodedSize,
  indexOf,
  type RowGroup,
  type StoredRowGroup,
  type Stretch,
  storedRowGroups,
} from './row-groups.js';
import { type Leaf, leavesOf, type ParquetField, parseSchema } from './schema.js';
import { leafFinder, summarize } from './statistics.js';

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

/** A layout goes to the workers with every task, so the rest of the footer stays beside it, on the main thread. */
const rowGroupsOf = new WeakMap<ParquetLayout, readonly StoredRowGroup[]>();

export const parquetReader: Reader<ParquetLayout, ParquetSplit> = {
  async describe(file, options, _, stored) {
    const footer = withFile(file, readFooter);
    const { fields: own, columnCount } = parseSchema(footer);
    const fields = stored ? renameFields(own, stored) : own;
    const layout = { fields: withCalendars(fields, keyValuesOf(footer), options), columnCount };
    const groups = storedRowGroups(footer, columnCount);
    rowGroupsOf.set(layout, groups);
    const rowCount = groups.reduce((sum, group) => sum + group.rowCount, 0);
    return { schema: sparkSchemaOf(layout.fields), layout, rowCount };
  },

  weigh: (request) => wantedGroups(request).reduce((sum, group) => sum + decodedSize(group), 0),

  columnParts(file, name, countsDistinct) {
    const field = file.layout.fields[nameFinder(file.layout.fields)(name)];
    return field ? columnParts(file, field, allGroups(file), countsDistinct) : [];
  },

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

  read(request, { stretches, skipped }, scope) {
    if (skipped > 0) scope.count('rowGroupsSkipped', skipped);
    return readStretches(request, stretches, scope);
  },
};

const allGroups = (file: SourceFile<ParquetLayout>) =>
  rowGroupsOf.get(file.layout) ?? storedRowGroups(withFile(file, readFooter), file.layout.columnCount);

/** Weighing and splitting ask about the same request. */
const wanted = new WeakMap<ReadRequest<ParquetLayout>, RowGroup[]>();

function wantedGroups(request: ReadRequest<ParquetLayout>): RowGroup[] {
  const groups = wanted.get(request) ?? findGroups(request);
  wanted.set(request, groups);
  return groups;
}

function findGroups({ file, columns, filters }: ReadRequest<ParquetLayout>): RowGroup[] {
  const fields = pruneFields(file.layout.fields, columns);
  const test = testFor(filters, leafFinder(fields));
  const leaves = fields.flatMap(leavesOf);
  const summarized = new Set(fields.flatMap(leavesOutsideLists));
  return allGroups(file)
    .filter((group) => !test || test((field) => summarize(field, group)))
    .map((group) => {
      const chunks = leaves.map((field) => {
        const { column } = field.leaf as Leaf;
        // A remote chunk is fetched whole, so its index would only cost another request.
        const index = isRemote(file.path) ? {} : indexOf(group.chunks[column]);
        const summary = summarized.has(field) ? summarize(field, group) : undefined;
        return { ...chunkOf(group.columns[column]), ...index, summary };
      });
      return { rowsBefore: group.rowsBefore, rowCount: group.rowCount, chunks };
    });
}

const leavesOutsideLists = (field: ParquetField): ParquetField[] =>
  field.leaf ? [field] : field.type.kind === 'struct' ? field.children.flatMap(leavesOutsideLists) : [];
