// Compiles and calls the loops that `LaneLoop` writes.

import { instantiate, type WasmFunction } from '../../wasm/assembler.js';
import { RecentCache } from '../emit/recent-cache.js';
import { ElementFrame, type Frame, GIVE_UP, heapInts, type Source } from './frame.js';

/** An argument of a loop: an address, or a vector of constants. */
export type Slot = Source<number> | ArrayBufferView;
export const SLOT_BYTES = 16;

/** The bits of a loop's result. */
export const [MAY_RAISE, SAW_NULL] = [1, 2];

/** From this average length on, a call for each list costs less than the rounds that stopping early may save. */
const LONG_LIST = 128;

/** Constants are arguments, so queries that differ only in them share optimised machine code. */
const functions = new RecentCache<WasmFunction>(128);

export function lazily(assemble: () => Uint8Array<ArrayBuffer>): () => WasmFunction {
  let run: WasmFunction | undefined;
  return () => {
    if (run) return run;
    const bytes = assemble();
    const key = Buffer.from(bytes).toString('latin1');
    run = functions.get(key) ?? instantiate(bytes);
    functions.set(key, run);
    return run;
  };
}

export const hasLongLists = (frame: Frame): frame is ElementFrame =>
  frame instanceof ElementFrame && frame.length >= LONG_LIST * frame.parent.length;

export const runWhole = (run: WasmFunction, slots: readonly Slot[], frame: Frame) =>
  sawNull(run(fillSlots(slots, frame), 0, frame.length));

export function runByList(run: WasmFunction, slots: readonly Slot[], frame: ElementFrame): boolean {
  const { parent, base } = frame;
  const block = fillSlots(slots, frame);
  const offsets = heapInts(frame.offsets, parent.length + 1);
  let flags = 0;
  for (let row = 0; row < parent.length; row++)
    flags |= run(block, (offsets[row] - base) & ~7, offsets[row + 1] - base);
  return sawNull(flags);
}

function fillSlots(slots: readonly Slot[], frame: Frame): number {
  const block = frame.scratch().ints((SLOT_BYTES / 4) * slots.length);
  for (const [i, slot] of slots.entries()) {
    if (typeof slot === 'function') block[4 * i] = frame.get(slot);
    else block.set(new Int32Array(slot.buffer), 4 * i);
  }
  return block.byteOffset;
}

function sawNull(flags: number): boolean {
  if (flags & MAY_RAISE) throw GIVE_UP;
  return (flags & SAW_NULL) !== 0;
}
