// Thrift's compact protocol, in which Parquet's footer and page headers are written. Structs keep the fields that we do
// not know, so that a footer can be changed and written again.
import { grow } from '../../../memory/grow.js';
import { corrupt } from '../../stores/file-errors.js';

const [TRUE, FALSE, BYTE, I16, I32, I64, DOUBLE, BINARY, LIST, SET] = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10];
const STRUCT = 12;
const ITEM_TYPES = { boolean: TRUE, int32: I32, int64: I64, bytes: BINARY, struct: STRUCT };
const MAX_DEPTH = 32;

interface List {
  readonly elementType: number;
  readonly items: readonly ThriftValue[];
}

/** A 64-bit integer is a number, since all that Parquet has are sizes and positions. A double stays as its bytes. */
type ThriftValue = boolean | number | Uint8Array | List | Struct;

/** The bytes ran out. Whoever was reading says of what. */
export class ThriftEnd extends Error {}

/** Fields by number. A getter gives `undefined` for one that is absent or of another type. */
export class Struct {
  /** Arrays with holes, since a footer has thousands of structs and maps would take most of the time to read it. */
  readonly values: (ThriftValue | undefined)[] = [];
  readonly types: number[] = [];

  has(id: number): boolean {
    return this.values[id] !== undefined;
  }

  number(id: number): number | undefined {
    const value = this.values[id];
    return typeof value === 'number' ? value : undefined;
  }

  /** A number that must be there, and cannot be negative. */
  count(id: number): number {
    const value = this.number(id);
    if (value === undefined || value < 0) throw corrupt('the Parquet metadata lacks a size or a position');
    return value;
  }

  boolean(id: number): boolean | undefined {
    const value = this.values[id];
    return typeof value === 'boolean' ? value : undefined;
  }

  bytes(id: number): Uint8Array | undefined {
    const value = this.values[id];
    return value instanceof Uint8Array ? value : undefined;
  }

  struct(id: number): Struct | undefined {
    const value = this.values[id];
    return value instanceof Struct ? value : undefined;
  }

  structs(id: number): readonly Struct[] {
    return this.list(id, STRUCT) as Struct[];
  }

  numbers(id: number): readonly number[] {
    return this.list(id, I32, I64) as number[];
  }

  binaries(id: number): readonly Uint8Array[] {
    return this.list(id, BINARY) as Uint8Array[];
  }

  booleans(id: number): readonly boolean[] {
    return this.list(id, TRUE, FALSE).map((item) => item === TRUE);
  }

  private list(id: number, ...types: number[]): readonly ThriftValue[] {
    const value = this.values[id];
    return typeof value === 'object' && 'items' in value && types.includes(value.elementType) ? value.items : [];
  }

  setBoolean(id: number, value: boolean): this {
    return this.set(id, value ? TRUE : FALSE, value);
  }

  setByte(id: number, value: number): this {
    return this.set(id, BYTE, value);
  }

  setInt32(id: number, value: number): this {
    return this.set(id, I32, value);
  }

  setInt64(id: number, value: number): this {
    return this.set(id, I64, value);
  }

  setBytes(id: number, value: Uint8Array): this {
    return this.set(id, BINARY, value);
  }

  setStruct(id: number, value: Struct): this {
    return this.set(id, STRUCT, value);
  }

  setStructs(id: number, items: readonly Struct[]): this {
    return this.setList(id, 'struct', items);
  }

  /** Structs may be given already encoded. */
  setList(id: number, of: keyof typeof ITEM_TYPES, items: readonly ThriftValue[]): this {
    const stored = of === 'boolean' ? items.map((item) => (item ? TRUE : FALSE)) : items;
    return this.set(id, LIST, { elementType: ITEM_TYPES[of], items: stored });
  }

  delete(id: number): void {
    this.values[id] = undefined;
  }

  set(id: number, type: number, value: ThriftValue): this {
    this.values[id] = value;
    this.types[id] = type;
    return this;
  }
}

export class ThriftReader {
  position = 0;

  constructor(private readonly bytes: Uint8Array) {}

  struct(depth = 0): Struct {
    const struct = new Struct();
    let id = 0;
    for (let header = this.byte(); header !== 0; header = this.byte()) {
      const type = header & 15;
      id = header >> 4 ? id + (header >> 4) : this.signed();
      struct.set(id, type, type === TRUE || type === FALSE ? type === TRUE : this.value(type, depth));
    }
    return struct;
  }

  private value(type: number, depth: number): ThriftValue {
    if (depth > MAX_DEPTH) throw corrupt('the Parquet metadata nests too deeply');
    switch (type) {
      case TRUE:
      case FALSE:
      case BYTE:
        return this.byte();
      case I16:
      case I32:
      case I64:
        return this.signed();
      case DOUBLE:
        return this.take(8);
      case BINARY:
        return this.take(this.unsigned());
      case LIST:
      case SET: {
        const header = this.byte();
        const count = header >> 4 === 15 ? this.unsigned() : header >> 4;
        const items = [];
        while (items.length < count) items.push(this.value(header & 15, depth + 1));
        return { elementType: header & 15, items };
      }
      case STRUCT:
        return this.struct(depth + 1);
      default:
        throw corrupt('the Parquet metadata has a value of an unknown type');
    }
  }

  private byte(): number {
    if (this.position >= this.bytes.length) throw new ThriftEnd();
    return this.bytes[this.position++];
  }

  private take(size: number): Uint8Array {
    if (this.position + size > this.bytes.length) throw new ThriftEnd();
    this.position += size;
    return this.bytes.subarray(this.position - size, this.position);
  }

  private unsigned(): number {
    let value = 0;
    for (let scale = 1; scale < 2 ** 64; scale *= 128) {
      const byte = this.byte();
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
    throw corrupt('the Parquet metadata has a number that is too long');
  }

  private signed(): number {
    const zigzag = this.unsigned();
    return zigzag % 2 === 0 ? zigzag / 2 : -(zigzag + 1) / 2;
  }
}

/** Most structs are small, and a buffer of their own would cost more than encoding them. */
const firstBytes = new Uint8Array(4096);

export function encodeThrift(root: Struct): Uint8Array {
  let out = firstBytes;
  let size = 0;
  const push = (byte: number) => {
    out = grow(out, size + 1);
    out[size++] = byte;
  };
  const unsigned = (value: number) => {
    let rest = value;
    for (; rest >= 128; rest = Math.floor(rest / 128)) push((rest % 128) + 128);
    push(rest);
  };
  const signed = (value: number) => unsigned(value < 0 ? -2 * value - 1 : 2 * value);
  const write = (type: number, value: ThriftValue): void => {
    if (typeof value === 'boolean') return;
    if (typeof value === 'number') {
      if (type <= BYTE) push(value);
      else signed(value);
    } else if (value instanceof Uint8Array) {
      if (type === BINARY) unsigned(value.length);
      out = grow(out, size + value.length);
      out.set(value, size);
      size += value.length;
    } else if (value instanceof Struct) {
      let previous = 0;
      for (const [key, field] of Object.entries(value.values)) {
        if (field === undefined) continue;
        const id = Number(key);
        const isNear = id > previous && id - previous < 16;
        push(isNear ? ((id - previous) << 4) | value.types[id] : value.types[id]);
        if (!isNear) signed(id);
        write(value.types[id], field);
        previous = id;
      }
      push(0);
    } else {
      push((Math.min(value.items.length, 15) << 4) | value.elementType);
      if (value.items.length >= 15) unsigned(value.items.length);
      for (const item of value.items) write(value.elementType, item);
    }
  };
  write(STRUCT, root);
  return Buffer.from(out.subarray(0, size));
}
