import { inHeap } from '../memory/arena.js';
import { HeapBuffer } from '../memory/heap-buffer.js';
import { keyLoops, suitsLoops } from '../wasm/key-loops.js';

const outSpace = new HeapBuffer();

/** Copies the offsets `start .. end` to the target from `at` on, each greater by `shift`. */
export function shiftOffsets(
  source: Int32Array,
  start: number,
  end: number,
  shift: number,
  target: Int32Array,
  at: number,
): void {
  const count = end - start;
  if (!suitsLoops(count) || !inHeap(source)) {
    for (let i = 0; i < count; i++) target[at + i] = source[start + i] + shift;
    return;
  }
  const copy = inHeap(target) ? undefined : outSpace.ints(count);
  keyLoops().shiftOffsets(source.byteOffset + 4 * start, count, shift, copy?.byteOffset ?? target.byteOffset + 4 * at);
  if (copy) target.set(copy, at);
}
