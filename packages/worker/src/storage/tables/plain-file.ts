// Readers go by position and from several threads, so pipes, and compressed files that need it, are copied to plain ones.

import { createWriteStream, existsSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { InputFile } from '#planner/plan/source';
import { compressionOfFile, expandFile } from '../codecs/expand-file.js';
import { inFile, writeFailure } from '../stores/file-errors.js';
import { isRemote } from '../stores/paths.js';
import { storeOf } from '../stores/registry.js';
import type { Entry } from '../stores/store.js';
import type { TableContext } from './table.js';

export const STANDARD_INPUT = '-';

/** The copies that have been made, by what they were made from, so that a session's later queries use them again. */
const copies = new Map<string, { version: string; path: string; done: Promise<InputFile> }>();
let copyCount = 0;

/** What a file is to be read through: a copy of a pipe, and of what is compressed unless `staysCompressed` says otherwise. */
export async function plainFile(
  listed: InputFile & Partial<Entry>,
  context: TableContext,
  staysCompressed: (file: InputFile) => Promise<boolean>,
): Promise<InputFile> {
  const { tempDir, access, signal } = context;
  const { name, path, size, modifiedMs, version } = listed;
  let file: InputFile = { name, path, size, modifiedMs, version };
  if (listed.kind === 'stream') {
    const open = async () =>
      path === STANDARD_INPUT ? process.stdin : (await storeOf(path, access, signal)).read(listed);
    // Nothing tells whether such a reply is still the same, so each job has a copy of its own.
    if (isRemote(path) && version === undefined) file = { ...file, path: crypto.randomUUID() };
    file = await copyOnce(file, version ?? '', tempDir(), open);
  }
  const compression = compressionOfFile(file);
  if (!compression) return file;
  const compressed = { ...file, compression };
  return (await staysCompressed(compressed)) ? compressed : unpack(compressed, context);
}

export async function unpack(file: InputFile, { tempDir }: TableContext): Promise<InputFile> {
  const expand = async function* () {
    try {
      yield* expandFile(file);
    } catch (error) {
      throw inFile(error, file.name);
    }
  };
  const copy = await copyOnce(file, versionOf(file), tempDir(), async () => expand());
  return { ...copy, compression: undefined };
}

export const versionOf = (file: InputFile) => file.version ?? `${file.size} ${file.modifiedMs}`;

async function copyOnce(
  original: InputFile,
  version: string,
  folder: string,
  open: () => Promise<AsyncIterable<Uint8Array>>,
): Promise<InputFile> {
  const key = `${folder}\0${original.path}`;
  const known = copies.get(key);
  if (known?.version === version) {
    const copy = await known.done;
    if (existsSync(copy.path)) return { ...copy, name: original.name };
  } else if (known) rmSync(known.path, { force: true });
  const path = join(folder, `input-${++copyCount}`);
  const copy = async () => {
    const { pipeline } = await import('node:stream/promises');
    try {
      await pipeline(await open(), createWriteStream(path, { mode: 0o600 }));
    } catch (error) {
      copies.delete(key);
      rmSync(path, { force: true });
      throw writeFailure(error, path);
    }
    const { size, mtimeMs } = statSync(path);
    return { name: original.name, path, size, modifiedMs: mtimeMs };
  };
  const done = copy();
  copies.set(key, { version, path, done });
  return done;
}
