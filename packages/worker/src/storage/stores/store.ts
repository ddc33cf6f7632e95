import type { InputFile } from '#planner/plan/source';
import type { FileAccess } from './access.js';

export interface Entry extends InputFile {
  /** A stream can be read only from its start: a pipe, or what a server will not give by range. */
  readonly kind: 'file' | 'folder' | 'stream';
}

export interface ListedEntry extends Entry {
  /** The names that lead to it from the folder that was listed, its own last. */
  readonly trail: readonly string[];
}

export interface ListOptions {
  /** Gives the files at every depth, and no folders. */
  readonly deep?: boolean;
  /** Asked of the name of each file and folder on the way. Nothing below a folder that it refuses is given. */
  readonly accept?: (name: string) => boolean;
  /** What the names in the folder itself must start with. */
  readonly prefix?: string;
}

export interface ByteRange {
  readonly start: number;
  readonly end: number;
}

/**
 * Bytes, or a finished file on this machine, which the store may move. A new local file may stay in the page cache
 * unless it is `durable`, as one must be that other files will name.
 */
export type Content = Uint8Array | { readonly path: string; readonly durable?: true };

/**
 * A place where files are kept. It refuses what its access does not allow, and stops when its signal aborts. A file
 * appears whole or not at all, and the folders on its way are made.
 */
export interface Store {
  /** It has no folders, and nothing but `stat` and `read` may be called. */
  readonly readsOnlyFiles?: boolean;
  /** The path of something inside a folder. */
  join(folder: string, ...names: readonly string[]): string;
  /** With a separator at its end, a path names only a folder. */
  stat(path: string): Promise<Entry | undefined>;
  /** In order of name, folder by folder. */
  list(folder: Entry, options?: ListOptions): Promise<ListedEntry[]>;
  /** By default, the whole file. Fails if it is no longer the one that was listed. */
  read(file: InputFile, range?: ByteRange): AsyncIterable<Uint8Array>;
  put(path: string, content: Content): Promise<void>;
  /** Of any number of processes that race, exactly one is told true. */
  putIfAbsent(path: string, content: Content): Promise<boolean>;
  /** Replaces a file, unless another writer has done so since it was listed. */
  putIfUnchanged(file: InputFile, content: Content): Promise<boolean>;
  /** A file that is not there is no error. */
  delete(path: string): Promise<void>;
  /** Deletes all that is in a folder, and the folder. Links are not followed. */
  deleteFolder(path: string): Promise<void>;
  /** What another thread needs to reach this store as this one does, as plain data. */
  share?(): Promise<FileAccess>;
}

export type OpenStore = (access: FileAccess, signal?: AbortSignal) => Store;

export async function readAll(store: Store, file: InputFile, range?: ByteRange): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of store.read(file, range)) chunks.push(chunk);
  return Buffer.concat(chunks);
}

/** The order of a listing. */
export function byTrail({ trail: a }: ListedEntry, { trail: b }: ListedEntry): number {
  const index = a.findIndex((name, i) => name !== b[i]);
  if (index < 0 || index === b.length) return a.length - b.length;
  return a[index] < b[index] ? -1 : 1;
}
