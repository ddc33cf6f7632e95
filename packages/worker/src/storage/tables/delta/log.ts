import { PartwiseError, unsupported } from '#planner/errors';
import type { InputFile } from '#planner/plan/source';
import { realPath } from '../../stores/access.js';
import { inFile } from '../../stores/file-errors.js';
import { isRemote, schemeOf, withoutFileScheme } from '../../stores/paths.js';
import { storeOf } from '../../stores/registry.js';
import { readAll, type Store } from '../../stores/store.js';
import { unescapeText } from '../folder-names.js';
import type { TableContext } from '../table.js';
import { checkedAction } from './action-columns.js';
import type { Action } from './actions.js';

export const LOG_FOLDER = '_delta_log';
/** Stands in the log's folder until the first commit does, so that the table's files are not read as plain Parquet. */
export const PLACEHOLDER = '.created';

/** A commit; or a checkpoint, which is whole, one of several parts, or named by a UUID. */
const LOG_FILE = /^(\d{20})\.(?:json|(checkpoint)\.(?:parquet|\d{10}\.(\d{10})\.parquet|[^.]+\.(?:json|parquet)))$/;

export interface Checkpoint {
  readonly version: number;
  readonly parts: readonly InputFile[];
}

export interface Listing {
  /** By version, in rising order. */
  readonly commits: ReadonlyMap<number, InputFile>;
  /** The complete ones, in rising order. */
  readonly checkpoints: readonly Checkpoint[];
  /** -1 where there is no table. */
  readonly latest: number;
}

/** The files of one table's log. */
export class Log {
  private constructor(
    readonly root: string,
    readonly store: Store,
    readonly context: TableContext,
  ) {}

  static async at(path: string, context: TableContext): Promise<Log> {
    if (path === '') throw new PartwiseError('INVALID_PARAMETER_VALUE', '"" is not a path.');
    const root = withoutFileScheme(path);
    const store = await storeOf(root, context.access, context.signal);
    if (store.readsOnlyFiles) throw unsupported(`Delta tables at ${schemeOf(root)}:// addresses`);
    return new Log(root, store, context);
  }

  isAt(path: string): boolean {
    const plain = (each: string) => (isRemote(each) ? each.replace(/\/+$/, '') : realPath(withoutFileScheme(each)));
    return plain(path) === plain(this.root);
  }

  pathOf(...names: readonly string[]): string {
    return this.store.join(this.root, LOG_FOLDER, ...names);
  }

  versionPath(version: number, ending = 'json'): string {
    return this.pathOf(`${String(version).padStart(20, '0')}.${ending}`);
  }

  /** Where a URI in the log points. */
  resolve(uri: string, folder = this.root): string {
    if (/^file:\//i.test(uri)) return withoutFileScheme(uri);
    const path = unescapeText(uri);
    return uri.startsWith('/') || schemeOf(uri) ? path : this.store.join(folder, path);
  }

  /** The same for a file that will be read: whoever wrote a log must not lead its reader to another kind of store. */
  locate(uri: string, folder?: string): string {
    const path = this.resolve(uri, folder);
    const [own, other] = [this.root, path].map((each) => schemeOf(each)?.replace('s3a', 's3'));
    if (own !== other) throw this.error('UNSUPPORTED_FEATURE', `has a file in another kind of store: ${path}`);
    return path;
  }

  error(code: string, predicate: string): PartwiseError {
    return new PartwiseError(code, `The Delta table ${this.root} ${predicate}.`);
  }

  /** The error for a table that has no version. */
  async missing(): Promise<PartwiseError> {
    return (await this.store.stat(this.root))
      ? new PartwiseError('DELTA_MISSING_DELTA_TABLE', `${this.root} is not a Delta table: it has no log of commits.`)
      : new PartwiseError('PATH_NOT_FOUND', `Path does not exist: ${this.root}.`);
  }

  async list(): Promise<Listing> {
    const folder = await this.store.stat(this.pathOf(''));
    const files = folder ? await this.store.list(folder, { accept: (name) => LOG_FILE.test(name) }) : [];
    const commits = new Map<number, InputFile>();
    const groups = new Map<string, { version: number; count: number; parts: InputFile[] }>();
    for (const file of files) {
      const [name, digits, isCheckpoint, count] = LOG_FILE.exec(file.trail[0]) as RegExpExecArray;
      const version = Number(digits);
      if (!isCheckpoint) commits.set(version, file);
      else if (file.size > 0) {
        const key = count ? digits + count : name;
        const group = groups.get(key) ?? { version, count: Number(count ?? 1), parts: [] };
        group.parts.push(file);
        groups.set(key, group);
      }
    }
    const checkpoints = [...groups.values()].filter(({ count, parts }) => parts.length === count);
    const latest = Math.max([...commits.keys()].at(-1) ?? -1, checkpoints.at(-1)?.version ?? -1);
    return { commits, checkpoints, latest };
  }

  async listExisting(): Promise<Listing> {
    const listing = await this.list();
    if (listing.latest < 0) throw await this.missing();
    return listing;
  }

  /** A table that was made among other files would hide them from whoever reads the folder. */
  async checkVacant(): Promise<void> {
    const { root, store } = this;
    const entry = await store.stat(root);
    if (!entry) return;
    const others =
      entry.kind === 'folder' ? await store.list(entry, { accept: (name) => !/^[._]/.test(name) }) : [entry];
    if (others.length > 0 && !(await store.stat(this.pathOf(''))))
      throw new PartwiseError(
        'INVALID_OUTPUT_PATH',
        `${root} has files and is not a Delta table. Choose another path.`,
      );
  }

  /** The actions of a file that has one on each line. */
  async readLines(file: InputFile): Promise<Action[]> {
    await this.context.breathe();
    this.context.signal?.throwIfAborted();
    try {
      const lines = (await readAll(this.store, file)).toString().split('\n');
      return lines.flatMap((line, index) => (line.trim() === '' ? [] : parseAction(line, index + 1)));
    } catch (error) {
      throw inFile(error, file.name);
    }
  }
}

function parseAction(line: string, number: number): Action {
  let json: unknown;
  try {
    json = JSON.parse(line);
  } catch {
    // Reported as is JSON of another shape.
  }
  return checkedAction(json, `line ${number}`);
}
