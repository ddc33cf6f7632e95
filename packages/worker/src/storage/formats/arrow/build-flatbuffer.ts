import { encodeUtf8 } from '../../../columns/utf8.js';

export interface Scalar {
  readonly size: 1 | 2 | 4 | 8;
  readonly value: number;
}

/** A vector of structs, each of which is a few 64-bit integers. */
interface Structs {
  readonly rows: readonly (readonly number[])[];
}

/** A table's fields by slot number. */
export interface TableValue {
  readonly slots: readonly (Scalar | Reference | undefined)[];
}

type Reference = string | TableValue | readonly TableValue[] | Structs;

export const table = (...slots: TableValue['slots']): TableValue => ({ slots });
export const byte = (value: number): Scalar => ({ size: 1, value });
export const int16 = (value: number): Scalar => ({ size: 2, value });
export const int32 = (value: number): Scalar => ({ size: 4, value });
export const int64 = (value: number): Scalar => ({ size: 8, value });
export const structs = (rows: Structs['rows']): Structs => ({ rows });

/** A FlatBuffer, padded to a multiple of 8 bytes. */
export function buildFlatbuffer(root: TableValue): Uint8Array {
  const builder = new Builder();
  builder.link(builder.claim(4, 4), root);
  return builder.finish();
}

const isScalar = (value: Scalar | Reference): value is Scalar => typeof value === 'object' && 'size' in value;

/** Writes from the front: offsets point forwards, so what a table refers to comes after it. */
class Builder {
  private buffer = Buffer.alloc(1024);
  private length = 0;

  /** Takes `size` zeroed bytes, placed so that the byte `skew` into them is at a multiple of `alignment`. */
  claim(size: number, alignment: number, skew = 0): number {
    const start = this.length + (-(this.length + skew) & (alignment - 1));
    this.length = start + size;
    if (this.length > this.buffer.length) this.buffer = Buffer.concat([this.buffer], 2 * this.length);
    return start;
  }

  /** Writes `value`, and its offset at `at`. */
  link(at: number, value: Reference): void {
    const position = this.write(value);
    this.buffer.writeUInt32LE(position - at, at);
  }

  finish(): Uint8Array {
    this.claim(0, 8);
    return this.buffer.subarray(0, this.length);
  }

  private write(value: Reference): number {
    if (typeof value === 'string') {
      const text = encodeUtf8(value);
      const start = this.vector(text.length, text.length + 1, 4);
      this.buffer.set(text, start + 4);
      return start;
    }
    if ('slots' in value) return this.writeTable(value);
    if ('rows' in value) {
      const numbers = value.rows.flat();
      const start = this.vector(value.rows.length, 8 * numbers.length, 8);
      for (const [index, number] of numbers.entries()) this.writeScalar(start + 4 + 8 * index, int64(number));
      return start;
    }
    const start = this.vector(value.length, 4 * value.length, 4);
    for (const [index, each] of value.entries()) this.link(start + 4 + 4 * index, each);
    return start;
  }

  private vector(count: number, size: number, alignment: number): number {
    const start = this.claim(4 + size, alignment, 4);
    this.buffer.writeUInt32LE(count, start);
    return start;
  }

  private writeTable({ slots }: TableValue): number {
    const vtable = this.claim(4 + 2 * slots.length, 2);
    const start = this.claim(4, 4);
    const places = slots.map((slot) => {
      const size = slot !== undefined && isScalar(slot) ? slot.size : 4;
      return slot === undefined ? start : this.claim(size, size);
    });
    const header = [4 + 2 * slots.length, this.length - start, ...places.map((place) => place - start)];
    for (const [index, entry] of header.entries()) this.buffer.writeUInt16LE(entry, vtable + 2 * index);
    this.buffer.writeInt32LE(start - vtable, start);
    for (const [index, slot] of slots.entries()) {
      if (slot === undefined) continue;
      if (isScalar(slot)) this.writeScalar(places[index], slot);
      else this.link(places[index], slot);
    }
    return start;
  }

  private writeScalar(at: number, { size, value }: Scalar): void {
    if (size === 8) this.buffer.writeBigInt64LE(BigInt(value), at);
    else this.buffer.writeIntLE(value, at, size);
  }
}
