import { PartwiseError } from '#planner/errors';
import type { DataType } from '#planner/types/data-type';
import type { Long, Value } from '#planner/types/value';
import { lengthen } from '../memory/grow.js';
import type { BufferOwner, HeapBuffer } from '../memory/heap-buffer.js';
import { BaseBuilder } from './base-builder.js';
import type { BytesColumn, FixedArray, FixedColumn, FixedValues } from './column.js';
import { gatherBytes, gatherInHeap, gatherOffsets, gatherValues } from './gather.js';
import { shiftOffsets } from './shift-offsets.js';
import { copyBytes, writeUtf8 } from './utf8.js';
import { writeInt64, writeInt128 } from './words.js';

/** Offsets are 32-bit. */
const MAX_COLUMN_BYTES = 2 ** 31 - 1;

export class FixedBuilder extends BaseBuilder {
  readonly layout = 'fixed';
  values: FixedValues;

  constructor(
    type: DataType,
    array: FixedArray,
    readonly width: number,
    owner?: BufferOwner,
  ) {
    super(type, owner);
    this.values = new array(0);
  }

  view(): FixedColumn {
    const { type, length } = this;
    return {
      layout: 'fixed',
      type,
      length,
      validity: this.validityView(),
      values: this.values.subarray(0, length * this.width),
    };
  }

  allocatedBytes(): number {
    return this.values.byteLength;
  }

  protected resize(capacity: number): void {
    this.values = lengthen(this.values, capacity * this.width, this.rowBuffer);
  }

  protected appendBlank(): void {
    const at = this.length++ * this.width;
    for (let i = 0; i < this.width; i++) this.values[at + i] = 0;
  }

  protected appendPresent(value: Value): void {
    this.reserve(1);
    if (this.width === 1) this.values[this.length++] = value as number;
    else if (this.width === 2) writeInt64(this.values, this.length++, value as Long);
    else writeInt128(this.values, this.length++, value as Long);
  }

  protected copyRange({ values }: FixedColumn, start: number, end: number): void {
    const from = start * this.width;
    const to = end * this.width;
    const at = this.length * this.width;
    if (to - from > 16) this.values.set(values.subarray(from, to), at);
    else if (values instanceof Int32Array) copyWords(values, from, to, this.values as Int32Array, at);
    else for (let i = from; i < to; i++) this.values[at + i - from] = values[i];
  }

  protected copyRows({ values }: FixedColumn, rows: Int32Array, count: number): void {
    gatherValues(values, this.width, rows, count, this.values, this.length);
  }
}

function copyWords(source: Int32Array, from: number, to: number, target: Int32Array, at: number): void {
  for (let i = from; i < to; i++) target[at++] = source[i];
}

/** Appends, after `target[at]`, the lengths of the source's rows `start .. end`. */
export function rebaseOffsets(source: Int32Array, start: number, end: number, target: Int32Array, at: number): void {
  shiftOffsets(source, start + 1, end + 1, target[at] - source[start], target, at + 1);
}

export class BytesBuilder extends BaseBuilder {
  readonly layout = 'bytes';
  offsets: Int32Array = new Int32Array(1);
  bytes: Uint8Array = new Uint8Array(0);
  private readonly byteBuffer: HeapBuffer | undefined;

  constructor(type: DataType, owner?: BufferOwner) {
    super(type, owner);
    this.byteBuffer = owner?.heapBuffer();
  }

  /** Makes room for `extra` bytes after the last row's, and returns where they start. */
  reserveBytes(extra: number): number {
    const used = this.offsets[this.length];
    if (used + extra > this.bytes.length) this.growBytes(used + extra);
    return used;
  }

  appendBytes(source: Uint8Array, start: number, end: number): void {
    this.reserve(1);
    const at = this.reserveBytes(end - start);
    copyBytes(source, start, end, this.bytes, at);
    this.offsets[++this.length] = at + end - start;
  }

  appendString(text: string): void {
    this.reserve(1);
    const at = this.reserveBytes(3 * text.length);
    this.offsets[++this.length] = writeUtf8(text, this.bytes, at);
  }

  view(): BytesColumn {
    const { type, length } = this;
    const offsets = this.offsets.subarray(0, length + 1);
    return {
      layout: 'bytes',
      type,
      length,
      validity: this.validityView(),
      offsets,
      bytes: this.bytes.subarray(0, offsets[length]),
    };
  }

  allocatedBytes(): number {
    return this.offsets.byteLength + this.bytes.byteLength;
  }

  protected resize(capacity: number): void {
    this.offsets = lengthen(this.offsets, capacity + 1, this.rowBuffer);
  }

  override recycle(): void {
    super.recycle();
    this.byteBuffer?.recycle();
  }

  protected appendBlank(): void {
    this.offsets[this.length + 1] = this.offsets[this.length++];
  }

  protected appendPresent(value: string | Uint8Array): void {
    if (typeof value === 'string') this.appendString(value);
    else this.appendBytes(value, 0, value.length);
  }

  protected copyRange({ offsets, bytes }: BytesColumn, start: number, end: number): void {
    const at = this.reserveBytes(offsets[end] - offsets[start]);
    copyBytes(bytes, offsets[start], offsets[end], this.bytes, at);
    rebaseOffsets(offsets, start, end, this.offsets, this.length);
  }

  protected copyRows(column: BytesColumn, rows: Int32Array, count: number): void {
    const gathered = gatherInHeap(column, rows, count, this.offsets[this.length]);
    if (gathered) {
      const at = this.reserveBytes(gathered.bytes.length);
      this.bytes.set(gathered.bytes, at);
      this.offsets.set(gathered.ends, this.length + 1);
    } else {
      this.reserveBytes(gatherOffsets(column.offsets, rows, count, this.offsets, this.length));
      gatherBytes(column, rows, count, this, this.length);
    }
  }

  private growBytes(needed: number): void {
    if (needed > MAX_COLUMN_BYTES) {
      throw new PartwiseError('EXCEED_LIMIT_LENGTH', 'One batch of a string or binary column would pass 2 GB.');
    }
    const size = Math.min(Math.max(needed, 2 * this.bytes.length, 64), MAX_COLUMN_BYTES);
    this.bytes = lengthen(this.bytes, size, this.byteBuffer);
  }
}
