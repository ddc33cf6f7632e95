// Moves values between a list column's rows and its elements, with the loops of assembly/lists.

import base64 from 'assembly:lists';
import { INT } from '#planner/types/data-type';
import {
  type Column,
  type FixedArray,
  type FixedColumn,
  isValid,
  type ListColumn,
  storageOf,
} from '../../columns/column.js';
import { shiftOffsets } from '../../columns/shift-offsets.js';
import { sliceColumn } from '../../columns/slice.js';
import { heapBytes, instantiateOverHeap } from '../../memory/arena.js';
import { viewAs } from '../../memory/heap-buffer.js';
import { bitmapBytes, ElementFrame, type Frame, heapInts } from './frame.js';

type Exports = Record<
  | `${'any' | 'count' | 'first'}InRows`
  | `${'fold' | 'peakOf'}${'Ints' | 'Longs' | 'Doubles'}`
  | `${'match' | 'search' | 'split'}Strings`
  | `${'list' | 'sort' | 'distinct'}Lanes`
  | 'longestRow'
  | 'spread'
  | 'indexLanes'
  | 'skipAscii'
  | 'changeCase'
  | 'substrings'
  | 'splitParts',
  (...args: number[]) => number
>;

let exports: Exports | undefined;

export function loops(): Exports {
  exports ??= instantiateOverHeap<Exports>(Buffer.from(base64, 'base64'));
  return exports;
}

export function heapColumn(
  type: Column['type'],
  length: number,
  values: number,
  validity: Uint8Array | null,
): FixedColumn {
  const { array, width } = storageOf(type) as { array: FixedArray; width: number };
  return {
    layout: 'fixed',
    type,
    length,
    validity,
    values: viewAs(array, heapBytes(values, length * width * array.BYTES_PER_ELEMENT)),
  };
}

export function elementFrame(parent: Frame, { offsets, child, length }: ListColumn): ElementFrame {
  // Starting at a multiple of 8 keeps the elements' bitmaps where they are.
  const base = offsets[0] & ~7;
  return new ElementFrame(parent, sliceColumn(child, base, offsets[length]), parent.scratch().addressOf(offsets), base);
}

/** The list's offsets among the frame's lanes. */
export function offsetsIn({ scratch, base }: ElementFrame, { offsets }: ListColumn): Int32Array {
  if (base === 0) return offsets;
  const shifted = scratch().ints(offsets.length);
  shiftOffsets(offsets, 0, offsets.length, -base, shifted, 0);
  return shifted;
}

/** The address of one value for each of the parent's rows: a byte for `anyInRows`, and else an int. */
export function reduceBits(
  loop: 'anyInRows' | 'countInRows' | 'firstInRows',
  { parent, offsets, base }: ElementFrame,
  bitmap: number,
): number {
  const out = parent.scratch().addressFor(parent.length * (loop === 'anyInRows' ? 1 : 4));
  loops()[loop](offsets, parent.length, base, bitmap, out);
  return out;
}

export function indexColumn({ parent, offsets, base, length, scratch }: ElementFrame): Column {
  const out = scratch().addressFor(4 * length);
  loops().indexLanes(offsets, parent.length, base, out);
  return heapColumn(INT, length, out, null);
}

/** A column of the parent's, repeated for each row's elements. */
export function spreadColumn(frame: ElementFrame, column: FixedColumn): FixedColumn {
  const { parent, offsets, base, length, scratch } = frame;
  const { array, width } = storageOf(column.type) as { array: FixedArray; width: number };
  const bytes = array.BYTES_PER_ELEMENT * width;
  const out = scratch().addressFor(bytes * length);
  loops().spread(offsets, parent.length, base, scratch().addressOf(column.values), bytes, out);
  return heapColumn(column.type, length, out, column.validity && spreadValidity(frame, column));
}

function spreadValidity({ parent, offsets: address, base, length, scratch }: ElementFrame, column: Column): Uint8Array {
  const offsets = heapInts(address, parent.length + 1);
  const validity = scratch().reserve(bitmapBytes(length)).fill(0xff);
  for (let row = 0; row < parent.length; row++) {
    if (isValid(column, row)) continue;
    for (let lane = offsets[row] - base; lane < offsets[row + 1] - base; lane++)
      validity[lane >> 3] &= ~(1 << (lane & 7));
  }
  return validity;
}

/** For each element, its row in the parent. */
export function ownersOf(frame: Frame): Int32Array {
  const { parent, scratch } = frame as ElementFrame;
  const rows = scratch().ints(parent.length);
  for (let row = 0; row < rows.length; row++) rows[row] = row;
  const numbers = heapColumn(INT, rows.length, rows.byteOffset, null);
  return spreadColumn(frame as ElementFrame, numbers).values as Int32Array;
}

/** The lanes from `start` on whose bit is set. */
export function lanesIn({ scratch, length }: Frame, bitmap: number, start = 0): Int32Array {
  const lanes = scratch().ints(length);
  return lanes.subarray(0, loops().listLanes(bitmap, start, length, lanes.byteOffset));
}

/** The validity of rows that are NULL where one of the columns is. */
export function validInAll(
  { scratch, length }: Frame,
  columns: readonly Pick<Column, 'validity'>[],
): Uint8Array | null {
  const [first = null, ...rest] = columns.flatMap(({ validity }) => (validity ? [validity] : []));
  if (!first || rest.length === 0) return first;
  const all = scratch().reserve((length + 7) >> 3);
  all.set(first.subarray(0, all.length));
  for (const bits of rest) for (let i = 0; i < all.length; i++) all[i] &= bits[i];
  return all;
}
