// Moves values between a list column's rows and its elements, with the loops of assembly/lists.

import base64 from 'assembly:lists';
import { INT } from '#planner/types/data-type';
import {
  type BytesColumn,
  type Column,
  type FixedArray,
  type FixedColumn,
  isValid,
  type ListColumn,
  storageOf,
} from '../../columns/column.js';
import { sliceColumn } from '../../columns/slice.js';
import { heapBytes, heapMemory, instantiateOverHeap } from '../../memory/arena.js';
import { bitmapBytes, ElementFrame, type Frame } from './frame.js';

type Exports = Record<
  'anyInRows' | 'countInRows' | 'spread' | 'indexLanes' | 'matchStrings' | 'searchStrings' | 'isAscii',
  (...args: number[]) => number
>;

let exports: Exports | undefined;

function loops(): Exports {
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
  return { layout: 'fixed', type, length, validity, values: new array(heapMemory().buffer, values, length * width) };
}

export function elementFrame(parent: Frame, { offsets, child, length }: ListColumn): ElementFrame {
  // Starting at a multiple of 8 keeps the elements' bitmaps where they are.
  const base = offsets[0] & ~7;
  return new ElementFrame(parent, sliceColumn(child, base, offsets[length]), parent.scratch.addressOf(offsets), base);
}

/** The address of one value for each of the parent's rows: a byte for `anyInRows`, an int for `countInRows`. */
export function reduceBits(
  loop: 'anyInRows' | 'countInRows',
  { parent, offsets, base }: ElementFrame,
  bitmap: number,
): number {
  const out = parent.scratch.take(parent.length * (loop === 'anyInRows' ? 1 : 4));
  loops()[loop](offsets, parent.length, base, bitmap, out);
  return out;
}

export function indexColumn({ parent, offsets, base, length, scratch }: ElementFrame): Column {
  const out = scratch.take(4 * length);
  loops().indexLanes(offsets, parent.length, base, out);
  return heapColumn(INT, length, out, null);
}

/** A column of the parent's, repeated for each row's elements. */
export function spreadColumn(frame: ElementFrame, column: FixedColumn): Column {
  const { parent, offsets, base, length, scratch } = frame;
  const { array, width } = storageOf(column.type) as { array: FixedArray; width: number };
  const bytes = array.BYTES_PER_ELEMENT * width;
  const out = scratch.take(bytes * length);
  loops().spread(offsets, parent.length, base, scratch.addressOf(column.values), bytes, out);
  return heapColumn(column.type, length, out, column.validity && spreadValidity(frame, column));
}

function spreadValidity({ parent, offsets: address, base, length, scratch }: ElementFrame, column: Column): Uint8Array {
  const offsets = new Int32Array(heapMemory().buffer, address, parent.length + 1);
  const validity = heapBytes(scratch.take(bitmapBytes(length)), bitmapBytes(length)).fill(0xff);
  for (let row = 0; row < parent.length; row++) {
    if (isValid(column, row)) continue;
    for (let lane = offsets[row] - base; lane < offsets[row + 1] - base; lane++)
      validity[lane >> 3] &= ~(1 << (lane & 7));
  }
  return validity;
}

export type StringTest = 'equals' | 'startswith' | 'endswith' | 'contains';

const textOf = ({ scratch }: Frame, { offsets, bytes, length }: BytesColumn) =>
  scratch.addressOf(bytes.subarray(offsets[0], offsets[length]));

export const isAscii = (frame: Frame, column: BytesColumn) =>
  loops().isAscii(textOf(frame, column), column.offsets[column.length] - column.offsets[0]) !== 0;

/** The address of a bitmap of the strings that pass. */
export function matchStrings(frame: Frame, column: BytesColumn, test: StringTest, pattern: Uint8Array): number {
  const { scratch } = frame;
  const { offsets, length } = column;
  const out = scratch.take(bitmapBytes(length));
  const text = textOf(frame, column) - offsets[0];
  const args = [scratch.addressOf(offsets), length, text, scratch.addressOf(pattern), pattern.length, out];
  if (test === 'contains' && pattern.length > 0) loops().searchStrings(...args);
  else loops().matchStrings(...args, test === 'equals' ? pattern.length : 2 ** 31 - 1, Number(test === 'endswith'));
  return out;
}
