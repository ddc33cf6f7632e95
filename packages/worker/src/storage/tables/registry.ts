import { withoutFileScheme } from '../stores/paths.js';
import { folderTable } from './folder/table.js';
import type { Table, TableContext, TableFormat } from './table.js';

export const TABLE_FORMATS = [] as const;

const formats: readonly TableFormat[] = TABLE_FORMATS;

/** A name that is no table format's means plain files. */
export const tableNamed = async (name: string | undefined): Promise<Table> =>
  formats.find((format) => format.name === name)?.load() ?? folderTable;

/** The table that is named, or else the one whose marker is at the path. */
export async function tableAt(paths: readonly string[], format: string | undefined, context: TableContext) {
  if (format !== undefined || paths.length !== 1) return tableNamed(format);
  const { storeOf } = await import('../stores/registry.js');
  const path = withoutFileScheme(paths[0]);
  const store = await storeOf(path, context.access, context.signal);
  for (const { marker, load } of store.readsOnlyFiles ? [] : formats)
    if (await store.stat(store.join(path, marker, ''))) return load();
  return folderTable;
}
