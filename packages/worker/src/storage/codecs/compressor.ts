import base64 from 'assembly:compress';
import { brotliCompressSync, constants, gzipSync } from 'node:zlib';
import { heapBytes, instantiateOverHeap } from '../../memory/arena.js';
import { asBytes, type BufferOwner, type HeapBuffer } from '../../memory/heap-buffer.js';

export type Compression = 'none' | 'snappy' | 'lz4Raw' | 'lz4Frame' | 'zstd' | 'gzip' | 'brotli';

/** See assembly/compress. */
type CompressLoops = Record<
  'compressSnappy' | 'compressLz4' | 'compressZstd',
  (input: number, size: number, out: number, space: number) => number
>;

const SPACE_BYTES = 2 ** 20;
/** Brotli's default quality, 11, is a hundred times as slow. */
const BROTLI = { params: { [constants.BROTLI_PARAM_QUALITY]: 1 } };
/** The mark, independent blocks of up to 4 MB without checksums, and the checksum of that choice. */
const LZ4_HEADER = Uint8Array.of(0x04, 0x22, 0x4d, 0x18, 0x60, 0x70, 0x73);
const LZ4_BLOCK_BYTES = 4 * 2 ** 20;
const LZ4_STORED_BLOCK = 2 ** 31;

let loops: CompressLoops | undefined;

export class Compressor {
  private readonly input: HeapBuffer;
  private readonly output: HeapBuffer;

  constructor(
    readonly codec: Compression,
    owner: BufferOwner,
  ) {
    this.input = owner.heapBuffer();
    this.output = owner.heapBuffer();
  }

  /** The result is borrowed until the next call. */
  compress(bytes: Uint8Array): Uint8Array {
    switch (this.codec) {
      case 'none':
        return bytes;
      case 'snappy':
        return this.inArena('compressSnappy', bytes);
      case 'lz4Raw':
        return this.inArena('compressLz4', bytes);
      case 'lz4Frame':
        return this.lz4Frame(bytes);
      case 'zstd':
        return this.inArena('compressZstd', bytes);
      case 'gzip':
        return gzipSync(bytes);
      case 'brotli':
        return brotliCompressSync(bytes, BROTLI);
    }
  }

  private inArena(loop: keyof CompressLoops, bytes: Uint8Array): Uint8Array {
    loops ??= instantiateOverHeap<CompressLoops>(Buffer.from(base64, 'base64'));
    const space = this.output.reserve(SPACE_BYTES + bytes.length + (bytes.length >> 2) + 1024).byteOffset;
    const start = space + SPACE_BYTES;
    return heapBytes(start, loops[loop](this.input.addressOf(bytes), bytes.length, start, space) - start);
  }

  private lz4Frame(bytes: Uint8Array): Uint8Array {
    const pieces: Uint8Array[] = [LZ4_HEADER];
    for (let start = 0; start < bytes.length; start += LZ4_BLOCK_BYTES) {
      const plain = bytes.subarray(start, start + LZ4_BLOCK_BYTES);
      const block = this.inArena('compressLz4', plain);
      if (block.length < plain.length) pieces.push(asBytes(Uint32Array.of(block.length)), block.slice());
      else pieces.push(asBytes(Uint32Array.of(LZ4_STORED_BLOCK + plain.length)), plain);
    }
    return Buffer.concat([...pieces, new Uint8Array(4)]);
  }
}
