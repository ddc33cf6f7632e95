import type { FileOptions, FileReference } from '#planner/plan/source';
import { schemaToDdl } from '#planner/types/data-type';
import { formatIs } from '../formats/registry.js';
import { columnOf, type TableEntry } from './entries.js';

/** A table's files are read as they were written, so nothing that Spark has a default for is left to detection. */
export function withSparkDefaults(format: string, options: FileOptions = {}): FileOptions {
  if (!formatIs(format, 'isDelimited')) return options;
  return { header: 'false', inferschema: 'false', ...(options.delimiter === undefined && { sep: ',' }), ...options };
}

/** The way from an entry to the `Table` whose files are at `path`. */
export function referenceOf(entry: TableEntry, path: string): FileReference {
  const { format, partitionBy = [], comment, properties = {} } = entry;
  if (!entry.columns) return { paths: [path], format, options: {} };
  const columns = entry.columns.map(columnOf);
  const options = { ...withSparkDefaults(format, entry.options), schema: schemaToDdl(columns) };
  const definition = { columns, partitionBy, comment, properties };
  return { paths: [path], format, options, declared: { definition, isManaged: entry.folder !== undefined } };
}
