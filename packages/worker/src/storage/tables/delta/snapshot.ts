import { PartwiseError } from '#planner/errors';
import type { FileReference, FileSource, TableFile } from '#planner/plan/source';
import { field } from '#planner/types/data-type';
import { checkOptionNames } from '../../formats/option-names.js';
import type { TableContext } from '../table.js';
import { deletionsOf } from './deletion-vectors.js';
import { Log } from './log.js';
import { partitionReader } from './partition-values.js';
import { replay, type TableState } from './replay.js';
import { tableColumns } from './schema.js';
import { readStatistics } from './statistics.js';
import { chosenVersion } from './time-travel.js';

/** The options that choose files or columns, which only the log does. */
const FOLDER_OPTIONS = [
  'schema',
  'basePath',
  'pathGlobFilter',
  'recursiveFileLookup',
  'modifiedAfter',
  'modifiedBefore',
];

export async function deltaSnapshot(reference: FileReference, context: TableContext): Promise<FileSource> {
  const { paths, options } = reference;
  const { versionasof, timestampasof, ...others } = options;
  checkOptionNames(others, 'reading');
  const refused = FOLDER_OPTIONS.find((name) => name.toLowerCase() in options);
  if (refused) throw new PartwiseError('INVALID_PARAMETER_VALUE', `A Delta table takes no option ${refused}.`);
  if (paths.length !== 1) throw new PartwiseError('INVALID_PARAMETER_VALUE', 'A Delta table has exactly one path.');
  const log = await Log.at(paths[0], context);
  const listing = await log.listExisting();
  return sourceOf(log, await replay(log, listing, await chosenVersion(log, listing, options)), reference);
}

/** Its files are in the order of the state's. */
export function sourceOf(log: Log, state: TableState, reference: FileReference): FileSource {
  const { all, partitionBy, storedFields } = tableColumns(log, state);
  const readers = partitionBy.map((column) => partitionReader(log, column));
  const stored = all.filter((column) => !partitionBy.includes(column));
  const files = Array.from(state.files.values(), (add): TableFile => {
    const path = log.locate(add.path);
    return {
      name: path,
      path,
      size: add.size,
      modifiedMs: add.modificationTime,
      partitionValues: readers.map((read) => read(add)),
      ...readStatistics(add.stats, stored),
      ...(add.deletionVector && { deletions: deletionsOf(log, add.deletionVector) }),
    };
  });
  return {
    kind: 'files',
    reference,
    table: 'delta',
    format: 'parquet',
    isText: false,
    schema: all.map(({ name, type, declaredType }) => ({
      ...field(name, type),
      ...(declaredType && { declaredType }),
    })),
    partitionColumns: partitionBy.map(({ name }) => name),
    files,
    storedFields,
  };
}
