import { decodeUtf8 } from '../../../columns/utf8.js';
import { corrupt } from '../../stores/file-errors.js';

/** A table of a FlatBuffer, whose fields are read by slot number. Every read is checked against the buffer's end. */
export class Table {
  private readonly vtable: number;
  private readonly vtableSize: number;

  static root(bytes: Uint8Array): Table {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    return new Table(view, follow(view, 0));
  }

  private constructor(
    private readonly view: DataView,
    private readonly position: number,
  ) {
    this.vtable = position - view.getInt32(within(view, position, 4), true);
    this.vtableSize = view.getUint16(within(view, this.vtable, 2), true);
    within(view, this.vtable, this.vtableSize);
  }

  /** The size of the whole buffer. */
  get bufferSize(): number {
    return this.view.byteLength;
  }

  byte(slot: number): number {
    const at = this.locate(slot, 1);
    return at ? this.view.getUint8(at) : 0;
  }

  int16(slot: number, fallback = 0): number {
    const at = this.locate(slot, 2);
    return at ? this.view.getInt16(at, true) : fallback;
  }

  int32(slot: number, fallback = 0): number {
    const at = this.locate(slot, 4);
    return at ? this.view.getInt32(at, true) : fallback;
  }

  int64(slot: number): number {
    const at = this.locate(slot, 8);
    return at ? getInt64(this.view, at) : 0;
  }

  string(slot: number): string | undefined {
    if (!this.locate(slot, 4)) return undefined;
    const { buffer, byteOffset, byteLength } = this.structs(slot, 1);
    return decodeUtf8(new Uint8Array(buffer, byteOffset, byteLength));
  }

  table(slot: number): Table | undefined {
    const at = this.locate(slot, 4);
    return at ? new Table(this.view, follow(this.view, at)) : undefined;
  }

  tables(slot: number): Table[] {
    const { byteOffset, byteLength } = this.structs(slot, 4);
    const start = byteOffset - this.view.byteOffset;
    return Array.from({ length: byteLength / 4 }, (_, i) => new Table(this.view, follow(this.view, start + 4 * i)));
  }

  /** The bytes of a vector whose elements take `size` each. */
  structs(slot: number, size: number): DataView {
    const { view } = this;
    const at = this.locate(slot, 4);
    if (!at) return new DataView(view.buffer, view.byteOffset, 0);
    const vector = follow(view, at);
    const length = size * view.getUint32(within(view, vector, 4), true);
    return new DataView(view.buffer, view.byteOffset + within(view, vector + 4, length), length);
  }

  /** Where a field is, or 0 when it has its default value. */
  private locate(slot: number, size: number): number {
    const entry = 4 + 2 * slot;
    const offset = entry + 2 <= this.vtableSize ? this.view.getUint16(this.vtable + entry, true) : 0;
    return offset && within(this.view, this.position + offset, size);
  }
}

/** Inexact beyond 2^53, where any size or position is out of range anyway. */
export const getInt64 = (view: DataView, at: number) =>
  view.getInt32(at + 4, true) * 2 ** 32 + view.getUint32(at, true);

const follow = (view: DataView, at: number) => at + view.getUint32(within(view, at, 4), true);

function within(view: DataView, at: number, size: number): number {
  if (at < 0 || at + size > view.byteLength) throw corrupt('the Arrow metadata points outside itself');
  return at;
}
