import { heapBytes } from '../../../../memory/arena.js';
import { asWords, type HeapBuffer } from '../../../../memory/heap-buffer.js';
import type { TaskScope } from '../../../../memory/task-scope.js';
import { PHYSICAL } from '../footer.js';
import type { Leaf } from '../schema.js';
import { pageLoops, room, roomAfter } from './loops.js';
import { valueWidth } from './to-plain.js';

/** Values as the file stores them, copied end to end. Strings are their offsets in `text`. */
export class StoredValues {
  readonly width: number;
  readonly isText: boolean;
  readonly text: HeapBuffer;
  count = 0;
  textSize = 0;
  private readonly values: HeapBuffer;

  constructor(leaf: Leaf, scope: TaskScope) {
    this.width = valueWidth(leaf);
    this.isText = leaf.physical === PHYSICAL.bytes;
    this.values = scope.heapBuffer();
    this.text = scope.heapBuffer();
  }

  reset(): void {
    this.count = this.textSize = 0;
  }

  /** Adds the first `count` values at `source`, or those that the words at `indices` name. */
  append(source: number, count: number, indices = 0): void {
    const loops = pageLoops();
    const size = count * this.width;
    const out = roomAfter(this.values, this.sizeOf(this.count), size);
    if (indices) loops.gather(source, this.width, indices, count, out);
    else heapBytes(out, size).set(heapBytes(source, size));
    this.count += count;
    if (!this.isText) return;
    const added = loops.measureStrings(out, count);
    loops.copyStrings(out, count, room(this.text, this.textSize + added, this.textSize), this.textSize);
    this.textSize += added;
  }

  /** Moves the values to those of `length` slots that are not NULL, and gives them, or the strings' offsets. */
  spread(length: number, validity: Uint8Array | null): Uint8Array {
    const values = this.values.reserve(this.sizeOf(length), this.sizeOf(this.count));
    if (this.isText) asWords(values)[0] = 0;
    if (validity)
      pageLoops().spread(values.byteOffset + this.sizeOf(0), this.width, this.count, validity.byteOffset, length);
    return values;
  }

  private sizeOf(count: number): number {
    return this.width * (this.isText ? count + 1 : count);
  }
}
