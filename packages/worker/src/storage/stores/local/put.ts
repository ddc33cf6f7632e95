// A file is written in full under another name, and then given its own.
import { chmodSync, existsSync, linkSync, mkdirSync, renameSync, rmdirSync, rmSync, statSync } from 'node:fs';
import { copyFile, open, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { systemCode } from '../file-errors.js';
import type { Content } from '../store.js';

/** A lock is held for two calls to the system, so one as old as this is a dead process's. */
const STALE_LOCK_MS = 10_000;
const LOCK_RETRY_MS = 5;
/** On Windows a virus scanner or an indexer opens each new file for a moment, and an open file cannot be replaced. */
const BUSY_RETRIES_MS = process.platform === 'win32' ? [10, 20, 50, 100, 200, 400] : [];

export const put = (path: string, content: Content) => staged(path, content, async (from) => replace(from, path));

export const putIfAbsent = (path: string, content: Content) =>
  staged(path, content, async (from) => {
    try {
      linkSync(from, path);
      return true;
    } catch (error) {
      // Any other failure may be that of a file system without hard links.
      return systemCode(error) !== 'EEXIST' && replaceIf(from, path, () => !existsSync(path));
    }
  });

export const putIf = (path: string, content: Content, holds: () => boolean) =>
  staged(path, content, (from) => replaceIf(from, path, holds));

/** `renameSync`, but patient with a file that Windows holds open. */
export function rename(from: string, to: string): void {
  for (let attempt = 0; ; attempt++) {
    try {
      renameSync(from, to);
      return;
    } catch (error) {
      const isBusy = ['EPERM', 'EACCES', 'EBUSY'].includes(systemCode(error) ?? '');
      if (!isBusy || attempt === BUSY_RETRIES_MS.length) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, BUSY_RETRIES_MS[attempt]);
    }
  }
}

function replace(from: string, to: string): void {
  const old = statSync(to, { throwIfNoEntry: false });
  if (old) chmodSync(from, old.mode);
  rename(from, to);
}

/** No call to the system compares and renames at once, so writers take turns by a folder that only one can make. */
async function replaceIf(from: string, to: string, holds: () => boolean): Promise<boolean> {
  const lock = join(dirname(to), `.${basename(to).slice(0, 64)}.lock`);
  while (!tryToMake(lock)) {
    const since = statSync(lock, { throwIfNoEntry: false })?.mtimeMs ?? Date.now();
    if (Math.abs(Date.now() - since) > STALE_LOCK_MS) rmSync(lock, { recursive: true, force: true });
    else await setTimeout(LOCK_RETRY_MS);
  }
  try {
    if (!holds()) return false;
    replace(from, to);
    return true;
  } finally {
    rmdirSync(lock);
  }
}

function tryToMake(folder: string): boolean {
  try {
    mkdirSync(folder);
    return true;
  } catch (error) {
    if (systemCode(error) === 'EEXIST') return false;
    throw error;
  }
}

/** Hands `publish` the content as a file on the file system of `path`. */
async function staged<Result>(path: string, content: Content, publish: (from: string) => Promise<Result>) {
  const folder = dirname(path);
  mkdirSync(folder, { recursive: true });
  if ('path' in content && statSync(content.path).dev === statSync(folder).dev) {
    // A power cut must not lose the old file and the new one both.
    if (content.durable || existsSync(path)) await flush(content.path);
    return publish(content.path);
  }
  const copy = join(folder, `.${crypto.randomUUID()}.tmp`);
  try {
    await ('path' in content ? copyFile(content.path, copy) : writeFile(copy, content));
    await flush(copy);
    return await publish(copy);
  } finally {
    rmSync(copy, { force: true });
  }
}

async function flush(path: string): Promise<void> {
  const file = await open(path, 'r+');
  await file.datasync().finally(() => file.close());
}
