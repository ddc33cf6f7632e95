import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { PartwiseError } from '#planner/errors';

/** That of a URL which is not of this machine, in lower case. The letter of a Windows drive is none. */
export const schemeOf = (path: string) => /^(?!file:)([a-z][a-z\d+.-]+):\/\//i.exec(path)?.[1].toLowerCase();

export const isRemote = (path: string) => schemeOf(path) !== undefined;

/** What the user gave, with a `file:` URL made a path. */
export function withoutFileScheme(given: string): string {
  if (!/^file:\//i.test(given)) return given;
  try {
    // In a glob these are not the start of a query or a fragment.
    return fileURLToPath(given.replace(/[?#]/g, encodeURIComponent));
  } catch (cause) {
    throw new PartwiseError('INVALID_PARAMETER_VALUE', `${given} is not the URL of a local file.`, { cause });
  }
}

/** A path that means the same from any working folder. */
export const absolutePath = (given: string) => (isRemote(given) ? given : resolve(withoutFileScheme(given)));
