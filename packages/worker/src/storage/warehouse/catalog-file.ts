// The text of a warehouse's catalog.
import { PartwiseError } from '#planner/errors';
import { Contents } from './contents.js';
import type { DatabaseEntry, Entry } from './entries.js';

export const CATALOG_FILE = '_catalog.json';
const VERSION = 1;

/** A managed table's folder is deleted with it, so no catalog may lead out of the warehouse. */
const FOLDER = /^(\w+\.db\/)?\w[\w-]*$/;

export const printCatalog = ({ databases, entries }: Contents) =>
  `${JSON.stringify({ version: VERSION, databases, entries }, null, 2)}\n`;

export function parseCatalog(text: string, file: string): Contents {
  const damaged = (what: string) =>
    new PartwiseError('WAREHOUSE_DAMAGED', `The warehouse's catalog ${what}.`, { place: { file } });
  let parsed: { version?: unknown; databases?: DatabaseEntry[]; entries?: Entry[] } | null;
  try {
    parsed = JSON.parse(text);
  } catch (error) {
    throw damaged(`is not JSON: ${(error as Error).message}`);
  }
  const { version, databases, entries } = parsed ?? {};
  if (typeof version === 'number' && version > VERSION) {
    const reason = `The warehouse has version ${version}, and this Partwise knows only version ${VERSION}. Upgrade Partwise.`;
    throw new PartwiseError('UNSUPPORTED_WAREHOUSE_VERSION', reason, { place: { file } });
  }
  if (version !== VERSION) throw damaged('has no version');
  if (!isListOf(databases, 'name') || !isListOf(entries, 'database', 'name'))
    throw damaged('lacks a list of named databases, or of named entries');
  const odd = entries.find((entry) => !isValid(entry));
  if (odd) throw damaged(`has an invalid entry for ${odd.database}.${odd.name}`);
  return new Contents(databases, entries);
}

const hasTexts = (object: object, ...keys: string[]) =>
  keys.every((key) => typeof (object as Record<string, unknown> | null)?.[key] === 'string');

const isListOf = <Item extends object>(list: readonly Item[] | undefined, ...keys: string[]): list is readonly Item[] =>
  Array.isArray(list) && list.every((item) => hasTexts(item, ...keys));

function isValid(entry: Entry): boolean {
  if (entry.kind === 'table') {
    const { folder, columns = [], partitionBy = [] } = entry;
    const hasPlace =
      folder === undefined ? hasTexts(entry, 'location') : hasTexts(entry, 'folder') && FOLDER.test(folder);
    return hasPlace && hasTexts(entry, 'format') && isListOf(columns, 'name', 'type') && Array.isArray(partitionBy);
  }
  if (!hasTexts(entry, 'sql', 'currentDatabase') || !(entry.settings instanceof Object)) return false;
  return entry.kind === 'function' || (entry.kind === 'view' && isListOf(entry.columns, 'name', 'type'));
}
