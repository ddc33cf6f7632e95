import zlib from 'node:zlib';
import { type Codec, decompress } from '../../../codecs/codecs.js';
import { CODEC } from '../footer.js';
import { check } from './loops.js';

const OWN_CODECS: Readonly<Record<number, Codec>> = {
  [CODEC.snappy]: 'snappy',
  [CODEC.lz4]: 'anyLz4',
  [CODEC.zstd]: 'zstd',
  [CODEC.lz4Raw]: 'lz4Block',
};

/** Fills `target` from `compressed`. */
export function expandPage(codec: number, compressed: Uint8Array, target: Uint8Array): void {
  if (codec in OWN_CODECS) decompress(OWN_CODECS[codec], compressed, target);
  else {
    check(codec === CODEC.gzip || codec === CODEC.brotli, 'column names an unknown codec');
    const bytes = expandWithZlib(codec, compressed, target.length);
    check(bytes?.length === target.length, 'page is damaged, or does not expand to its stated size');
    target.set(bytes);
  }
}

/** In one chunk, which is not copied together from several, and not far beyond `size`. */
function expandWithZlib(codec: number, compressed: Uint8Array, size: number): Uint8Array | undefined {
  try {
    const expand = codec === CODEC.gzip ? zlib.gunzipSync : zlib.brotliDecompressSync;
    return expand(compressed, { maxOutputLength: size + 1, chunkSize: size + zlib.constants.Z_MIN_CHUNK });
  } catch {
    return undefined;
  }
}
