import { internalError, PartwiseError } from '#planner/errors';
import { allocate, free, hasArena, heapBytes, inHeap, type Stretch } from './arena.js';
import { allocateMemory, PAGE_BYTES } from './wasm-memory.js';

/** Whoever gives a buffer back when it is no longer needed: a task's scope, or an operator's reservation. */
export interface BufferOwner {
  heapBuffer(): HeapBuffer;
}

export interface ArrayType<View> {
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): View;
  readonly BYTES_PER_ELEMENT: number;
}

/** The system never gets the arena's pages back, so what can live elsewhere does when it is larger than this. */
const MAX_MOVABLE_BYTES = 32 * 2 ** 20;
/** Nor does it take more of the arena than this, however large the budget. */
const MAX_CEILING = 384 * 2 ** 20;
const MIN_CEILING = 16 * 2 ** 20;
const NOTHING = new Uint8Array(0);

let ceiling = MAX_CEILING;
let bytesInUse = 0;
let maxGrownBytes = Number.POSITIVE_INFINITY;
const TOO_LARGE = new Error('A buffer has outgrown its batch.');

/** What all of this thread's buffers hold, in the arena or outside it. */
export const heapBytesInUse = () => bytesInUse;

/** Keeps what can live elsewhere within the first `bytes` of the arena. */
export function limitArena(bytes: number): void {
  ceiling = Math.max(MIN_CEILING, Math.min(bytes, MAX_CEILING));
}

/** What `work` gives, unless it would `grow` a buffer beyond `bytes`. It must then be safe to start it over. */
export function unlessLargerThan<Result>(bytes: number, work: () => Result): Result | undefined {
  maxGrownBytes = bytes;
  try {
    return work();
  } catch (error) {
    if (error !== TOO_LARGE) throw error;
    return undefined;
  } finally {
    maxGrownBytes = Number.POSITIVE_INFINITY;
  }
}

/**
 * A reusable run of bytes of arbitrary content, counted in the thread's budget and aligned for any typed array. What
 * it returns holds until its next call, unless that is `grow`.
 *
 * `reserve`, `ints`, `doubles` and the addresses are for WebAssembly's arguments: they are in the arena, or fail. `take`,
 * `array` and `grow` use the arena while it has room, and ordinary memory beyond that.
 *
 * A task gets one from `scope.heapBuffer()`. One that a module keeps must hold nothing across an await.
 */
export class HeapBuffer {
  /** In the arena, or else 0. */
  address = 0;
  capacity = 0;
  private all: Uint8Array = NOTHING;
  /** Stretches that `grow` has left, and that earlier views may still read. */
  private outgrown: Stretch[] | undefined;
  private closed = false;

  /** Makes room in the arena for `size` bytes, keeping the first `keep`. When there is none it returns false. */
  tryReserve(size: number, keep = 0): boolean {
    if (size <= this.capacity && this.address !== 0) return true;
    const stretch = allocate(size + size / 8);
    if (stretch) this.move(heapBytes(stretch.address, stretch.capacity), keep);
    return stretch !== undefined;
  }

  /** As `tryReserve`, but returns the address, or fails. */
  addressFor(size: number, keep = 0): number {
    if (this.tryReserve(size, keep)) return this.address;
    throw new PartwiseError('UNABLE_TO_ACQUIRE_MEMORY', `A worker has no room for a buffer of ${size} bytes.`);
  }

  reserve(size: number, keep = 0): Uint8Array {
    this.addressFor(size, keep);
    return this.bytes(size);
  }

  ints(length: number): Int32Array {
    return viewAs(Int32Array, this.reserve(4 * length));
  }

  doubles(length: number): Float64Array {
    return viewAs(Float64Array, this.reserve(8 * length));
  }

  /** Where WebAssembly can read the view: in its place, or in a copy here. */
  addressOf(view: ArrayBufferView): number {
    if (inHeap(view)) return view.byteOffset;
    this.reserve(view.byteLength).set(asBytes(view));
    return this.address;
  }

  /** `size` bytes. When the buffer has to grow, only the first `keep` survive. */
  take(size: number, keep = 0): Uint8Array {
    if (size > this.capacity || this.all === NOTHING) this.move(anywhere(size + size / 8), keep);
    return this.bytes(size);
  }

  /** `size` bytes that WebAssembly can reach: where `take` would leave the arena, in a `memory` of their own. */
  takeForLoops(size: number): { bytes: Uint8Array; memory: WebAssembly.Memory | undefined } {
    this.release();
    const bytes = withinCeiling(size);
    const memory = bytes ? undefined : allocateMemory(size + 2 * PAGE_BYTES);
    this.move(bytes ?? new Uint8Array((memory as WebAssembly.Memory).buffer, PAGE_BYTES, size), 0);
    return { bytes: this.bytes(size), memory };
  }

  array<View>(type: ArrayType<View>, length: number): View {
    return viewAs(type, this.take(length * type.BYTES_PER_ELEMENT));
  }

  /** A longer array that starts with the contents of `values`. Earlier arrays stay readable until `recycle`. */
  grow<View extends ArrayBufferView>(values: View, length: number): View {
    const type = values.constructor as ArrayType<View>;
    const size = length * type.BYTES_PER_ELEMENT;
    if (size > maxGrownBytes) throw TOO_LARGE;
    const grown = anywhere(size);
    grown.set(asBytes(values));
    if (this.address !== 0) {
      this.outgrown ??= [];
      this.outgrown.push({ address: this.address, capacity: this.capacity });
      this.address = 0;
    }
    this.move(grown, 0);
    return viewAs(type, this.bytes(size));
  }

  /** Frees what `grow` has left behind. */
  recycle(): void {
    this.checkOpen();
    if (this.outgrown) for (const stretch of this.outgrown) free(stretch);
    this.outgrown = undefined;
  }

  bytes(size = this.capacity): Uint8Array {
    return this.all.subarray(0, size);
  }

  /** Gives the memory back. The buffer can be used again. */
  release(): void {
    if (this.closed) return;
    this.recycle();
    if (this.all !== NOTHING) this.move(NOTHING, 0);
  }

  /** Gives the memory back for good, so that a holder who outlives the owner fails instead of sharing another's bytes. */
  close(): void {
    this.release();
    this.closed = true;
  }

  checkOpen(): void {
    if (this.closed) throw internalError('A buffer was used after its owner had given it back.');
  }

  private move(target: Uint8Array, keep: number): void {
    this.checkOpen();
    if (keep > 0) target.set(this.all.subarray(0, keep));
    if (this.address !== 0) free(this);
    bytesInUse += target.length - this.capacity;
    this.all = target;
    this.address = inHeap(target) ? target.byteOffset : 0;
    this.capacity = target.length;
  }
}

function withinCeiling(size: number): Uint8Array | undefined {
  const stretch = size <= MAX_MOVABLE_BYTES && hasArena() ? allocate(size, ceiling) : undefined;
  return stretch && heapBytes(stretch.address, stretch.capacity);
}

const anywhere = (size: number) => withinCeiling(size) ?? new Uint8Array(Math.ceil(size));

export const asBytes = (view: ArrayBufferView) => new Uint8Array(view.buffer, view.byteOffset, view.byteLength);

export const viewAs = <View>(type: ArrayType<View>, bytes: Uint8Array) =>
  new type(bytes.buffer, bytes.byteOffset, bytes.length / type.BYTES_PER_ELEMENT);

export const asWords = (bytes: Uint8Array) => viewAs<Int32Array>(Int32Array, bytes);
