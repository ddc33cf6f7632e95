import type { BytesColumn } from '../columns/column.js';
import { asBytes, asWords, type BufferOwner, type HeapBuffer } from '../memory/heap-buffer.js';
import { instantiateKeys } from '../wasm/key-loops.js';

/** The scratch space that sorting takes for each row, beside a copy of the keys. */
export const SORT_BYTES_PER_ROW = 32;

/** What assembly/keys/sort.ts exports. */
interface SortCode {
  readonly COUNTS_BYTES: WebAssembly.Global;
  sort(offsets: number, bytes: number, count: number, scratch: number, counts: number): void;
}

/** A stable sort of normalised keys. */
export class RadixSorter {
  private readonly buffer: HeapBuffer;
  private code = instantiateKeys<SortCode>();

  constructor(owner: BufferOwner) {
    this.buffer = owner.heapBuffer();
  }

  /** The keys' rows in order, borrowed until the next call. */
  sort({ length, offsets, bytes }: BytesColumn): Int32Array {
    const scratchAt = this.code.COUNTS_BYTES.value;
    const offsetsAt = scratchAt + SORT_BYTES_PER_ROW * length;
    const bytesAt = offsetsAt + offsets.byteLength;
    const room = this.reserve(bytesAt + bytes.length);
    room.set(asBytes(offsets), offsetsAt);
    room.set(bytes, bytesAt);
    const base = room.byteOffset;
    this.code.sort(base + offsetsAt, base + bytesAt, length, base + scratchAt, base);
    return asWords(room.subarray(scratchAt, scratchAt + 4 * length));
  }

  private reserve(size: number): Uint8Array {
    const { buffer } = this;
    if (size > buffer.capacity) this.code = instantiateKeys(buffer.takeForLoops(size + Math.floor(size / 4)).memory);
    return buffer.bytes(size);
  }
}
