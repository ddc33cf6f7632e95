// The LZ4 frame format. The JavaScript libraries for it check no bounds, and Feather files use it by default.
import base64 from 'assembly:lz4';
import { heapMemory } from '../../memory/arena.js';
import { allocateMemory } from '../../memory/wasm-memory.js';
import { corrupt } from '../stores/file-errors.js';

const MAGIC = 0x184d2204;
const FLAGS = { dictionary: 1, contentSize: 8, blockChecksum: 16 } as const;
const STORED_BLOCK = 2 ** 31;
/** What the block decoder may touch past the end of each buffer. */
const SPARE_BYTES = 32;
/** A memory cannot shrink, so one that has grown beyond this is dropped after use. */
const MAX_KEPT_BYTES = 32 * 2 ** 20;

type ExpandBlock = (input: number, inputEnd: number, outputStart: number, output: number, outputEnd: number) => number;

const compiled = new WebAssembly.Module(Buffer.from(base64, 'base64'));
let kept: ReturnType<typeof instantiate> | undefined;

function instantiate(size: number) {
  const memory = allocateMemory(size);
  const { exports } = new WebAssembly.Instance(compiled, { env: { memory } });
  return { bytes: Buffer.from(memory.buffer), expandBlock: exports.expandBlock as ExpandBlock };
}

/** The content of one frame, if it has at most `size` bytes. It is borrowed until the next call. */
export function expandFrame(frame: Uint8Array, size: number): Uint8Array {
  const outputStart = frame.length + SPARE_BYTES;
  const outputEnd = outputStart + size;
  const needed = outputEnd + SPARE_BYTES;
  const instance = kept && kept.bytes.length >= needed ? kept : instantiate(Math.max(needed, MAX_KEPT_BYTES));
  if (needed <= MAX_KEPT_BYTES) kept = instance;
  const { bytes, expandBlock } = instance;
  bytes.set(frame);

  const flags = bytes[4];
  if (bytes.readUInt32LE(0) !== MAGIC || flags >> 6 !== 1 || flags & FLAGS.dictionary) throw damaged();
  let input = flags & FLAGS.contentSize ? 15 : 7;
  let output = outputStart;
  while (input + 4 <= frame.length) {
    const header = bytes.readUInt32LE(input);
    if (header === 0) return bytes.subarray(outputStart, output);
    const start = input + 4;
    const end = start + (header % STORED_BLOCK);
    if (end > frame.length) break;
    if (header < STORED_BLOCK) output = expandBlock(start, end, outputStart, output, outputEnd) >>> 0;
    else output = output + end - start <= outputEnd ? output + bytes.copy(bytes, output, start, end) : 0;
    if (output === 0) break;
    input = flags & FLAGS.blockChecksum ? end + 4 : end;
  }
  throw damaged();
}

let overHeap: ExpandBlock | undefined;

/** Whether one block, with no frame around it, fills `target` exactly. Both are in the heap. */
export function expandBlockInHeap(block: Uint8Array, target: Uint8Array): boolean {
  overHeap ??= new WebAssembly.Instance(compiled, { env: { memory: heapMemory() } }).exports.expandBlock as ExpandBlock;
  const [from, to] = [block.byteOffset, target.byteOffset];
  return overHeap(from, from + block.length, to, to, to + target.length) === to + target.length;
}

const damaged = () => corrupt('an LZ4 frame is damaged');
