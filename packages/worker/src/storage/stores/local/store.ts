import { createReadStream, readdirSync, rmSync, type Stats, statSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { parse, sep } from 'node:path';
import type { InputFile } from '#planner/plan/source';
import { type FileAccess, isInside, permittedPath } from '../access.js';
import { fileChanged, inFile, systemCode } from '../file-errors.js';
import { isRemote } from '../paths.js';
import type { Entry, ListedEntry, ListOptions, Store } from '../store.js';

const CHUNK_BYTES = 2 ** 18;

const writing = () => import('./put.js');

/** This machine's files. Its calls to the system are synchronous, which for metadata is several times as fast. */
export function localStore(access: FileAccess): Store {
  return {
    join,
    stat: async (path) => lookUp(path, access),
    list: async (folder, options = {}) => list({ ...folder, trail: [] }, options, access, []),
    async *read(file, range) {
      if (range && range.start === range.end) return;
      const part = range && { start: range.start, end: range.end - 1 };
      yield* createReadStream(file.path, { ...part, highWaterMark: CHUNK_BYTES });
      if (statSync(file.path).isFile()) checkUnchanged(file);
    },
    put: async (path, content) => (await writing()).put(permittedPath(path, access), content),
    putIfAbsent: async (path, content) => (await writing()).putIfAbsent(permittedPath(path, access), content),
    putIfUnchanged: async (file, content) =>
      (await writing()).putIf(
        permittedPath(file.path, access),
        content,
        () => lookUp(file.path, access)?.version === file.version,
      ),
    delete: async (path) => rmSync(permittedPath(path, access), { force: true }),
    async deleteFolder(path) {
      permittedPath(path, access);
      await rm(path, { recursive: true, force: true, maxRetries: 3 });
    },
  };
}

/** A remote store makes this check with each read. */
export function checkUnchanged(file: InputFile): void {
  if (isRemote(file.path)) return;
  const { size, mtimeMs } = statSync(file.path);
  if (size !== file.size || mtimeMs !== file.modifiedMs) throw fileChanged(file.name);
}

/** Keeps the folder as it was written, since a `..` after a link is not for text to resolve. */
function join(folder: string, ...names: readonly string[]): string {
  const isClosed = folder.endsWith('/') || folder.endsWith(sep) || folder === parse(folder).root;
  return (folder === '.' ? '' : isClosed ? folder : folder + sep) + names.join(sep);
}

function lookUp(name: string, access: FileAccess): Entry | undefined {
  const path = permittedPath(name, access);
  let stats: Stats;
  try {
    stats = statSync(name);
  } catch (error) {
    // Windows has no file whose name holds a `*` or a `?`, and says so in several ways.
    if (['ENOENT', 'ENOTDIR', 'EINVAL'].includes(systemCode(error) ?? '')) return undefined;
    throw inFile(error, name);
  }
  const { size, mtimeMs, ino } = stats;
  const kind = stats.isFile() ? 'file' : stats.isDirectory() ? 'folder' : 'stream';
  // The real path of a pipe that a shell passes as /dev/fd/N cannot be opened.
  if (kind === 'stream') return { name, path: name, kind, size, modifiedMs: mtimeMs };
  return { name, path, kind, size, modifiedMs: mtimeMs, version: `${ino} ${size} ${mtimeMs}` };
}

/** Leaves out pipes and devices, on which a read would wait for ever, and links back to a folder above. */
function list(folder: ListedEntry, options: ListOptions, access: FileAccess, above: readonly string[]): ListedEntry[] {
  const { deep, accept, prefix = '' } = options;
  let names: string[];
  try {
    names = readdirSync(folder.path);
  } catch (error) {
    throw inFile(error, folder.name);
  }
  const way = [...above, folder.path];
  return names.sort().flatMap((name) => {
    const found = name.startsWith(prefix) && (accept?.(name) ?? true) && lookUp(join(folder.name, name), access);
    if (!found || found.kind === 'stream') return [];
    const entry = { ...found, trail: [...folder.trail, name] };
    if (entry.kind === 'file') return [entry];
    if (way.some((path) => isInside(path, entry.path))) return [];
    return deep ? list(entry, { deep, accept }, access, way) : [entry];
  });
}
