import type { FileReference } from '#planner/plan/source';
import { formatOfFile } from '../formats/registry.js';
import { isRemote, withoutFileScheme } from '../stores/paths.js';
import { folderTable } from './folder/table.js';
import type { Table, TableContext, TableFormat } from './table.js';

export const TABLE_FORMATS = [
  { name: 'delta', marker: '_delta_log', load: async () => (await import('./delta/table.js')).deltaTable },
] as const;

const formats: readonly TableFormat[] = TABLE_FORMATS;

export const isTableFormat = (name: string | undefined) => formats.some((format) => format.name === name);

/** A name that is no table format's means plain files. */
export const tableNamed = async (name: string | undefined): Promise<Table> =>
  formats.find((format) => format.name === name)?.load() ?? folderTable;

/** The table format whose marker is at the path. */
export async function tableFormatAt(given: string, context: TableContext): Promise<string | undefined> {
  const { storeOf } = await import('../stores/registry.js');
  const path = withoutFileScheme(given);
  const store = await storeOf(path, context.access, context.signal);
  // A remote file is not worth a request.
  if (store.readsOnlyFiles || (isRemote(path) && formatOfFile(path))) return undefined;
  // What keeps the marker from being seen is reported for the path itself.
  for (const { name, marker } of formats)
    if (await store.stat(store.join(path, marker, '')).catch(() => undefined)) return name;
  return undefined;
}

/** The table that is named, or else the one that is at the path. A table that it misses is refused as a folder. */
export const tableAt = async (paths: readonly string[], format: string | undefined, context: TableContext) =>
  tableNamed(format ?? (paths.length === 1 ? await tableFormatAt(paths[0], context) : undefined));

export async function tableOf(reference: FileReference, context: TableContext): Promise<Table> {
  const { paths, format, declared } = reference;
  if (!declared) return tableAt(paths, format, context);
  return (await import('./folder/declared-table.js')).declaredTable(reference, declared);
}
