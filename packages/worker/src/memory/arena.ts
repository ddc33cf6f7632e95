import { PartwiseError } from '#planner/errors';

/**
 * Each thread has one WebAssembly memory, which all its modules import as `env.memory`. Readers fill it straight from
 * files and kernels work on it in place. It never grows, since growth would detach every view; the system backs only
 * the pages that are touched.
 */
const HEAP_BYTES = 256 * 2 ** 20;
/** The first page is left for modules' static data. */
const PAGE_BYTES = 2 ** 16;
/** Vector loops may read and write this far past the bytes that were asked for. */
const OVERRUN_BYTES = 256;

let memory: WebAssembly.Memory | undefined;
/** In order of address, and never adjacent. */
const free = [{ start: PAGE_BYTES, end: HEAP_BYTES - PAGE_BYTES }];

export function heapMemory(): WebAssembly.Memory {
  memory ??= new WebAssembly.Memory({ initial: HEAP_BYTES / PAGE_BYTES, maximum: HEAP_BYTES / PAGE_BYTES });
  return memory;
}

export const heapBytes = (address: number, size: number) => new Uint8Array(heapMemory().buffer, address, size);

/** The exports of a module that imports nothing but the heap. */
export const instantiateOverHeap = <Exports>(binary: Uint8Array<ArrayBuffer>) =>
  new WebAssembly.Instance(new WebAssembly.Module(binary), { env: { memory: heapMemory() } }).exports as Exports;

let bytesInUse = 0;

export const heapBytesInUse = () => bytesInUse;

/** Whether WebAssembly can read the view in place, at its `byteOffset`. */
export const inHeap = (view: ArrayBufferView) => view.buffer === memory?.buffer;

/** A reusable stretch of the heap, aligned to 64 bytes. Its owner must `release` it: `task.heapBuffer()` sees to that. */
export class HeapBuffer {
  address = 0;
  capacity = 0;

  /** Makes room for `size` bytes, keeping the first `keep`. When the heap has no room it returns false. */
  tryReserve(size: number, keep = 0): boolean {
    if (size <= this.capacity && this.address !== 0) return true;
    const capacity = Math.ceil((size + size / 8) / 64) * 64;
    const previous = this.address;
    const gap = free.find(({ start, end }) => end - start > capacity + OVERRUN_BYTES);
    if (!gap) return false;
    const address = gap.start;
    gap.start += capacity + OVERRUN_BYTES;
    new Uint8Array(heapMemory().buffer).copyWithin(address, previous, previous + keep);
    this.release();
    this.address = address;
    this.capacity = capacity;
    bytesInUse += capacity;
    return true;
  }

  /** As `tryReserve`, but returns the bytes, or fails. */
  reserve(size: number, keep = 0): Uint8Array {
    if (this.tryReserve(size, keep)) return this.bytes(size);
    throw new PartwiseError('UNABLE_TO_ACQUIRE_MEMORY', `A worker has no room for a buffer of ${size} bytes.`);
  }

  bytes(size = this.capacity): Uint8Array {
    return heapBytes(this.address, size);
  }

  release(): void {
    if (this.address === 0) return;
    const gap = { start: this.address, end: this.address + this.capacity + OVERRUN_BYTES };
    let at = free.findIndex(({ start }) => start >= gap.end);
    if (free[at].start === gap.end) gap.end = free.splice(at, 1)[0].end;
    if (at > 0 && free[at - 1].end === gap.start) gap.start = free.splice(--at, 1)[0].start;
    free.splice(at, 0, gap);
    bytesInUse -= this.capacity;
    this.address = 0;
    this.capacity = 0;
  }
}
