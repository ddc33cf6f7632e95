import { type BytesColumn, type FixedColumn, widthOf } from '../../../../columns/column.js';
import { asBuffer } from '../../../../columns/utf8.js';
import type { BufferOwner, HeapBuffer } from '../../../../memory/heap-buffer.js';
import { keyLoops } from '../../../../wasm/key-loops.js';
import { type Bounds, numberBounds, ORDER_BYTES, stringBounds } from './bounds.js';
import type { Dictionary } from './dictionary.js';
import type { FixedStorage } from './leaf-storage.js';
import { outputLoops } from './loops.js';
import type { PageRows } from './shredder.js';

/** The values of one page, in the arena. They are borrowed until the next page is loaded. */
export interface PageValues {
  /** At least what `writePlain` needs. */
  readonly plainBytes: number;
  /** Returns where they end. */
  writePlain(out: number): number;
  /** Returns false if the dictionary is full. */
  writeCodes(dictionary: Dictionary, codes: number): boolean;
  /** There must be a value, and nothing can be written afterwards. */
  bounds(): Bounds;
}

export class ValueLoader {
  private readonly source: HeapBuffer;
  private readonly loaded: HeapBuffer;
  private readonly chosen: HeapBuffer;
  private readonly found: Buffer;

  constructor(owner: BufferOwner) {
    this.source = owner.heapBuffer();
    this.loaded = owner.heapBuffer();
    this.chosen = owner.heapBuffer();
    this.found = asBuffer(owner.heapBuffer().reserve(32));
  }

  numbers({ column, rows, count, start, end }: PageRows, { load, order, store, width }: FixedStorage): PageValues {
    const loops = outputLoops();
    const { values, type } = column as FixedColumn;
    const size = ORDER_BYTES[order];
    let address = this.source.addressOf(values.subarray(start * widthOf(type), end * widthOf(type)));
    if (load) {
      const out = this.loaded.reserve(size * (end - start)).byteOffset;
      loops[load](address, end - start, values.BYTES_PER_ELEMENT, out);
      address = out;
    }
    if (count < end - start) {
      const out = this.chosen.reserve(size * count).byteOffset;
      keyLoops().gatherValues(address - size * start, size, rows, count, out);
      address = out;
    }
    const plainBytes = Math.ceil(width * count);
    return {
      plainBytes,
      writePlain(out) {
        loops[store ?? 'copyValues'](address, count, width, out);
        return out + plainBytes;
      },
      writeCodes: (dictionary, codes) => loops.encodeNumbers(dictionary.address, address, count, size, codes) !== 0,
      bounds: () => {
        loops[`bound${order}`](address, count, this.found.byteOffset);
        return numberBounds(this.found, order);
      },
    };
  }

  strings({ column, rows, count, start, end }: PageRows): PageValues {
    const loops = outputLoops();
    const { offsets, bytes } = column as BytesColumn;
    const offsetsAt = this.source.addressOf(offsets.subarray(start, end + 1)) - 4 * start;
    const bytesAt = this.loaded.addressOf(bytes.subarray(offsets[start], offsets[end])) - offsets[start];
    let candidates = count;
    return {
      plainBytes: 4 * count + offsets[end] - offsets[start],
      writePlain: (out) => loops.writeStrings(rows, count, offsetsAt, bytesAt, out),
      writeCodes: (dictionary, codes) => {
        if (!loops.encodeStrings(dictionary.address, rows, count, offsetsAt, bytesAt, codes)) return false;
        const seen = this.chosen.reserve(dictionary.count).fill(0);
        candidates = loops.keepFirstOfEachCode(rows, count, codes, seen.byteOffset);
        return true;
      },
      bounds: () => {
        loops.boundStrings(rows, candidates, offsetsAt, bytesAt, this.found.byteOffset);
        const [least, greatest] = [0, 16].map((at) => this.found.readInt32LE(at));
        return stringBounds(
          bytes.subarray(offsets[least], offsets[least + 1]),
          bytes.subarray(offsets[greatest], offsets[greatest + 1]),
        );
      },
    };
  }
}
