// The catalog is one file that is replaced only if nobody else has done so, which makes each change to it atomic on any
// store. A table's files are complete before the catalog names them, and are deleted only once it no longer does.
import { setTimeout } from 'node:timers/promises';
import { PartwiseError } from '#planner/errors';
import { DEFAULT_DATABASE } from '#planner/settings';
import { type FileAccess, holdsPath } from '../stores/access.js';
import { FILE_CHANGED, inFile, writeFailure } from '../stores/file-errors.js';
import { storeOf } from '../stores/registry.js';
import { readAll, type Entry as StoreEntry } from '../stores/store.js';
import { TABLE_MARK } from '../tables/folder/commit.js';
import { CATALOG_FILE, parseCatalog, printCatalog } from './catalog-file.js';
import { Contents, checkName } from './contents.js';
import type { EntryName, TableEntry } from './entries.js';

const MAX_ATTEMPTS = 100;
const [FIRST_WAIT_MS, MAX_WAIT_MS] = [5, 500];
const MAX_FOLDER_NAME = 128;

const folderOfDatabase = (name: string) => (name === DEFAULT_DATABASE ? '' : `${name}.db/`);

interface Version {
  readonly contents: Contents;
  readonly file?: StoreEntry;
}

/** Named tables, views and functions. Any number of processes may share one that is lasting. */
export class Warehouse {
  private latest: Version = { contents: new Contents() };

  /** `root` is absolute. Unless the warehouse is lasting, its catalog is only in memory. */
  constructor(
    readonly root: string,
    readonly isLasting: boolean,
    private readonly access: FileAccess,
  ) {}

  async read(signal?: AbortSignal): Promise<Contents> {
    return (await this.load(signal)).contents;
  }

  /** `edit` runs again whenever another process has come first. It may throw, or give back what it was given. */
  async change(edit: (contents: Contents) => Contents, signal?: AbortSignal): Promise<void> {
    if (!this.isLasting) {
      this.latest = { contents: edit(this.latest.contents) };
      return;
    }
    const store = await this.store(signal);
    for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
      const { contents, file } = await this.load(signal);
      const edited = edit(contents);
      if (edited === contents) return;
      signal?.throwIfAborted();
      const bytes = Buffer.from(printCatalog(edited));
      const put = file ? store.putIfUnchanged(file, bytes) : store.putIfAbsent(this.pathOf(CATALOG_FILE), bytes);
      if (await put.catch((error) => Promise.reject(writeFailure(error, this.root)))) return;
      await setTimeout(Math.random() * Math.min(FIRST_WAIT_MS * 2 ** attempt, MAX_WAIT_MS));
    }
    const reason = `The warehouse ${this.root} was changed by others during each of ${MAX_ATTEMPTS} attempts.`;
    throw new PartwiseError('WAREHOUSE_CONCURRENT_CHANGE', reason);
  }

  /** Where a table's files are. */
  placeOf({ folder, location }: Pick<TableEntry, 'folder' | 'location'>): string {
    return folder === undefined ? String(location) : this.pathOf(folder);
  }

  placeOfDatabase(name: string): string {
    return this.pathOf(folderOfDatabase(name)).slice(0, -1);
  }

  /** Makes a folder for a new table that nobody else has or will get: Spark's for that name, if it is free. */
  async claimFolder({ database, name }: EntryName, signal?: AbortSignal): Promise<string> {
    for (const each of [database, name]) checkName(each);
    const store = await this.store(signal);
    const plain = folderOfDatabase(database) + name.slice(0, MAX_FOLDER_NAME);
    const suffixed = () => `${plain}-${crypto.randomUUID().slice(0, 8)}`;
    try {
      // A name such as `_delta_log` would give the warehouse's own folder a meaning.
      for (let folder = name.startsWith('_') ? suffixed() : plain; ; folder = suffixed()) {
        const path = this.pathOf(folder);
        const isFree = async () => !this.isInUse(folder, await this.read(signal));
        if (!(await isFree()) || (await store.stat(path))) continue;
        // Its content tells a writer whose reply was lost that the mark is its own.
        const mark = Buffer.from(`${crypto.randomUUID()}\n`);
        if ((await store.putIfAbsent(store.join(path, TABLE_MARK), mark)) && (await isFree())) return folder;
      }
    } catch (error) {
      throw writeFailure(error, this.root);
    }
  }

  /** Deletes a managed table's folder, unless a table still has files in it. */
  async releaseFolder(folder: string): Promise<void> {
    if (this.isInUse(folder, await this.read())) return;
    const path = this.pathOf(folder);
    await (await this.store()).deleteFolder(path).catch((error) => Promise.reject(writeFailure(error, path)));
  }

  private isInUse(folder: string, { entries }: Contents): boolean {
    return entries.some(
      (entry) =>
        entry.kind === 'table' &&
        (entry.location === undefined ? entry.folder === folder : holdsPath(this.pathOf(folder), entry.location)),
    );
  }

  private pathOf(inner: string): string {
    return `${this.root.replace(/[\\/]+$/, '')}/${inner}`;
  }

  private store(signal?: AbortSignal) {
    return storeOf(this.root, this.access, signal);
  }

  private async load(signal?: AbortSignal): Promise<Version> {
    if (!this.isLasting) return this.latest;
    const store = await this.store(signal);
    for (let attempt = 1; ; attempt++) {
      const file = await store.stat(this.pathOf(CATALOG_FILE));
      if (!file) return { contents: new Contents() };
      if (file.version !== undefined && file.version === this.latest.file?.version) return this.latest;
      try {
        this.latest = { file, contents: parseCatalog((await readAll(store, file)).toString(), file.name) };
        return this.latest;
      } catch (error) {
        if (!(error instanceof PartwiseError)) throw inFile(error, file.name);
        if (error.code !== FILE_CHANGED || attempt === MAX_ATTEMPTS) throw error;
      }
    }
  }
}
