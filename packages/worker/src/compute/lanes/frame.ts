import type { DataType } from '#planner/types/data-type';
import { type Builder, createBuilder } from '../../columns/builder.js';
import type { Column } from '../../columns/column.js';
import { heapBytes, heapMemory, inHeap } from '../../memory/arena.js';
import type { HeapBuffer } from '../../memory/heap-buffer.js';
import type { TaskScope } from '../../memory/task-scope.js';

/** Thrown while compiling an expression that SIMD does not cover, and while running one that may raise. */
export const GIVE_UP = Symbol('give up on SIMD');

/** Heap buffers that one expression takes in the same order for each batch, so that none is allocated after the first. */
export class Scratch {
  private readonly buffers: HeapBuffer[] = [];
  private readonly builders: Builder[] = [];
  private taken = 0;
  private buildersTaken = 0;
  private ones: HeapBuffer | undefined;

  constructor(private readonly scope: TaskScope) {}

  rewind(): void {
    this.taken = 0;
    this.buildersTaken = 0;
  }

  builder(type: DataType): Builder {
    if (this.builders[this.buildersTaken]?.type !== type)
      this.builders[this.buildersTaken] = createBuilder(type, this.scope);
    const builder = this.builders[this.buildersTaken++];
    builder.reset();
    return builder;
  }

  take(size: number): number {
    this.buffers[this.taken] ??= this.scope.heapBuffer();
    const buffer = this.buffers[this.taken++];
    if (!buffer.tryReserve(size)) throw GIVE_UP;
    return buffer.address;
  }

  /** Where the view's bytes are in the heap. They are copied there unless a reader has put them there already. */
  addressOf(view: ArrayBufferView): number {
    if (inHeap(view)) return view.byteOffset;
    const address = this.take(view.byteLength);
    heapBytes(address, view.byteLength).set(new Uint8Array(view.buffer, view.byteOffset, view.byteLength));
    return address;
  }

  /** The validity bitmap of a batch without NULLs, for a loop that has met some in another. */
  allValid(length: number): number {
    this.ones ??= this.scope.heapBuffer();
    if (this.ones.capacity < bitmapBytes(length)) {
      // A loop may already hold the old bitmap's address, so that buffer stays as it is.
      if (this.ones.capacity > 0) this.ones = this.scope.heapBuffer();
      if (!this.ones.tryReserve(2 * bitmapBytes(length))) throw GIVE_UP;
      this.ones.bytes().fill(0xff);
    }
    return this.ones.address;
  }
}

export const bitmapBytes = (length: number) => (length >> 3) + 1;

export const heapInts = (address: number, length: number) => new Int32Array(heapMemory().buffer, address, length);

/** Something worked out from a batch, such as a column or an address. */
export type Source<Result> = (frame: Frame) => Result;

/** The lanes that a loop runs over: a batch's rows, or all the elements of its lists, end to end. */
export class Frame {
  private readonly results = new Map<Source<unknown>, unknown>();

  constructor(
    readonly scratch: Scratch,
    readonly length: number,
    readonly columns: readonly Column[],
  ) {}

  /** Works a source out at most once. */
  get<Result>(source: Source<Result>): Result {
    if (!this.results.has(source)) this.results.set(source, source(this));
    return this.results.get(source) as Result;
  }
}

/** Its one column is the elements. Row i of the parent owns lanes `offsets[i] - base` up to `offsets[i + 1] - base`. */
export class ElementFrame extends Frame {
  constructor(
    readonly parent: Frame,
    elements: Column,
    /** An address. */
    readonly offsets: number,
    readonly base: number,
  ) {
    super(parent.scratch, elements.length, [elements]);
  }
}
