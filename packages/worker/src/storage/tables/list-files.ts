import { readdirSync, type Stats, statSync } from 'node:fs';
import { basename, parse, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { PartwiseError, unsupported } from '#planner/errors';
import type { FileReference, InputFile } from '#planner/plan/source';
import { accessDenied, type FileAccess, isInside, permittedPath, realPath } from '../stores/access.js';
import { inFile, systemCode } from '../stores/file-errors.js';

export interface ListedFile extends InputFile {
  /** The folders between what the user named and the file, among which are the `key=value` ones. */
  readonly folders: readonly string[];
  /** Standard input or a pipe, which can be read only once and not by position. */
  readonly isStream: boolean;
}

export const STANDARD_INPUT = '-';

interface Entry {
  readonly name: string;
  readonly path: string;
  readonly stats: Stats;
  /** The names that lead to it from what the user named, its own last. */
  readonly trail: readonly string[];
  /** The folder that it was found in. */
  readonly parent?: Entry;
}

const SEPARATORS = sep === '/' ? '/' : /[\\/]/;
const isPattern = (text: string) => /[*?[{]/.test(text);

/** Spark's rule for what is not data: `_SUCCESS`, `.part.crc` and our own unfinished output, but not `_id=1`. */
const isHidden = (name: string) => name.startsWith('.') || (name.startsWith('_') && !name.includes('='));

/** A local path from what the user gave, which may be a `file:` URL. */
export function localPath(given: string): string {
  const scheme = /^([a-z][a-z\d+.-]+):\/\//i.exec(given)?.[1];
  if (scheme === undefined) return given;
  if (scheme.toLowerCase() !== 'file') throw unsupported(`${scheme}:// paths, only local files`);
  try {
    return fileURLToPath(given);
  } catch (cause) {
    throw new PartwiseError('INVALID_PARAMETER_VALUE', `${given} is not the URL of a local file.`, { cause });
  }
}

/** The files that a reference names, in its order, and by name within a folder or a glob. */
export async function listFiles({ paths, options }: FileReference, access: FileAccess): Promise<ListedFile[]> {
  const base = options.basepath === undefined ? undefined : realPath(localPath(options.basepath));
  if (options.modifiedbefore ?? options.modifiedafter)
    throw unsupported('the options modifiedBefore and modifiedAfter');
  const isWanted = options.pathglobfilter ? await nameMatcher(options.pathglobfilter) : () => true;
  const listed: ListedFile[] = [];
  for (const given of paths) {
    if (given === STANDARD_INPUT || given === '/dev/stdin') {
      if (access.allowedFolders) throw accessDenied('standard input');
      listed.push({
        name: 'standard input',
        path: STANDARD_INPUT,
        size: 0,
        modifiedMs: 0,
        folders: [],
        isStream: true,
      });
      continue;
    }
    const name = localPath(given);
    // A name such as `data[1].csv` is a pattern only if nothing has that very name.
    const entry = lookUp(name, access);
    const entries = entry ? [entry] : isPattern(name) ? await expandGlob(name, access) : [];
    if (entries.length === 0) throw new PartwiseError('PATH_NOT_FOUND', `Path does not exist: ${given}.`);
    for (const { name, path, stats, trail } of entries.flatMap((each) => filesOf(each, access))) {
      if (!isWanted(basename(name))) continue;
      const folders = (base && isInside(path, base) ? relative(base, path).split(sep) : trail).slice(0, -1);
      const isStream = !stats.isFile();
      // The real path of a pipe that a shell passes as /dev/fd/N cannot be opened.
      listed.push({
        name,
        path: isStream ? name : path,
        size: stats.size,
        modifiedMs: stats.mtimeMs,
        folders,
        isStream,
      });
    }
  }
  return listed;
}

function lookUp(name: string, access: FileAccess, parent?: Entry, trail: readonly string[] = []): Entry | undefined {
  const path = permittedPath(name, access);
  try {
    return { name, path, stats: statSync(name), trail, parent };
  } catch (error) {
    if (systemCode(error) === 'ENOENT' || systemCode(error) === 'ENOTDIR') return undefined;
    throw inFile(error, name);
  }
}

function child(folder: Entry, name: string, access: FileAccess): Entry[] {
  const prefix = folder.name === '.' ? '' : /[\\/]$/.test(folder.name) ? folder.name : folder.name + sep;
  const entry = lookUp(prefix + name, access, folder, [...folder.trail, name]);
  return entry ? [entry] : [];
}

/** Leaves out pipes and devices, on which a read would wait for ever, and links back to a folder above. */
function children(folder: Entry, access: FileAccess, accept: (name: string) => boolean): Entry[] {
  if (!folder.stats.isDirectory()) return [];
  let names: string[];
  try {
    names = readdirSync(folder.path);
  } catch (error) {
    throw inFile(error, folder.name);
  }
  return names
    .filter(accept)
    .sort()
    .flatMap((name) => child(folder, name, access))
    .filter(({ stats, path }) => stats.isFile() || (stats.isDirectory() && !leadsThrough(folder, path)));
}

const leadsThrough = (entry: Entry | undefined, path: string): boolean =>
  entry !== undefined && (entry.path === path || leadsThrough(entry.parent, path));

const descendants = (entry: Entry, access: FileAccess): Entry[] => [
  entry,
  ...children(entry, access, (name) => !isHidden(name)).flatMap((each) => descendants(each, access)),
];

const filesOf = (entry: Entry, access: FileAccess) =>
  descendants(entry, access).filter(({ stats }) => !stats.isDirectory());

async function nameMatcher(pattern: string): Promise<(name: string) => boolean> {
  const { default: picomatch } = await import('picomatch');
  return picomatch(pattern.replace(/[()|]/g, '\\$&'), { dot: true, nonegate: true, posix: true });
}

/** Goes folder by folder, so that none is listed before it has passed the session's confinement. */
async function expandGlob(glob: string, access: FileAccess): Promise<Entry[]> {
  const { root } = parse(glob);
  const segments = glob.slice(root.length).split(SEPARATORS).filter(Boolean);
  const firstPattern = segments.findIndex(isPattern);
  const start = lookUp(root + segments.slice(0, firstPattern).join(sep) || '.', access);
  let entries = start ? [start] : [];
  for (const segment of segments.slice(firstPattern)) {
    const matches = await nameMatcher(segment);
    const accept = (name: string) => matches(name) && (isHidden(segment) || !isHidden(name));
    entries = entries.flatMap((entry) => {
      if (segment === '**') return descendants(entry, access).filter(({ stats }) => stats.isDirectory());
      return isPattern(segment) ? children(entry, access, accept) : child(entry, segment, access);
    });
  }
  // `**` matches a folder and what is inside it, and each file counts once.
  const files = entries.flatMap((entry) => filesOf(entry, access));
  return [...new Map(files.map((file) => [file.name, file])).values()];
}
