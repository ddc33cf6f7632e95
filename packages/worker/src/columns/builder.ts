import type { DataType } from '#planner/types/data-type';
import type { Value } from '#planner/types/value';
import { lengthen } from '../memory/grow.js';
import type { BufferOwner } from '../memory/heap-buffer.js';
import { BaseBuilder } from './base-builder.js';
import { type Column, type ListColumn, type StructColumn, storageOf } from './column.js';
import { BytesBuilder, FixedBuilder, rebaseOffsets } from './flat-builders.js';
import { elementRows, gatherOffsets } from './gather.js';

export type Builder = FixedBuilder | BytesBuilder | ListBuilder | StructBuilder;

export function createBuilder(type: DataType, owner?: BufferOwner): Builder {
  const storage = storageOf(type);
  switch (storage.layout) {
    case 'fixed':
      return new FixedBuilder(type, storage.array, storage.width, owner);
    case 'bytes':
      return new BytesBuilder(type, owner);
    case 'list':
      return new ListBuilder(type, createBuilder(storage.element, owner), owner);
    case 'struct':
      return new StructBuilder(
        type,
        storage.fields.map((field) => createBuilder(field.type, owner)),
      );
  }
}

export function columnOf(type: DataType, values: Iterable<Value>): Column {
  const builder = createBuilder(type);
  for (const value of values) builder.append(value);
  return builder.view();
}

export class ListBuilder extends BaseBuilder {
  readonly layout = 'list';
  offsets: Int32Array = new Int32Array(1);
  private childRows = new Int32Array(0);

  constructor(
    type: DataType,
    readonly child: Builder,
    owner?: BufferOwner,
  ) {
    super(type, owner);
  }

  /** Ends a row whose elements have been appended to `child`. */
  closeRow(): void {
    this.reserve(1);
    this.offsets[++this.length] = this.child.length;
  }

  override truncate(length: number): void {
    super.truncate(length);
    this.child.truncate(this.offsets[length]);
  }

  override recycle(): void {
    super.recycle();
    this.child.recycle();
  }

  view(): ListColumn {
    const { type, length } = this;
    return {
      layout: 'list',
      type,
      length,
      validity: this.validityView(),
      offsets: this.offsets.subarray(0, length + 1),
      child: this.child.view(),
    };
  }

  allocatedBytes(): number {
    return this.offsets.byteLength + this.childRows.byteLength + this.child.allocatedBytes();
  }

  protected resize(capacity: number): void {
    this.offsets = lengthen(this.offsets, capacity + 1, this.rowBuffer);
  }

  protected appendBlank(): void {
    this.closeRow();
  }

  protected appendPresent(elements: readonly Value[]): void {
    for (const element of elements) this.child.append(element);
    this.closeRow();
  }

  protected copyRange({ offsets, child }: ListColumn, start: number, end: number): void {
    this.child.appendRange(child, offsets[start], offsets[end]);
    rebaseOffsets(offsets, start, end, this.offsets, this.length);
  }

  protected copyRows({ offsets, child }: ListColumn, rows: Int32Array, count: number): void {
    const total = gatherOffsets(offsets, rows, count, this.offsets, this.length);
    if (total > this.childRows.length) this.childRows = new Int32Array(total + (total >> 1));
    elementRows(offsets, rows, count, this.childRows);
    this.child.appendRows(child, this.childRows, total);
  }
}

export class StructBuilder extends BaseBuilder {
  readonly layout = 'struct';

  constructor(
    type: DataType,
    readonly children: readonly Builder[],
  ) {
    super(type);
  }

  /** Ends a row whose fields have been appended to `children`. */
  closeRow(): void {
    this.reserve(1);
    this.length++;
  }

  override truncate(length: number): void {
    super.truncate(length);
    for (const child of this.children) child.truncate(length);
  }

  override recycle(): void {
    for (const child of this.children) child.recycle();
  }

  view(): StructColumn {
    const { type, length } = this;
    return {
      layout: 'struct',
      type,
      length,
      validity: this.validityView(),
      children: this.children.map((child) => child.view()),
    };
  }

  allocatedBytes(): number {
    return this.children.reduce((sum, child) => sum + child.allocatedBytes(), 0);
  }

  protected resize(): void {
    // The fields' builders hold all the data.
  }

  protected appendBlank(): void {
    for (const child of this.children) child.appendNull();
    this.length++;
  }

  protected appendPresent(fields: readonly Value[]): void {
    for (let i = 0; i < fields.length; i++) this.children[i].append(fields[i]);
    this.closeRow();
  }

  protected copyRange({ children }: StructColumn, start: number, end: number): void {
    for (let i = 0; i < children.length; i++) this.children[i].appendRange(children[i], start, end);
  }

  protected copyRows({ children }: StructColumn, rows: Int32Array, count: number): void {
    for (let i = 0; i < children.length; i++) this.children[i].appendRows(children[i], rows, count);
  }
}
