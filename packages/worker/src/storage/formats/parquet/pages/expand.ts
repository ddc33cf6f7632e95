import zlib from 'node:zlib';
import { decompress, loadCodec } from '../../../codecs/codecs.js';
import { expandBlockInHeap } from '../../../codecs/lz4.js';
import { corrupt } from '../../../stores/file-errors.js';
import { CODEC } from '../footer.js';
import type { Chunk } from '../row-groups.js';
import { pageLoops } from './loops.js';
import { declineUnless } from './page-buffer.js';

/** Must come before `expandPage`, which is synchronous. */
export async function loadPageCodecs(chunks: readonly Chunk[]): Promise<void> {
  if (chunks.some(({ codec }) => codec === CODEC.zstd)) await loadCodec('zstd');
}

/** Fills `target` from `compressed`. Both are in the heap. */
export function expandPage(codec: number, compressed: Uint8Array, target: Uint8Array): void {
  if (codec === CODEC.snappy) {
    const [from, to] = [compressed.byteOffset, target.byteOffset];
    declineUnless(pageLoops().expandSnappy(from, from + compressed.length, to, to + target.length));
  } else if (codec === CODEC.lz4Raw) declineUnless(expandBlockInHeap(compressed, target));
  else if (codec === CODEC.zstd) target.set(decompress('zstd', compressed, target.length));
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
