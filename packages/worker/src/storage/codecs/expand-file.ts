// Files that are compressed whole, with gzip or Zstandard.
import { PartwiseError } from '#planner/errors';
import type { InputFile } from '#planner/plan/source';
import { asBuffer } from '../../columns/utf8.js';
import { readChunks, withFile } from '../stores/file-bytes.js';
import { corrupt } from '../stores/file-errors.js';

/** gzip expands at most about 1,030 times, and only a file made for the purpose comes near that. */
const MAX_RATIO = 500;
/** What any file may expand to, whatever its ratio. */
const ALLOWANCE_BYTES = 2 ** 30;
const MAX_CHUNK_BYTES = 2 ** 21;

/** By the file's first bytes. A Zstandard file may start with a frame that is to be skipped. */
export function compressionOfFile(file: InputFile): InputFile['compression'] {
  const start = withFile(file, (bytes) => asBuffer(bytes.read(0, Math.min(4, bytes.size)))).toString('hex');
  return start.startsWith('1f8b08') ? 'gzip' : /^(28b52ffd|5.2a4d18)/.test(start) ? 'zstd' : undefined;
}

/** The file's content in order. Each chunk is the receiver's. */
export async function* expandFile(file: InputFile): AsyncGenerator<Uint8Array> {
  const limit = Math.max(ALLOWANCE_BYTES, MAX_RATIO * file.size);
  let size = 0;
  for await (const chunk of file.compression === 'gzip' ? gunzip(file) : unzstd(file)) {
    size += chunk.length;
    if (size > limit) {
      const reason = `The ${file.compression} file expands to more than 1 GB and ${MAX_RATIO} times its size. Unpack it first.`;
      throw new PartwiseError('EXCEED_LIMIT_LENGTH', reason);
    }
    yield chunk;
  }
}

async function* unzstd(file: InputFile): AsyncIterable<Uint8Array> {
  const { expandZstdStream } = await import('./zstd.js');
  for await (const chunk of expandZstdStream(readChunks(file))) yield Buffer.from(chunk);
}

/** A thread of Node's makes the next chunk while the receiver works on this one. */
async function* gunzip(file: InputFile): AsyncIterable<Uint8Array> {
  const [{ createGunzip }, { pipeline }] = await Promise.all([import('node:zlib'), import('node:stream')]);
  const chunkSize = Math.min(MAX_CHUNK_BYTES, 1024 + 8 * file.size);
  const options = { chunkSize, highWaterMark: MAX_CHUNK_BYTES };
  // The pipeline's errors come out of the loop below.
  const chunks = pipeline(readChunks(file), createGunzip(options), () => {});
  try {
    yield* chunks;
  } catch (error) {
    if (!(error instanceof Error && 'code' in error && String(error.code).startsWith('Z_'))) throw error;
    const beforeDamage = chunks.read();
    if (beforeDamage) yield beforeDamage;
    throw corrupt(`gzip reports '${error.message}'`);
  }
}
