import { constants, rmSync, statSync } from 'node:fs';
import { copyFile, type FileHandle, open, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { PartwiseError } from '#planner/errors';
import type { InputFile } from '#planner/plan/source';
import type { Splice } from '../../formats/writer.js';
import { FILE_CHANGED, fileChanged } from '../../stores/file-errors.js';
import { isRemote } from '../../stores/paths.js';
import type { Entry } from '../../stores/store.js';
import { checkFit } from './check-fit.js';
import { type Commit, giveWay, isExclusive } from './commit.js';
import type { OutputTarget } from './output-target.js';

const COPY_BYTES = 4 * 2 ** 20;
/** Each time that an append must start over, another has succeeded. */
const MAX_APPEND_ATTEMPTS = 100;

/** Publishes the parts as one file. */
export async function commitFile(commit: Commit): Promise<boolean> {
  const { target, context } = commit;
  const [path, ...others] = commit.files.map((file) => file.path);
  // Each part is removed once it is in, so that the disk need not hold the output twice.
  if (others.length > 0) await joinFiles([path, ...others], commit, rmSync);
  context.signal?.throwIfAborted();
  if (isExclusive(target)) return (await target.store.putIfAbsent(target.path, { path })) || giveWay(target);
  if (target.mode === 'append') await appendFile(path, commit);
  else await target.store.put(target.path, { path });
  return true;
}

async function appendFile(added: string, commit: Commit): Promise<void> {
  const { store, name, path, existing } = commit.target;
  const whole = join(commit.sink.staging, 'whole');
  const appendTo = async (old: InputFile) => {
    if (old.size === 0) return store.putIfUnchanged(old, { path: added });
    rmSync(whole, { force: true });
    await (isRemote(path) ? writeFile(whole, store.read(old)) : copyFile(path, whole, constants.COPYFILE_FICLONE));
    await joinFiles([whole, added], commit);
    commit.context.signal?.throwIfAborted();
    return store.putIfUnchanged(old, { path: whole });
  };
  await onLatest(commit.target, await store.stat(path), async (old) => {
    if (old && !existing) await checkFit(commit, old);
    if (!(await (old ? appendTo(old) : store.putIfAbsent(path, { path: added })))) throw fileChanged(name);
  });
}

/** Does work on a file that other appends may replace meanwhile. It then looks corrupt, and the work starts over. */
export async function onLatest<Result>(
  { store, name, path }: OutputTarget,
  first: Entry | undefined,
  work: (old: Entry | undefined) => Promise<Result>,
): Promise<Result> {
  let old = first;
  for (let attempt = 0; attempt < MAX_APPEND_ATTEMPTS; attempt++) {
    try {
      return await work(old && { ...old, name });
    } catch (error) {
      // Any other failure may be that of a put which took effect all the same.
      if (!(error instanceof PartwiseError && error.code.startsWith('FAILED_READ_FILE'))) throw error;
      const latest = await store.stat(path);
      const isReplaced = latest?.kind === 'file' && (latest.size !== old?.size || latest.modifiedMs !== old.modifiedMs);
      if (!isReplaced && error.code !== FILE_CHANGED) throw error;
      old = latest;
    }
  }
  const reason = 'Other writers keep replacing the file, so the rows were not added. Append to a folder instead.';
  throw new PartwiseError('CONCURRENT_WRITE', reason, { place: { file: name } });
}

/** Adds the other files to the first. */
async function joinFiles(paths: readonly string[], { target, writer, context }: Commit, done?: (path: string) => void) {
  const files = paths.map((path) => ({ name: target.name, path, size: statSync(path).size, modifiedMs: 0 }));
  const splice = writer.splice(files);
  const first = await open(paths[0], 'r+');
  await copyRanges(first, files, splice, context.signal, done).finally(() => first.close());
}

async function copyRanges(
  first: FileHandle,
  files: readonly InputFile[],
  { ranges, tail }: Splice,
  signal?: AbortSignal,
  done?: (path: string) => void,
) {
  let size = ranges[0].end;
  const append = async (bytes: Uint8Array) => {
    for (let at = 0; at < bytes.length; )
      at += (await first.write(bytes, at, bytes.length - at, size + at)).bytesWritten;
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
    done?.(files[index].path);
  }
  await append(tail);
}
