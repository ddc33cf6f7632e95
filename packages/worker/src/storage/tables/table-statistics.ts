import { PartwiseError } from '#planner/errors';
import { storedRows } from '#planner/estimates/type-sizes';
import {
  type ColumnStatistics,
  type FileSource,
  isDescribed,
  type SourceFile,
  type TableFile,
} from '#planner/plan/source';
import { type DataType, isFloating, type Schema } from '#planner/types/data-type';
import type { ColumnPart, Inspector } from '../formats/format.js';
import { formatOf } from '../formats/registry.js';
import { withFetched } from '../stores/fetched-ranges.js';
import { inParallel } from '../stores/in-parallel.js';
import { isRemote } from '../stores/paths.js';
import { describeRest } from './describe-files.js';
import { sampleColumns } from './sample-columns.js';
import type { TableContext } from './table.js';

/** Of a table with more files, so many are asked, spread evenly from its first to its last. */
const SAMPLED_FILES = 32;
/** The same where each must be opened for the purpose. */
const OPENED_FILES = 3;
const CONCURRENT_COLUMNS = 16;
/** A smaller table is read whole sooner than a better plan would repay a sample. */
const MIN_SAMPLED_BYTES = 2 ** 20;

/** Estimates the named columns from folders' names, and the files' metadata or first rows, as far as those tell. */
export async function tableStatistics(source: FileSource, names: readonly string[], context: TableContext) {
  const found = new Map<string, ColumnStatistics>();
  for (const [position, name] of source.partitionColumns.entries())
    if (names.includes(name)) found.set(name, ofFolders(source, position));
  const stored = source.schema.filter(({ name }) => names.includes(name) && !found.has(name));
  if (stored.length === 0 || source.files.length === 0) return found;
  try {
    const { columnParts } = await formatOf(source.format).inspector();
    const statistics = await (columnParts
      ? fromMetadata(source, stored, context, columnParts)
      : fromFirstRows(source, stored, context));
    for (const [i, each] of statistics.entries()) if (each) found.set(stored[i].name, each);
  } catch (error) {
    // A damaged file is for its scan to report, if that has to read it.
    if (!(error instanceof PartwiseError)) throw error;
  }
  return found;
}

async function fromMetadata(
  source: FileSource,
  fields: Schema,
  context: TableContext,
  columnParts: NonNullable<Inspector['columnParts']>,
) {
  const files = await describeRest(source, sampleOf(source), context);
  const largest = files.reduce((most, file) => (file.size > most.size ? file : most), files[0]);
  return inParallel(fields, CONCURRENT_COLUMNS, async ({ name, type }) => {
    const read = (file: SourceFile) => withFetched(file, context, () => columnParts(file, name, file === largest));
    const parts = (await Promise.all(files.map(read))).flat();
    return parts.length > 0 ? ofParts(parts, source.files.length / files.length, type) : undefined;
  });
}

/** The first rows tell nothing of the bounds, since the table may be sorted. */
async function fromFirstRows(source: FileSource, fields: Schema, context: TableContext) {
  const bytes = source.files.reduce((sum, { size }) => sum + size, 0);
  if (bytes < MIN_SAMPLED_BYTES || isRemote(source.files[0].path)) return [];
  return (await sampleColumns(source, fields, context)).map((sample): ColumnStatistics | undefined => {
    if (sample.distinct <= 1) return undefined;
    // Values that never come back once they have changed are taken to go on so.
    const isClustered = sample.runs === sample.distinct;
    const distinct = isClustered ? (sample.distinct * storedRows(source)) / sample.rows : populationOf(sample);
    return { distinct, nullShare: sample.nulls / sample.rows };
  });
}

function sampleOf({ files }: FileSource): TableFile[] {
  const count = Math.min(files.every(isDescribed) ? SAMPLED_FILES : OPENED_FILES, files.length);
  const step = (files.length - 1) / Math.max(1, count - 1);
  return Array.from({ length: count }, (_, i) => files[Math.round(i * step)]);
}

function ofFolders({ files }: FileSource, position: number): ColumnStatistics {
  const values = [...new Set(files.map(({ partitionValues }) => partitionValues[position]))];
  const numbers = values.filter((value) => typeof value === 'number');
  return { distinct: values.length, ...boundsOf(numbers.map((value) => ({ min: value, max: value }))) };
}

function boundsOf(parts: readonly Pick<ColumnPart, 'min' | 'max'>[]): Pick<ColumnPart, 'min' | 'max'> {
  const min = parts.reduce((least, part) => Math.min(least, part.min ?? Infinity), Infinity);
  const max = parts.reduce((most, part) => Math.max(most, part.max ?? -Infinity), -Infinity);
  return Number.isFinite(max - min) ? { min, max } : {};
}

/** The table has `scale` times the rows of the parts. */
function ofParts(parts: readonly ColumnPart[], scale: number, type: DataType): ColumnStatistics {
  const total = (amount: (part: ColumnPart) => number) => scale * parts.reduce((sum, part) => sum + amount(part), 0);
  const [rows, nulls] = [total((part) => part.rows), total((part) => part.nulls)];
  const bounds = boundsOf(parts);
  const span = isFloating(type) ? undefined : spanOf(bounds);
  const counted = parts.find(({ distinct }) => distinct !== undefined);
  const own = counted && spanOf(counted);
  // A part that covers a tenth of the range has about a tenth of the values.
  const drawn = counted && populationOf(counted) * (span && own ? span / own : 1);
  const distinct =
    drawn === undefined && span === undefined ? undefined : Math.min(drawn ?? Infinity, span ?? Infinity, rows - nulls);
  return { ...bounds, distinct, nullShare: nulls / rows };
}

const spanOf = ({ min, max }: Pick<ColumnPart, 'min' | 'max'>) =>
  min === undefined || max === undefined ? undefined : max - min + 1;

/** From how many equally likely values so many draws would give so many distinct ones. */
function populationOf({ rows, nulls, distinct = 0 }: ColumnPart): number {
  const draws = rows - nulls;
  if (distinct >= draws) return Infinity;
  let [low, high] = [distinct, draws * draws];
  while (high > 1.01 * low && low > 0) {
    const middle = Math.sqrt(low * high);
    if (-middle * Math.expm1(-draws / middle) < distinct) low = middle;
    else high = middle;
  }
  return low;
}
