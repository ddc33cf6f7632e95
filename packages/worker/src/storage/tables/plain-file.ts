// Readers go by position and from several threads, so standard input, pipes and gzip are first copied to a plain file.
import { createWriteStream, existsSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { PartwiseError } from '#planner/errors';
import type { InputFile } from '#planner/plan/source';
import { readChunks, withFile } from '../stores/file-bytes.js';
import { corrupt, inFile, writeFailure } from '../stores/file-errors.js';
import { storeOf } from '../stores/registry.js';
import type { Entry } from '../stores/store.js';
import type { TableContext } from './table.js';

export const STANDARD_INPUT = '-';

/** gzip expands at most about 1,030 times, and only a file made for the purpose comes near that. */
const MAX_GZIP_RATIO = 500;
/** What any gzip file may expand to, whatever its ratio. */
const GZIP_ALLOWANCE_BYTES = 2 ** 30;

/** The copies that have been made, by what they were made from, so that a session's later queries use them again. */
const copies = new Map<string, { version: string; path: string; done: Promise<InputFile> }>();
let copyCount = 0;

export async function plainFile(
  listed: InputFile & Partial<Entry>,
  { tempDir, access, signal }: TableContext,
): Promise<InputFile> {
  const { name, path, size, modifiedMs, version } = listed;
  let file: InputFile = { name, path, size, modifiedMs, version };
  if (listed.kind === 'stream') {
    const open = async () =>
      path === STANDARD_INPUT ? process.stdin : (await storeOf(path, access, signal)).read(listed);
    file = await copyOnce(file, version ?? '', tempDir(), open);
  }
  if (!isGzip(file)) return file;
  const compressed = file;
  return copyOnce(file, file.version ?? `${file.size} ${file.modifiedMs}`, tempDir(), async () => gunzip(compressed));
}

function isGzip(file: InputFile): boolean {
  if (file.size < 3) return false;
  const [first, second, method] = withFile(file, (bytes) => bytes.read(0, 3));
  return first === 0x1f && second === 0x8b && method === 8;
}

async function* gunzip(file: InputFile): AsyncIterable<Uint8Array> {
  const [{ createGunzip }, { pipeline }] = await Promise.all([import('node:zlib'), import('node:stream')]);
  const limit = Math.max(GZIP_ALLOWANCE_BYTES, MAX_GZIP_RATIO * file.size);
  // The pipeline's errors come out of the loop below.
  const chunks = pipeline(readChunks(file), createGunzip({ chunkSize: 2 ** 18 }), () => {});
  let size = 0;
  try {
    for await (const chunk of chunks) {
      size += chunk.length;
      if (size > limit) {
        const reason = `The gzip file expands to more than 1 GB and ${MAX_GZIP_RATIO} times its size. Unpack it first.`;
        throw new PartwiseError('EXCEED_LIMIT_LENGTH', reason);
      }
      yield chunk;
    }
  } catch (error) {
    const isDamaged = error instanceof Error && 'code' in error && String(error.code).startsWith('Z_');
    throw inFile(isDamaged ? corrupt(`gzip reports '${error.message}'`) : error, file.name);
  }
}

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
