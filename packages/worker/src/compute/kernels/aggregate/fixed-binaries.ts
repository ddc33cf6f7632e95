import { BINARY } from '#planner/types/data-type';
import type { Column } from '../../../columns/column.js';
import { grow } from '../../../memory/grow.js';
import type { BufferOwner, HeapBuffer } from '../../../memory/heap-buffer.js';

/** For an aggregate whose state and result are one binary value, of the same size in every group. */
export abstract class FixedBinaries {
  protected bytes = new Uint8Array(0);
  private groupCount = 0;
  private readonly buffer: HeapBuffer;

  /** `empty` is the value of a group without rows. */
  constructor(
    protected readonly empty: Uint8Array,
    owner: BufferOwner,
  ) {
    this.buffer = owner.heapBuffer();
  }

  resize(groupCount: number): void {
    const { empty } = this;
    this.bytes = grow(this.bytes, groupCount * empty.length, this.buffer);
    for (let group = this.groupCount; group < groupCount; group++) this.bytes.set(empty, group * empty.length);
    this.groupCount = groupCount;
  }

  states(start: number, end: number): Column {
    const size = this.empty.length;
    const offsets = new Int32Array(end - start + 1).map((_, row) => row * size);
    const bytes = this.bytes.subarray(start * size, end * size);
    return { layout: 'bytes', type: BINARY, length: end - start, validity: null, offsets, bytes };
  }

  results(start: number, end: number): Column {
    return this.states(start, end);
  }

  reset(): void {
    this.groupCount = 0;
  }

  allocatedBytes(): number {
    return this.bytes.byteLength;
  }
}
