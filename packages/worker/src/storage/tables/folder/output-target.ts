import { dirname, extname } from 'node:path';
import { PartwiseError } from '#planner/errors';
import type { Format } from '../../formats/format.js';
import { FORMATS, formatOf, formatOfFile } from '../../formats/registry.js';
import { isInside, permittedPath, realPath } from '../../stores/access.js';
import { isRemote, withoutFileScheme } from '../../stores/paths.js';
import { storeOf } from '../../stores/registry.js';
import type { Entry, Store } from '../../stores/store.js';
import { parseFolderName } from '../folder-names.js';
import type { OutputRequest, TableContext } from '../table.js';
import { switchOf } from '../tolerance.js';
import { segmentsOf } from './globs.js';

export interface OutputTarget {
  /** As the user gave it. */
  readonly name: string;
  /** With links resolved, so that writing through one replaces what it points to. */
  readonly path: string;
  readonly store: Store;
  readonly format: Format;
  /** `dynamic` overwrites only the partitions that get rows. */
  readonly mode: (typeof MODES)[number] | 'dynamic';
  readonly isFolder: boolean;
  readonly existing: Entry | undefined;
  readonly clears: ReadonlySet<string>;
  readonly fits: boolean;
}

type TargetContext = Pick<TableContext, 'access' | 'config' | 'signal'>;

const MODES = ['error', 'overwrite', 'append', 'ignore'] as const;

/** The parts of Partwise's, Spark's and Hadoop's jobs, their marks and checksums, and what a file manager adds. */
const JOB_FILE =
  /^\.?(part-(\d{5,}-[\da-f]{8}-[\da-f-]{27}.*|([mr]-)?\d{5}(\.crc)?)|_SUCCESS(\.crc)?|_(committed|started)_\d+|DS_Store)$/;

export const alreadyExists = (name: string) =>
  new PartwiseError('PATH_ALREADY_EXISTS', `The path ${name} already exists. Use the mode 'overwrite' to replace it.`);

const invalidOutput = (reason: string) => new PartwiseError('INVALID_OUTPUT_PATH', reason);

export function outputFormat({ format, path }: OutputRequest): Format {
  const found = format ? formatOf(format) : formatOfFile(path);
  if (found) return found;
  const endings = FORMATS.flatMap(({ endings }) => endings.slice(0, 1)).sort();
  throw invalidOutput(`The ending of ${path} names no format. Use one of ${endings.join(', ')}.`);
}

/** Decides between a file and a folder, and checks all that can be known before the job runs. */
export async function resolveTarget(request: OutputRequest, context: TargetContext): Promise<OutputTarget> {
  const name = withoutFileScheme(request.path);
  const store = await storeOf(name, context.access, context.signal);
  if (store.readsOnlyFiles) throw invalidOutput(`${name} can be read, but not written.`);
  const path = isRemote(name) ? name : permittedPath(name, context.access);
  const [mode, format] = [modeOf(request, context), outputFormat(request)];
  const found = await store.stat(path);
  const existing = found && { ...found, name };
  const isFolder = wantsFolder(request, name, format, existing);
  const { clears, fits = false } = request;
  const target = { name, path, store, format, mode, existing, isFolder, clears: new Set(clears), fits };
  if (existing && mode !== 'ignore') checkExisting(target, existing, context);
  if (existing?.kind === 'folder' && request.sparesOtherFiles) await refuseOtherFiles(existing, store);
  return target;
}

export function modeOf(
  { mode: given = 'error', partitionBy, options }: OutputRequest,
  { config }: TargetContext,
): OutputTarget['mode'] {
  const mode = MODES.find(
    (each) =>
      each ===
      String(given)
        .toLowerCase()
        .replace(/^(errorifexists|default)$/, 'error'),
  );
  if (!mode) throw new PartwiseError('INVALID_SAVE_MODE', `The save mode '${given}' is none of ${MODES.join(', ')}.`);
  const extent = options?.partitionoverwritemode ?? config['spark.sql.sources.partitionOverwriteMode'] ?? 'static';
  // To take a mistyped word for `static` would delete the partitions that the user meant to keep.
  if (!/^\s*(static|dynamic)\s*$/i.test(extent))
    throw new PartwiseError('INVALID_PARAMETER_VALUE', `partitionOverwriteMode is '${extent}', not static or dynamic.`);
  return mode === 'overwrite' && partitionBy?.length && /dynamic/i.test(extent) ? 'dynamic' : mode;
}

function wantsFolder({ partitionBy, options }: OutputRequest, name: string, format: Format, existing?: Entry): boolean {
  const singleFile = switchOf('singleFile', options?.singlefile);
  if (partitionBy?.length || /[\\/]$/.test(name)) {
    if (singleFile) throw invalidOutput(`${name} cannot be both a single file and a folder of parts.`);
    return true;
  }
  if (singleFile !== undefined) return !singleFile;
  if (existing) return existing.kind === 'folder';
  const last = segmentsOf(name).at(-1) ?? '';
  return extname(last) === '' || (parseFolderName(last) !== undefined && formatOfFile(last) !== format);
}

function checkExisting({ name, path, mode, isFolder }: OutputTarget, { kind }: Entry, { access }: TargetContext): void {
  if (kind === 'stream') throw invalidOutput(`${name} is neither a file nor a folder.`);
  if (mode === 'error') throw alreadyExists(name);
  if (kind === 'folder' && !isFolder) throw invalidOutput(`${name} is a folder, and the output is one file.`);
  if (mode !== 'overwrite' && kind === 'file' && isFolder)
    throw invalidOutput(`${name} is a file, and the output is a folder of parts.`);
  if (mode !== 'overwrite' || kind !== 'folder') return;
  if (isRemote(path)) {
    if (segmentsOf(path).length <= 2) throw invalidOutput(`${name} is a whole bucket, and is not replaced.`);
    return;
  }
  if (isInside(realPath('.'), path)) throw invalidOutput(`${name} holds the working folder, and is not replaced.`);
  // The new folder is made beside the old one.
  permittedPath(dirname(path), access);
}

async function refuseOtherFiles(folder: Entry, store: Store): Promise<void> {
  const isUnfinished = (name: string) => name === '_temporary' || name.startsWith('.partwise-');
  const files = await store.list(folder, { deep: true, accept: (name) => !isUnfinished(name) });
  const other = files.find(
    ({ trail }) => !trail.every((name, i) => (i < trail.length - 1 ? parseFolderName(name) : JOB_FILE.test(name))),
  );
  if (!other) return;
  const reason = `${folder.name} holds ${other.trail.join('/')}, which is not a job's output. To delete all that is in it, give --save-mode overwrite.`;
  throw new PartwiseError('PATH_ALREADY_EXISTS', reason);
}
