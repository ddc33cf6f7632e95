import base64 from 'assembly:expand';
import { heapMemory } from '../../memory/arena.js';
import { HeapBuffer } from '../../memory/heap-buffer.js';

/** See assembly/expand. A function that checks its input returns 0 for a fault. */
interface ExpandLoops {
  expandSnappy(scratch: number, input: number, inputEnd: number, output: number, outputEnd: number): number;
  expandLz4Block(input: number, inputEnd: number, outputStart: number, output: number, outputEnd: number): number;
  startZstdFrame(state: number): void;
  expandZstdBlock(state: number, input: number, end: number, start: number, output: number, outputEnd: number): number;
  addToHash(state: number, input: number, end: number): number;
  finishHash(state: number, input: number, end: number, size: number): number;
  readonly ZSTD_STATE_BYTES: WebAssembly.Global;
}

/** The decompression loops over one memory. */
export interface Expander {
  readonly loops: ExpandLoops;
  readonly bytes: Buffer;
  /** The address of a Zstandard state, or of Snappy's tables, for work that does not pause. */
  readonly state: number;
}

/** Addresses, of which the second is the first one beyond. */
export type Span = readonly [start: number, end: number];

let compiled: WebAssembly.Module | undefined;
let overHeap: Expander | undefined;

export function expanderOver(memory: WebAssembly.Memory, state: number): Expander {
  compiled ??= new WebAssembly.Module(Buffer.from(base64, 'base64'));
  const loops = new WebAssembly.Instance(compiled, { env: { memory } }).exports as unknown as ExpandLoops;
  return { loops, bytes: Buffer.from(memory.buffer), state };
}

export function heapExpander(): Expander {
  if (!overHeap) {
    const expander = expanderOver(heapMemory(), 0);
    overHeap = { ...expander, state: new HeapBuffer().reserve(expander.loops.ZSTD_STATE_BYTES.value).byteOffset };
  }
  return overHeap;
}
