import { realpathSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, sep } from 'node:path';
import { PartwiseError } from '#planner/errors';
import { isRemote } from './paths.js';

export interface FileAccess {
  /** The folders and URL prefixes inside which files may be read and written. Without it, any. */
  readonly allowedFolders?: readonly string[];
}

/** The absolute path with links and `..` resolved, as far as it exists. */
export function realPath(path: string): string {
  try {
    return realpathSync.native(path);
  } catch (error) {
    if (dirname(path) === path) throw error;
    const joined = join(realPath(dirname(path)), basename(path));
    // After `missing/..` the path exists again, and may go on through a link.
    try {
      return realpathSync.native(joined);
    } catch {
      return joined;
    }
  }
}

export function isInside(path: string, folder: string): boolean {
  const way = relative(folder, path);
  return way !== '..' && !way.startsWith(`..${sep}`) && !isAbsolute(way);
}

export const accessDenied = (name: string) =>
  new PartwiseError('INSUFFICIENT_PERMISSIONS', `This session may not use ${name}: it is outside its allowed folders.`);

/**
 * The real path, if the session may use it. Callers go on with that path and not the given one. The answer is the same
 * whether or not the file exists, so a query learns nothing about what is outside.
 */
export function permittedPath(path: string, { allowedFolders }: FileAccess): string {
  if (path === '' || path.includes('\0'))
    throw new PartwiseError('INVALID_PARAMETER_VALUE', `${JSON.stringify(path)} is not a path.`);
  const real = realPath(path);
  if (allowedFolders && !allowedFolders.some((folder) => !isRemote(folder) && isInside(real, realPath(folder))))
    throw accessDenied(path);
  return real;
}
