import type { DataType } from '#planner/types/data-type';
import { type Builder, createBuilder } from '../../../columns/builder.js';
import { grow } from '../../../memory/grow.js';
import type { BufferOwner, HeapBuffer } from '../../../memory/heap-buffer.js';

/** A few doubles for each group, side by side so that a row touches one cache line. All start at 0. */
export class Records {
  /** Group g's start at `g * stride`. */
  protected records = new Float64Array(0);
  protected groupCount = 0;
  private readonly buffer: HeapBuffer;

  constructor(
    protected readonly stride: number,
    owner: BufferOwner,
  ) {
    this.buffer = owner.heapBuffer();
  }

  resize(groupCount: number): void {
    this.records = grow(this.records, groupCount * this.stride, this.buffer);
    this.groupCount = groupCount;
  }

  reset(): void {
    this.records.fill(0, 0, this.groupCount * this.stride);
    this.groupCount = 0;
  }

  allocatedBytes(): number {
    return this.records.byteLength;
  }
}

/** The reused builder of an accumulator's states or results. */
export class Output<Kind extends Builder = Builder> {
  private readonly builder: Kind;

  constructor(type: DataType, owner: BufferOwner) {
    this.builder = createBuilder(type, owner) as Kind;
  }

  /** The builder, empty, with room for `count` rows. */
  begin(count: number): Kind {
    this.builder.reset();
    this.builder.reserve(count);
    return this.builder;
  }

  /** The builder with `count` valid rows, whose values the caller must write. */
  sized(count: number): Kind {
    this.begin(count).length = count;
    return this.builder;
  }
}
