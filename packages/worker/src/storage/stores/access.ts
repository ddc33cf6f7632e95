import { realpathSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, sep } from 'node:path';
import { PartwiseError } from '#planner/errors';
import { isRemote } from './paths.js';

export interface S3Credentials {
  readonly accessKeyId: string;
  readonly secretAccessKey: string;
  readonly sessionToken?: string;
  readonly expiration?: Date;
}

/** What is left out comes from AWS's usual variables and files. */
export interface S3Options {
  /** The URL of a server other than Amazon's, which is then addressed by path. */
  readonly endpoint?: string;
  readonly region?: string;
  /** Keys, a provider of them such as those of AWS's SDK, or `'anonymous'` for a public bucket. */
  readonly credentials?: S3Credentials | (() => Promise<S3Credentials>) | 'anonymous';
}

export interface FileAccess {
  /** The folders and URL prefixes inside which files may be read and written. Without it, any. */
  readonly allowedFolders?: readonly string[];
  /** The same object for all of a session's work, which keeps its credentials by it. */
  readonly s3?: S3Options & { readonly current?: S3Credentials };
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

/** For URLs. Whether a `..` leads anywhere is up to the server, so none is allowed. */
export const isBelow = (url: string, prefix: string) =>
  `${url}/`.startsWith(prefix.replace(/\/?$/, '/')) && !url.split(/[/\\;]/).includes('..');

/** Whether `path` is the folder or lies in it. Either may be a URL. */
export function holdsPath(folder: string, path: string): boolean {
  if (!isRemote(folder) && !isRemote(path)) return isInside(realPath(path), realPath(folder));
  const [prefix, url] = [folder, path].map((each) => each.replace(/^s3a:/i, 's3:'));
  return isBelow(url, prefix);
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
