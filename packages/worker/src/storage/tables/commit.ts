// Publishes finished files. Whatever takes long happens in the staging folder. The renames that end it are synchronous,
// so that no signal handler and no other job of this process can come between them.
import { chmodSync, constants, existsSync, mkdirSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { copyFile, type FileHandle, open } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import type { InputFile } from '#planner/plan/source';
import type { Splice, Writer } from '../formats/writer.js';
import { permittedPath } from '../stores/access.js';
import { fileChanged } from '../stores/file-errors.js';
import { alreadyExists, type OutputTarget } from './output-target.js';
import type { WrittenFile } from './part-files.js';
import { RETIRED } from './staging.js';

export interface Commit {
  readonly target: OutputTarget;
  readonly staging: string;
  readonly writer: Writer;
  readonly files: readonly (WrittenFile & { readonly partition: number })[];
  readonly signal: AbortSignal | undefined;
}

const SUCCESS_MARK = '_SUCCESS';
const COPY_BYTES = 4 * 2 ** 20;

const statIfThere = (path: string) => statSync(path, { throwIfNoEntry: false });

/** Whether to go on, now that something else may have made the output while the job ran. */
function mayPublish({ target: { path, name, mode }, signal }: Commit): boolean {
  signal?.throwIfAborted();
  if (!existsSync(path)) return true;
  if (mode === 'error') throw alreadyExists(name);
  return mode !== 'ignore';
}

export async function commitFile(commit: Commit): Promise<void> {
  const { target, staging, writer, signal } = commit;
  const paths = commit.files.map(({ path }) => path);
  const old = statIfThere(target.path);
  if (target.mode === 'append' && old?.size) {
    paths.unshift(join(staging, 'old'));
    await copyFile(target.path, paths[0], constants.COPYFILE_FICLONE);
  }
  // Over an old file, the new one must be on the disk before it takes the name: a power cut could lose them both.
  if (paths.length > 1 || old) {
    const file = await open(paths[0], 'r+');
    try {
      const inputs = paths.map((path) => ({ name: target.name, path, size: statSync(path).size, modifiedMs: 0 }));
      if (paths.length > 1) await joinFiles(file, inputs, writer.splice(inputs), signal);
      if (old) await file.datasync();
    } finally {
      await file.close();
    }
  }
  if (!mayPublish(commit)) return;
  const current = statIfThere(target.path);
  if (target.mode === 'append' && (current?.ino !== old?.ino || current?.mtimeMs !== old?.mtimeMs))
    throw fileChanged(target.name);
  if (old) chmodSync(paths[0], old.mode);
  renameSync(paths[0], target.path);
}

/** Adds the other files to the first, removing each once it is in, so that the disk need not hold the output twice. */
async function joinFiles(
  first: FileHandle,
  files: readonly InputFile[],
  { ranges, tail }: Splice,
  signal?: AbortSignal,
) {
  let size = ranges[0].end;
  const append = async (bytes: Uint8Array) => {
    for (let done = 0; done < bytes.length; )
      done += (await first.write(bytes, done, bytes.length - done, size + done)).bytesWritten;
    size += bytes.length;
  };
  const buffer = Buffer.allocUnsafe(COPY_BYTES);
  await first.truncate(size);
  for (let index = 1; index < files.length; index++) {
    const { start, end, lead } = ranges[index];
    if (lead) await append(lead);
    const source = await open(files[index].path);
    try {
      for (let position = start; position < end; ) {
        signal?.throwIfAborted();
        const { bytesRead } = await source.read(buffer, 0, Math.min(buffer.length, end - position), position);
        if (bytesRead === 0) throw fileChanged(files[index].path);
        await append(buffer.subarray(0, bytesRead));
        position += bytesRead;
      }
    } finally {
      await source.close();
    }
    rmSync(files[index].path);
  }
  await append(tail);
}

export function commitFolder(commit: Commit): void {
  if (!mayPublish(commit)) return;
  const { target, staging } = commit;
  const old = statIfThere(target.path);
  if (old && target.mode === 'append') {
    addToFolder(commit);
    return;
  }
  const fresh = join(staging, 'new');
  mkdirSync(fresh);
  for (const { from, to } of moves(commit, fresh)) moveInto(from, to);
  writeFileSync(join(fresh, SUCCESS_MARK), '');
  if (old?.isDirectory()) chmodSync(fresh, old.mode);
  // No system call of Node's swaps two folders, so the old one steps aside first.
  const retired = join(staging, RETIRED, basename(target.path));
  if (old) moveInto(target.path, retired);
  try {
    renameSync(fresh, target.path);
  } catch (error) {
    if (old) renameSync(retired, target.path);
    throw error;
  }
}

/** The folder lacks its mark of success for as long as it has only some of the new files. */
function addToFolder(commit: Commit): void {
  const folder = commit.target.path;
  const mark = join(folder, SUCCESS_MARK);
  const hadMark = existsSync(mark);
  const planned = moves(commit, folder);
  // A `key=value` folder that is already there could be a link to anywhere.
  for (const { to } of planned) permittedPath(to, commit.target.access);
  rmSync(mark, { force: true });
  try {
    for (const { from, to } of planned) moveInto(from, to);
    writeFileSync(mark, '');
  } catch (error) {
    for (const { to } of planned) if (existsSync(to)) rmSync(to);
    if (hadMark) writeFileSync(mark, '');
    throw error;
  }
}

/** Names sort in partition order, and no two jobs give the same one. */
function moves({ files, writer }: Commit, folder: string): { from: string; to: string }[] {
  const job = crypto.randomUUID();
  const digits = Math.max(5, String(files.at(-1)?.partition ?? 0).length);
  const lastOrdinal = files.reduce((most, { ordinal }) => Math.max(most, ordinal), 0);
  const counter = (ordinal: number) =>
    lastOrdinal > 0 ? `-c${String(ordinal).padStart(String(lastOrdinal).length, '0')}` : '';
  return files.map(({ path, folders, partition, ordinal }) => ({
    from: path,
    to: join(
      folder,
      ...folders,
      `part-${String(partition).padStart(digits, '0')}-${job}${counter(ordinal)}${writer.ending}`,
    ),
  }));
}

function moveInto(from: string, to: string): void {
  mkdirSync(dirname(to), { recursive: true });
  renameSync(from, to);
}
