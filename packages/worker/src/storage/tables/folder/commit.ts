// What the three ways of publishing finished files have in common. Each says whether it published.

import type { Writer } from '../../formats/writer.js';
import type { ListedEntry } from '../../stores/store.js';
import { parseFolderName } from '../folder-names.js';
import type { WrittenFile } from '../part-files.js';
import type { TableContext } from '../table.js';
import type { Sink } from '../write-part.js';
import { alreadyExists, type OutputTarget } from './output-target.js';

export interface Commit {
  readonly target: OutputTarget;
  readonly sink: Sink;
  readonly writer: Writer;
  readonly context: TableContext;
  readonly files: readonly (WrittenFile & { readonly partition: number })[];
}

export const SUCCESS_MARK = '_SUCCESS';
/** Makes the folder of a new table exist, on any store, and only for one writer. */
export const TABLE_MARK = '_CREATED';

/** Whether the output is written only where there is none. */
export const isExclusive = ({ mode }: OutputTarget) => mode === 'error' || mode === 'ignore';

/** The outcome for an exclusive output that something else made while the job ran. */
export function giveWay({ mode, name }: OutputTarget): false {
  if (mode === 'error') throw alreadyExists(name);
  return false;
}

let lastMs = 0;

/** A UUID of version 7, so that small additions to a folder are read in the order in which they were made. */
function timeOrderedId(): string {
  lastMs = Math.max(Date.now(), lastMs + 1);
  const time = lastMs.toString(16).padStart(12, '0');
  return `${time.slice(0, 8)}-${time.slice(8)}-7${crypto.randomUUID().slice(15)}`;
}

/** Each file with its names below the output. They sort in the order of the rows, and no two jobs give the same one. */
export function namedParts({ files, writer }: Commit): { path: string; trail: string[] }[] {
  const job = timeOrderedId();
  const digits = Math.max(5, String(files.at(-1)?.partition ?? 0).length);
  const lastOrdinal = files.reduce((most, { ordinal }) => Math.max(most, ordinal), 0);
  return files.map(({ path, folders, partition, ordinal }) => {
    const counter = lastOrdinal > 0 ? `-c${String(ordinal).padStart(String(lastOrdinal).length, '0')}` : '';
    return {
      path,
      trail: [...folders, `part-${String(partition).padStart(digits, '0')}-${job}${counter}${writer.ending}`],
    };
  });
}

/** Whether a listed file lies in one of the `key=value` folders that have new rows, or that are to be cleared. */
export function inTouchedPartition({ files, target }: Commit): (file: ListedEntry) => boolean {
  const touched = new Set(files.map(({ folders }) => partitionKey(folders)));
  return ({ trail, path }) => touched.has(partitionKey(trail.slice(0, -1))) || target.clears.has(path);
}

/** Writers differ in which characters they escape. */
export const partitionKey = (folders: readonly string[]) =>
  JSON.stringify(folders.map((name) => parseFolderName(name) ?? name));
