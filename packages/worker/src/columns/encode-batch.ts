// A batch as one run of bytes, for shuffles, spill files, results and memory tables. The reader must know the types.
// Each column is a header of two words (rows, whether it has a bitmap), then its buffers, each padded to 8 bytes.

import type { DataType } from '#planner/types/data-type';
import { type Batch, type Column, storageOf, widthOf } from './column.js';
import { shiftOffsets } from './shift-offsets.js';
import { sliceBitmap } from './slice.js';

type Piece = ArrayBufferView | { readonly rebase: Int32Array };

const padded = (size: number) => size + (-size & 7);
const sizeOf = (piece: Piece) => ('rebase' in piece ? piece.rebase : piece).byteLength;

export const allocateShared = (size: number): Uint8Array => new Uint8Array(new SharedArrayBuffer(size));

/** `allocate` must return exactly `size` bytes that start at a multiple of 8. Offsets come out starting at 0. */
export function encodeBatch(batch: Batch, allocate = (size: number): Uint8Array => new Uint8Array(size)): Uint8Array {
  const pieces: Piece[] = [Int32Array.of(batch.length, 0)];
  for (const column of batch.columns) collectPieces(column, 0, batch.length, pieces);
  const bytes = allocate(pieces.reduce((sum, piece) => sum + padded(sizeOf(piece)), 0));
  let at = 0;
  for (const piece of pieces) {
    if ('rebase' in piece)
      rebase(piece.rebase, new Int32Array(bytes.buffer, bytes.byteOffset + at, piece.rebase.length));
    else bytes.set(new Uint8Array(piece.buffer, piece.byteOffset, piece.byteLength), at);
    at += padded(sizeOf(piece));
  }
  return bytes;
}

function rebase(source: Int32Array, target: Int32Array): void {
  const first = source[0];
  if (first === 0) target.set(source);
  else shiftOffsets(source, 0, source.length, -first, target, 0);
}

function collectPieces(column: Column, start: number, end: number, pieces: Piece[]): void {
  pieces.push(Int32Array.of(end - start, column.validity ? 1 : 0));
  if (column.validity) pieces.push(sliceBitmap(column.validity, start, end));
  if (column.layout === 'fixed') {
    const width = widthOf(column.type);
    pieces.push(column.values.subarray(start * width, end * width));
  } else if (column.layout === 'struct') {
    for (const child of column.children) collectPieces(child, start, end, pieces);
  } else {
    const { offsets } = column;
    pieces.push({ rebase: offsets.subarray(start, end + 1) });
    if (column.layout === 'bytes') pieces.push(column.bytes.subarray(offsets[start], offsets[end]));
    else collectPieces(column.child, offsets[start], offsets[end], pieces);
  }
}

/** Views over `bytes`, which must start at a multiple of 8. Nothing is copied. */
export function decodeBatch(bytes: Uint8Array, fields: readonly { readonly type: DataType }[]): Batch {
  let at = bytes.byteOffset;
  const take = <View extends ArrayBufferView>(
    array: new (buffer: ArrayBufferLike, at: number, length: number) => View,
    length: number,
  ) => {
    const view = new array(bytes.buffer, at, length);
    at += padded(view.byteLength);
    return view;
  };
  const column = (type: DataType): Column => {
    const [length, hasBitmap] = take<Int32Array>(Int32Array, 2);
    const validity = hasBitmap ? take<Uint8Array>(Uint8Array, (length + 7) >> 3) : null;
    const storage = storageOf(type);
    if (storage.layout === 'fixed')
      return { layout: 'fixed', type, length, validity, values: take(storage.array, length * storage.width) };
    if (storage.layout === 'struct')
      return { layout: 'struct', type, length, validity, children: storage.fields.map((field) => column(field.type)) };
    const offsets = take<Int32Array>(Int32Array, length + 1);
    if (storage.layout === 'list')
      return { layout: 'list', type, length, validity, offsets, child: column(storage.element) };
    return { layout: 'bytes', type, length, validity, offsets, bytes: take<Uint8Array>(Uint8Array, offsets[length]) };
  };
  const [length] = take<Int32Array>(Int32Array, 2);
  return { length, columns: fields.map(({ type }) => column(type)) };
}
