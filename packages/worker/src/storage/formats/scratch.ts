import type { FixedArray, FixedValues } from '../../columns/column.js';
import type { HeapBuffer } from '../../memory/arena.js';
import type { TaskScope } from '../../memory/task-scope.js';

/** A larger buffer stays out of the WebAssembly heap, whose pages the system never gets back. */
const MAX_HEAP_BYTES = 16 * 2 ** 20;

/** A buffer that a decoder fills anew for each batch: in the WebAssembly heap when it fits, else an ordinary one. */
export class Scratch {
  private readonly heap: HeapBuffer;
  private spare: Uint8Array | undefined;

  constructor(scope: TaskScope) {
    this.heap = scope.heapBuffer();
  }

  /** Room for `size` bytes of arbitrary content, aligned for any typed array. */
  bytes(size: number): Uint8Array {
    if (size <= MAX_HEAP_BYTES && this.heap.tryReserve(size)) return this.heap.bytes(size);
    if (this.spare === undefined || this.spare.length < size) this.spare = new Uint8Array(size);
    return this.spare.subarray(0, size);
  }

  words(count: number): Int32Array {
    return asWords(this.bytes(4 * count));
  }

  values(array: FixedArray, count: number): FixedValues {
    return viewAs(array, this.bytes(count * array.BYTES_PER_ELEMENT));
  }
}

export const asWords = (bytes: Uint8Array) => new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length / 4);

export const asBytes = (view: ArrayBufferView) => new Uint8Array(view.buffer, view.byteOffset, view.byteLength);

export const viewAs = (array: FixedArray, bytes: Uint8Array) =>
  new array(bytes.buffer, bytes.byteOffset, bytes.length / array.BYTES_PER_ELEMENT);
