import { type Column, storageOf } from '../../../columns/column.js';
import { encodeUtf8 } from '../../../columns/utf8.js';
import { heapMemory } from '../../../memory/arena.js';
import { HeapBuffer } from '../../../memory/heap-buffer.js';
import /* defer */ * as variants from '../../../values/variant/wanted-keys.js';
import { growers, textModule } from '../../../wasm/text-module.js';
import { Flag, Kind, type SinkPlan } from './sink-plan.js';

/** The fields of `Sink` in assembly/text/sink.ts. */
// biome-ignore format: a list of names
enum Slot {
  Kind, Flags, Width, Mark, Precision, Scale, Name, NameLength, Children, ChildCount,
  TableMask, NameLengths, FirstField, NextField, Length, Capacity, Values, Validity, HasNulls, Bytes, ByteCapacity, Wanted, Count,
}

const FIRST_ROWS = 64;

/** Quickly while the buffer is small, since each step is a call out of WebAssembly. */
const grown = (size: number) => Math.ceil(size * (size < 2 ** 14 ? 4 : 1.5));

/** A column in the heap that WebAssembly fills. Its owner must `release` it. */
export class Sink {
  private readonly header = new HeapBuffer();
  private readonly values = new HeapBuffer();
  private readonly validity = new HeapBuffer();
  private readonly bytes = new HeapBuffer();
  private readonly keys = new HeapBuffer();
  private readonly children: Sink[] = [];
  private slots: Int32Array = new Int32Array(0);

  private constructor(private readonly plan: SinkPlan) {}

  static of(plan: SinkPlan): Sink {
    const sink = new Sink(plan);
    try {
      sink.allocate();
      return sink;
    } catch (error) {
      sink.release();
      throw error;
    }
  }

  get address(): number {
    return this.header.address;
  }

  grow(rows: number, bytes: number): void {
    const { slots } = this;
    if (rows > slots[Slot.Capacity]) {
      const [before, width] = [slots[Slot.Capacity], slots[Slot.Width]];
      const capacity = 8 * Math.ceil(Math.max(rows, grown(before)) / 8);
      this.values.reserve((capacity + 1) * width, before > 0 ? (before + 1) * width : 0);
      this.validity.reserve(capacity / 8 + 1, before / 8).fill(0xff, before / 8);
      slots[Slot.Capacity] = capacity;
      slots[Slot.Values] = this.values.address;
      slots[Slot.Validity] = this.validity.address;
    }
    if (bytes > slots[Slot.ByteCapacity]) {
      this.bytes.reserve(Math.max(bytes, grown(slots[Slot.ByteCapacity])), slots[Slot.ByteCapacity]);
      slots[Slot.Bytes] = this.bytes.address;
      slots[Slot.ByteCapacity] = this.bytes.capacity;
    }
  }

  /** The rows, until the sink is filled again. */
  view(): Column {
    textModule().completeFields(this.address);
    return this.column();
  }

  private column(): Column {
    const { type } = this.plan;
    const length = this.slots[Slot.Length];
    const validity = this.slots[Slot.HasNulls] ? this.validity.bytes((length + 7) >> 3) : null;
    const storage = storageOf(type);
    const { buffer } = heapMemory();
    if (storage.layout === 'fixed') {
      const values = new storage.array(buffer, this.values.address, length * storage.width);
      return { layout: 'fixed', type, length, validity, values };
    }
    if (storage.layout === 'struct') {
      const children = storage.fields.map((_, i) => this.children[i].column());
      return { layout: 'struct', type, length, validity, children };
    }
    const offsets = new Int32Array(buffer, this.values.address, length + 1);
    if (storage.layout === 'list')
      return { layout: 'list', type, length, validity, offsets, child: this.children[0].column() };
    return { layout: 'bytes', type, length, validity, offsets, bytes: this.bytes.bytes(offsets[length]) };
  }

  release(): void {
    growers.delete(this.address);
    for (const child of this.children) child.release();
    for (const buffer of [this.header, this.values, this.validity, this.bytes, this.keys]) buffer.release();
  }

  private allocate(): void {
    const { type, kind, flags, mark, children } = this.plan;
    const { bytes, words, indexFields } = textModule();
    const name = encodeUtf8(`${this.plan.name}":`);
    const tableSize = kind === Kind.Struct ? 2 ** (33 - Math.clz32(children.length)) : 0;
    this.header.reserve(4 * (Slot.Count + children.length + tableSize) + name.length).fill(0);
    const first = this.address >> 2;
    const slots = words.subarray(first, first + Slot.Count);
    this.slots = slots;
    const storage = storageOf(type);
    const hasOffsets = storage.layout === 'bytes' || storage.layout === 'list';
    slots[Slot.Kind] = kind;
    slots[Slot.Flags] = flags | (hasOffsets ? Flag.HasOffsets : 0);
    slots[Slot.Width] =
      storage.layout === 'fixed' ? storage.width * storage.array.BYTES_PER_ELEMENT : hasOffsets ? 4 : 0;
    slots[Slot.Mark] = mark.codePointAt(0) ?? -1;
    if (type.kind === 'decimal') slots.set([type.precision, type.scale], Slot.Precision);
    if (type.kind === 'variant' && type.wanted)
      slots[Slot.Wanted] = this.keys.addressOf(variants.encodeKeys(type.wanted));
    slots[Slot.Children] = this.address + 4 * Slot.Count;
    slots[Slot.ChildCount] = children.length;
    slots[Slot.TableMask] = tableSize - 1;
    slots[Slot.Name] = slots[Slot.Children] + 4 * (children.length + tableSize);
    slots[Slot.NameLength] = name.length - 2;
    bytes.set(name, slots[Slot.Name]);
    if (kind === Kind.Skipped) return;
    growers.set(this.address, this);
    this.grow(FIRST_ROWS, storage.layout === 'bytes' ? FIRST_ROWS : 0);
    words[this.values.address >> 2] = 0;
    for (const [i, child] of children.entries()) {
      this.children.push(Sink.of(child));
      words[first + Slot.Count + i] = this.children[i].address;
    }
    if (kind === Kind.Struct) indexFields(this.address);
  }
}
