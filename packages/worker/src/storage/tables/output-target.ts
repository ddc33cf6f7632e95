import { type Stats, statSync } from 'node:fs';
import { dirname, extname } from 'node:path';
import { PartwiseError } from '#planner/errors';
import type { FileOptions } from '#planner/plan/source';
import type { Format } from '../formats/format.js';
import { FORMATS, formatOf, formatOfFile } from '../formats/registry.js';
import { type FileAccess, isInside, permittedPath, realPath } from '../stores/access.js';
import { localPath } from './list-files.js';

/** What to do when the output exists. */
export type SaveMode = 'error' | 'errorifexists' | 'overwrite' | 'append' | 'ignore';

export interface OutputRequest {
  readonly path: string;
  /** By default, the one that the path's ending names. */
  readonly format?: string;
  readonly mode?: SaveMode;
  readonly partitionBy?: readonly string[];
  readonly options?: FileOptions;
}

export interface OutputTarget {
  /** As the user gave it. */
  readonly name: string;
  /** With links resolved, so that writing through one replaces what it points to. */
  readonly path: string;
  readonly format: Format;
  readonly mode: Exclude<SaveMode, 'errorifexists'>;
  readonly isFolder: boolean;
  readonly existing: Stats | undefined;
  readonly access: FileAccess;
}

const MODES = ['error', 'overwrite', 'append', 'ignore'] as const;

export const alreadyExists = (name: string) =>
  new PartwiseError('PATH_ALREADY_EXISTS', `The path ${name} already exists. Use the mode 'overwrite' to replace it.`);

const invalidOutput = (reason: string) => new PartwiseError('INVALID_OUTPUT_PATH', reason);

export function outputFormat({ format, path }: OutputRequest): Format {
  const found = format ? formatOf(format) : formatOfFile(path);
  if (found) return found;
  const endings = FORMATS.map(({ endings }) => endings[0]).sort();
  throw invalidOutput(`The ending of ${path} names no format. Use one of ${endings.join(', ')}.`);
}

/** Decides between a file and a folder, and checks all that can be known before the job runs. */
export function resolveTarget(request: OutputRequest, access: FileAccess): OutputTarget {
  const name = localPath(request.path);
  const path = permittedPath(name, access);
  const given = String(request.mode ?? 'error').toLowerCase();
  const mode = MODES.find((each) => each === given.replace(/^(errorifexists|default)$/, 'error'));
  if (!mode)
    throw new PartwiseError('INVALID_SAVE_MODE', `The save mode '${request.mode}' is none of ${MODES.join(', ')}.`);
  const format = outputFormat(request);

  const existing = statSync(path, { throwIfNoEntry: false });
  const target = { name, path, format, mode, existing, access, isFolder: wantsFolder(request, name, existing) };
  if (existing) checkExisting(target, existing);
  return target;
}

function wantsFolder({ partitionBy, options }: OutputRequest, name: string, existing: Stats | undefined): boolean {
  const singleFile = options?.singlefile?.toLowerCase();
  if (singleFile !== undefined && singleFile !== 'true' && singleFile !== 'false')
    throw new PartwiseError('INVALID_PARAMETER_VALUE', `The option singleFile is '${singleFile}', not true or false.`);
  if (partitionBy?.length || /[\\/]$/.test(name)) {
    if (singleFile === 'true') throw invalidOutput(`${name} cannot be both a single file and a folder of parts.`);
    return true;
  }
  if (singleFile !== undefined) return singleFile === 'false';
  return existing ? existing.isDirectory() : extname(name) === '';
}

function checkExisting({ name, path, mode, isFolder, access }: OutputTarget, existing: Stats): void {
  if (mode === 'ignore') return;
  if (!existing.isFile() && !existing.isDirectory()) throw invalidOutput(`${name} is neither a file nor a folder.`);
  if (mode === 'error') throw alreadyExists(name);
  if (existing.isDirectory() && !isFolder) throw invalidOutput(`${name} is a folder, and the output is one file.`);
  if (mode === 'append' && existing.isFile() && isFolder)
    throw invalidOutput(`${name} is a file, and the output is a folder of parts.`);
  if (mode === 'overwrite' && existing.isDirectory()) {
    if (isInside(realPath('.'), path)) throw invalidOutput(`${name} holds the working folder, and is not replaced.`);
    // The new folder is made beside the old one.
    permittedPath(dirname(path), access);
  }
}
