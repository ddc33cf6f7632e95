import { allocateMemory, PAGE_BYTES } from './wasm-memory.js';

/**
 * Each thread has one WebAssembly memory, which all its modules import as `env.memory`. Readers fill it straight from
 * files and kernels work on it in place. It never grows, since growth would detach every view; the system backs only
 * the pages that are touched. Windows counts the others against its commit limit all the same. One of 2 GB would
 * make V8 stop for a full collection.
 */
const ARENA_BYTES = process.platform === 'win32' ? 2 ** 29 : 2 ** 31 - 2 ** 27;
/** Vector loops may read and write this far past the bytes that were asked for. */
const OVERRUN_BYTES = 256;
const ALIGNMENT = 64;

export interface Stretch {
  readonly address: number;
  readonly capacity: number;
}

let memory: WebAssembly.Memory | undefined;
/** V8 collects all garbage several times before it refuses, so it is asked only once. */
let refusal: unknown;
/** The memory's buffer, whose getter is a call into the runtime. */
let buffer: ArrayBuffer | undefined;
/** In order of address, and never adjacent. The first page is left for modules' static data. */
const gaps = [{ start: PAGE_BYTES, end: ARENA_BYTES - PAGE_BYTES }];

export function heapMemory(): WebAssembly.Memory {
  if (!memory && !hasArena()) throw refusal;
  return memory as WebAssembly.Memory;
}

/** False where the system grants no WebAssembly memory. */
export function hasArena(): boolean {
  try {
    if (!refusal) memory ??= allocateMemory(ARENA_BYTES);
  } catch (error) {
    refusal = error;
  }
  return memory !== undefined;
}

export function heapBytes(address: number, size: number): Uint8Array<ArrayBuffer> {
  buffer ??= heapMemory().buffer;
  return new Uint8Array(buffer, address, size);
}

/** The exports of a module that imports nothing but the heap. */
export const instantiateOverHeap = <Exports>(binary: Uint8Array<ArrayBuffer>) =>
  new WebAssembly.Instance(new WebAssembly.Module(binary), { env: { memory: heapMemory() } }).exports as Exports;

/** Whether WebAssembly can read the view in place, at its `byteOffset`. */
export const inHeap = (view: ArrayBufferView) => view.buffer === (buffer ?? memory?.buffer);

/** The lowest stretch of at least `size` bytes, if one ends below `ceiling`. */
export function allocate(size: number, ceiling = ARENA_BYTES): Stretch | undefined {
  heapMemory();
  const capacity = Math.ceil(size / ALIGNMENT) * ALIGNMENT;
  const gap = gaps.find(({ start, end }) => end - start > capacity + OVERRUN_BYTES);
  if (!gap || gap.start + capacity > ceiling) return undefined;
  const address = gap.start;
  gap.start += capacity + OVERRUN_BYTES;
  return { address, capacity };
}

export function free({ address, capacity }: Stretch): void {
  const gap = { start: address, end: address + capacity + OVERRUN_BYTES };
  // A scan of thousands of columns may leave as many gaps.
  let at = 0;
  for (let beyond = gaps.length - 1; at < beyond; ) {
    const middle = (at + beyond) >> 1;
    if (gaps[middle].start >= gap.end) beyond = middle;
    else at = middle + 1;
  }
  const [before, after] = [gaps[at - 1], gaps[at]];
  const [joinsBefore, joinsAfter] = [at > 0 && before.end === gap.start, after.start === gap.end];
  if (joinsBefore) before.end = joinsAfter ? gaps.splice(at, 1)[0].end : gap.end;
  else if (joinsAfter) after.start = gap.start;
  else gaps.splice(at, 0, gap);
}
