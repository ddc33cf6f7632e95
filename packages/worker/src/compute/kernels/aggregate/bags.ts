import { childTypes, type DataType, INT } from '#planner/types/data-type';
import { type Builder, createBuilder } from '../../../columns/builder.js';
import type { Column, StructColumn } from '../../../columns/column.js';
import { KeyTable } from '../../../keys/key-table.js';
import { grow } from '../../../memory/grow.js';
import type { BufferOwner, HeapBuffer } from '../../../memory/heap-buffer.js';
import { asDoubles, asStruct, doublesOf } from './inputs.js';

/** The i-th value to come belongs to the group `owners[i]`. It is row i of `values`, or else row `rows[i]`. */
export interface BagContents {
  readonly values: Column;
  readonly owners: Int32Array;
  readonly rows?: Int32Array;
}

/** The values of all groups together. */
export interface Bag {
  readonly length: number;
  /** Adds the rows `rows[0 .. count)` of `values`, which rise, the i-th to the group `owners[i]`. */
  add(values: Column, rows: Int32Array, owners: Int32Array, count: number): void;
  contents(): BagContents;
  reset(): void;
  allocatedBytes(): number;
}

export class ListBag implements Bag {
  private readonly values: Builder;
  private owners = new Int32Array(0);
  private readonly ownerBuffer: HeapBuffer;

  constructor(type: DataType, owner: BufferOwner) {
    this.values = createBuilder(type, owner);
    this.ownerBuffer = owner.heapBuffer();
  }

  get length(): number {
    return this.values.length;
  }

  add(values: Column, rows: Int32Array, owners: Int32Array, count: number): void {
    this.values.recycle();
    this.owners = grow(this.owners, this.length + count, this.ownerBuffer);
    this.owners.set(owners.subarray(0, count), this.length);
    const isRange = count > 0 && rows[count - 1] - rows[0] === count - 1;
    if (isRange) this.values.appendRange(values, rows[0], rows[0] + count);
    else this.values.appendRows(values, rows, count);
  }

  contents(): BagContents {
    return { values: this.values.view(), owners: this.owners };
  }

  reset(): void {
    this.values.reset();
  }

  allocatedBytes(): number {
    return this.values.allocatedBytes() + this.owners.byteLength;
  }
}

/** Keeps only the first of a group's equal values. */
export class SetBag implements Bag {
  private readonly pairs: KeyTable;
  private readonly incoming: Builder;
  /** By the id of a pair of a group and a value: how often it has come. */
  protected counts = new Float64Array(0);
  /** The ids in order of first appearance, from which the table's own order strays when hashes collide. */
  private order = new Int32Array(0);
  private owners = new Int32Array(0);
  private readonly buffers: Readonly<Record<'counts' | 'order' | 'owners', HeapBuffer>>;

  constructor(type: DataType, owner: BufferOwner) {
    this.pairs = new KeyTable([INT, type], owner);
    this.incoming = createBuilder(type, owner);
    this.buffers = { counts: owner.heapBuffer(), order: owner.heapBuffer(), owners: owner.heapBuffer() };
  }

  get length(): number {
    return this.pairs.size;
  }

  add(values: Column, rows: Int32Array, owners: Int32Array, count: number, weights?: Float64Array): void {
    let known = this.length;
    this.incoming.reset();
    this.incoming.appendRows(values, rows, count);
    const groups: Column = { layout: 'fixed', type: INT, length: count, validity: null, values: owners };
    const ids = this.pairs.insert([groups, this.incoming.view()], count);
    this.counts = grow(this.counts, this.length, this.buffers.counts);
    this.order = grow(this.order, this.length, this.buffers.order);
    this.owners = grow(this.owners, this.length, this.buffers.owners);
    const { counts } = this;
    for (let i = 0; i < count; i++) {
      if (counts[ids[i]] === 0) {
        this.order[known] = ids[i];
        this.owners[known++] = owners[i];
      }
      counts[ids[i]] += weights ? weights[rows[i]] : 1;
    }
  }

  contents(): BagContents {
    return { values: this.pairs.keys()[1], owners: this.owners, rows: this.order };
  }

  reset(): void {
    this.counts.fill(0, 0, this.length);
    this.pairs.reset();
  }

  allocatedBytes(): number {
    return this.pairs.allocatedBytes() + this.counts.byteLength + 2 * this.order.byteLength;
  }
}

/** Holds structs of a value and a count, and adds up the counts of a group's equal values. */
export class CountingBag extends SetBag {
  constructor(
    private readonly type: DataType,
    owner: BufferOwner,
  ) {
    super(childTypes(type)[0], owner);
  }

  override add(structs: Column, rows: Int32Array, owners: Int32Array, count: number): void {
    const [values, weights] = (structs as StructColumn).children;
    super.add(values, rows, owners, count, doublesOf(weights));
  }

  override contents(): BagContents {
    const contents = super.contents();
    return { ...contents, values: asStruct(this.type, [contents.values, asDoubles(this.counts, this.length)], null) };
  }
}
