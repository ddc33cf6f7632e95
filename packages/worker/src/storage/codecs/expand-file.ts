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
const CHUNK_BYTES = 2 ** 20;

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

/** zlib pauses between two inputs until the event loop turns, so they are made large. A sample needs only the first. */
async function* gathered(chunks: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
  const held: Uint8Array[] = [];
  let wanted = CHUNK_BYTES / 4;
  for await (const chunk of chunks) {
    held.push(chunk);
    wanted -= chunk.length;
    if (wanted > 0) continue;
    yield Buffer.concat(held.splice(0));
    wanted = CHUNK_BYTES;
  }
  if (held.length > 0) yield Buffer.concat(held);
}

/** A thread of Node's makes the next chunk while the receiver works on this one. */
async function* gunzip(file: InputFile): AsyncIterable<Uint8Array> {
  const [{ createGunzip }, { pipeline }] = await Promise.all([import('node:zlib'), import('node:stream')]);
  const chunkSize = Math.min(CHUNK_BYTES, 1024 + 8 * file.size);
  const options = { chunkSize, highWaterMark: 2 * CHUNK_BYTES };
  // The pipeline's errors come out of the loop below.
  const chunks = pipeline(gathered(readChunks(file)), createGunzip(options), () => {});
  try {
    yield* chunks;
  } catch (error) {
    if (!(error instanceof Error && 'code' in error && String(error.code).startsWith('Z_'))) throw error;
    const beforeDamage = chunks.read();
    if (beforeDamage) yield beforeDamage;
    throw corrupt(`gzip reports '${error.message}'`);
  }
}
