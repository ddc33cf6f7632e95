import zlib from 'node:zlib';
import { type Codec, decompress } from '../../../codecs/codecs.js';
import { corrupt } from '../../../stores/file-errors.js';
import { CODEC } from '../footer.js';
import { declineUnless } from './page-buffer.js';

const OWN_CODECS: Readonly<Record<number, Codec>> = {
  [CODEC.snappy]: 'snappy',
  [CODEC.lz4]: 'anyLz4',
  [CODEC.zstd]: 'zstd',
  [CODEC.lz4Raw]: 'lz4Block',
};

/** Fills `target` from `compressed`. Both are in the heap. */
export function expandPage(codec: number, compressed: Uint8Array, target: Uint8Array): void {
  if (codec in OWN_CODECS) decompress(OWN_CODECS[codec], compressed, target);
  else {
    declineUnless(codec === CODEC.gzip || codec === CODEC.brotli);
    const bytes = expandWithZlib(codec, compressed, target.length);
    declineUnless(bytes.length === target.length);
    target.set(bytes);
  }
}

/** Gzip or Brotli, which may not go far beyond `size`. */
export function expandWithZlib(codec: number, compressed: Uint8Array, size: number): Uint8Array {
  try {
    const expand = codec === CODEC.gzip ? zlib.gunzipSync : zlib.brotliDecompressSync;
    return expand(compressed, { maxOutputLength: size + 1 });
  } catch {
    throw corrupt('a Parquet page does not expand to its stated size');
  }
}
