import type { BytesColumn } from '../columns/column.js';
import { allocateMemory } from '../memory/wasm-memory.js';
import { instantiateKeys } from '../wasm/key-loops.js';

/** The scratch space that sorting takes for each row, beside a copy of the keys. */
export const SORT_BYTES_PER_ROW = 32;
/** The last key is read in whole vectors. */
const OVERRUN_BYTES = 32;

/** What assembly/keys/sort.ts exports. */
interface SortCode {
  readonly SORT_START: WebAssembly.Global;
  sort(offsets: number, bytes: number, count: number, scratch: number): void;
}

/** A stable sort of normalised keys, in a WebAssembly memory of its own. */
export class RadixSorter {
  private buffer = new ArrayBuffer(0);
  private code = instantiateKeys<SortCode>();

  /** The keys' rows in order, borrowed until the next call. */
  sort({ length, offsets, bytes }: BytesColumn): Int32Array {
    const scratchAt = this.code.SORT_START.value;
    const offsetsAt = scratchAt + SORT_BYTES_PER_ROW * length;
    const bytesAt = offsetsAt + offsets.byteLength;
    this.reserve(bytesAt + bytes.length + OVERRUN_BYTES);
    new Int32Array(this.buffer, offsetsAt, offsets.length).set(offsets);
    new Uint8Array(this.buffer, bytesAt, bytes.length).set(bytes);
    this.code.sort(offsetsAt, bytesAt, length, scratchAt);
    return new Int32Array(this.buffer, scratchAt, length);
  }

  private reserve(size: number): void {
    if (size <= this.buffer.byteLength) return;
    const memory = allocateMemory(size + size / 4);
    this.buffer = memory.buffer;
    this.code = instantiateKeys(memory);
  }
}
