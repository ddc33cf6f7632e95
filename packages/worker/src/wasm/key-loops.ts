// The WebAssembly loops that hash, pack and gather keys, and the way of their arguments into the heap.
import base64 from 'assembly:keys';
import { PartwiseError } from '#planner/errors';
import { HeapBuffer, heapMemory, inHeap } from '../memory/arena.js';

const PAGE_BYTES = 2 ** 16;

interface KeyLoops {
  anyNegative(values: number, count: number): number;
  gatherValues(values: number, size: number, rows: number, count: number, out: number): void;
  lookUp(keys: number, width: number, count: number, index: number, base: number, range: number, out: number): void;
  selectRows(flags: number, validity: number, count: number, rows: number): number;
  sortRows(targets: number, count: number, starts: number, targetCount: number, rows: number): void;
  gatherStrings(
    offsets: number,
    bytes: number,
    rows: number,
    count: number,
    base: number,
    out: number,
    room: number,
  ): number;
  hashStrings(offsets: number, bytes: number, count: number, hashes: number): void;
  packDoubles(values: number, count: number, out: number, stride: number): void;
  packStrings(offsets: number, bytes: number, count: number, out: number, stride: number): number;
  packWords(values: number, width: number, count: number, out: number, stride: number): void;
}

let compiled: WebAssembly.Module | undefined;
let overHeap: unknown;

/** The module's exports over a memory of the caller's, or else over the heap. */
export function instantiateKeys<Exports>(memory?: WebAssembly.Memory): Exports {
  compiled ??= new WebAssembly.Module(Buffer.from(base64, 'base64'));
  if (memory) return new WebAssembly.Instance(compiled, { env: { memory } }).exports as Exports;
  overHeap ??= instantiateKeys(heapMemory());
  return overHeap as Exports;
}

export const keyLoops = () => instantiateKeys<KeyLoops>();

/** For what may be large. Unlike a stretch of the heap, it goes back to the system once it is garbage. */
export function allocateMemory(bytes: number): WebAssembly.Memory {
  const pages = Math.ceil(bytes / PAGE_BYTES);
  try {
    return new WebAssembly.Memory({ initial: pages, maximum: pages });
  } catch (cause) {
    const message = `A worker has no room for ${Math.ceil(bytes)} bytes of keys.`;
    throw new PartwiseError('UNABLE_TO_ACQUIRE_MEMORY', message, { cause });
  }
}

/** A stretch of the heap that a module keeps for as long as its thread lives. Nothing stays in it across an await. */
export class Workspace {
  private readonly buffer = new HeapBuffer();

  bytes(length: number): Uint8Array {
    return this.buffer.reserve(length);
  }

  ints(length: number): Int32Array {
    return new Int32Array(this.bytes(4 * length).buffer, this.buffer.address, length);
  }

  doubles(length: number): Float64Array {
    return new Float64Array(this.bytes(8 * length).buffer, this.buffer.address, length);
  }

  /** Where WebAssembly can read the view: in its place, or in a copy here. */
  addressOf(view: ArrayBufferView): number {
    if (inHeap(view)) return view.byteOffset;
    this.bytes(view.byteLength).set(new Uint8Array(view.buffer, view.byteOffset, view.byteLength));
    return this.buffer.address;
  }
}

/** The most bytes of a column that are in a workspace at a time. */
export const WINDOW_BYTES = 2 ** 20;

/** Whether a loop over so many rows repays a call into WebAssembly, and its arrays fit a window. */
export const suitsLoops = (count: number) => count >= 64 && 16 * count <= WINDOW_BYTES;

/** Whether it pays to have a loop over `count` rows read this at random, which may take copying it into the heap. */
export const suitsTable = (table: ArrayBufferView, count: number) =>
  inHeap(table) || table.byteLength <= Math.min(WINDOW_BYTES, 32 * count);
