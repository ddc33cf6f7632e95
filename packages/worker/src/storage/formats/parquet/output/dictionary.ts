import type { BufferOwner, HeapBuffer } from '../../../../memory/heap-buffer.js';

/** Codes have 16 bits. */
const MAX_ENTRIES = 2 ** 16;
const MAX_PAGE_BYTES = 2 ** 20;
/** A dictionary is given up once it has an entry for more than this share of the chunk's values. */
const MAX_SHARE = 1 / 4;

/** The state of assembly/parquet-output/dictionary.ts, for one chunk at a time. */
export class Dictionary {
  private readonly fields: Int32Array;
  private readonly slots: HeapBuffer;
  private readonly places: HeapBuffer;
  private readonly entries: HeapBuffer;

  constructor(owner: BufferOwner) {
    this.fields = owner.heapBuffer().ints(8);
    this.slots = owner.heapBuffer();
    this.places = owner.heapBuffer();
    this.entries = owner.heapBuffer();
  }

  reset(valueCount: number): void {
    const maxCount = Math.min(Math.ceil(valueCount * MAX_SHARE), MAX_ENTRIES);
    const slots = this.slots.ints(2 ** Math.ceil(Math.log2(2 * maxCount + 2))).fill(0);
    const page = this.entries.reserve(MAX_PAGE_BYTES).byteOffset;
    const places = this.places.ints(maxCount).byteOffset;
    this.fields.set([0, 0, maxCount, MAX_PAGE_BYTES, slots.byteOffset, slots.length - 1, page, places]);
  }

  get address(): number {
    return this.fields.byteOffset;
  }

  get count(): number {
    return this.fields[0];
  }

  /** The entries so far, in the plain encoding. */
  page(): Uint8Array {
    return this.entries.bytes(this.fields[1]);
  }
}
