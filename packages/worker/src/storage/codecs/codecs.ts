import { internalError, PartwiseError } from '#planner/errors';
import { corrupt } from '../stores/file-errors.js';

export type Codec = 'lz4Frame' | 'zstd';

/** Gives the bytes, which should come to `size`, borrowed until the next call. */
type Decompress = (compressed: Uint8Array, size: number) => Uint8Array;

/** What one Arrow buffer or one Parquet page may expand to. */
export const MAX_DECOMPRESSED_BYTES = 2 ** 30;

const loaded = new Map<Codec, Decompress>();

/** Must come before `decompress`, which is synchronous. */
export async function loadCodec(codec: Codec): Promise<void> {
  if (!loaded.has(codec)) loaded.set(codec, await importCodec(codec));
}

async function importCodec(codec: Codec): Promise<Decompress> {
  if (codec === 'lz4Frame') return (await import('./lz4.js')).expandFrame;
  const decoder = new (await import('zstddec')).ZSTDDecoder();
  await decoder.init();
  return (compressed, size) => decoder.decode(compressed, size);
}

export function checkExpandedSize(size: number): void {
  if (size < 0) throw corrupt('a compressed block has a negative size');
  if (size > MAX_DECOMPRESSED_BYTES) {
    throw new PartwiseError(
      'EXCEED_LIMIT_LENGTH',
      `A compressed block claims to hold ${size} bytes, and the limit is 1 GB. Write the file in smaller batches.`,
    );
  }
}

/** The result is borrowed until the next call. */
export function decompress(codec: Codec, compressed: Uint8Array, size: number): Uint8Array {
  const expand = loaded.get(codec);
  if (!expand) throw internalError(`The codec ${codec} has not been loaded.`);
  checkExpandedSize(size);
  const bytes = size > 0 ? expand(compressed, size) : new Uint8Array(0);
  if (bytes.length !== size) throw corrupt('a compressed block does not expand to its stated size');
  return bytes;
}
