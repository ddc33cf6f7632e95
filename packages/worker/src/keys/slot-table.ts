import { BATCH_ROWS } from '../columns/column.js';
import { asWords, type BufferOwner, type HeapBuffer } from '../memory/heap-buffer.js';
import { instantiateKeys } from '../wasm/key-loops.js';

const MIN_SLOTS = 2 ** 8;
/** The empty slots that follow the last, since four are read at once. */
const PADDING = 4;

/** What assembly/keys/table.ts exports. */
interface TableCode {
  useTable(slots: number, slotCount: number, keys: number, keyBytes: number): void;
  enter(count: number): void;
  search(rows: number, count: number, ids: number, added: number, known: number, insert: boolean): number;
  searchOn(key: number, last: number, known: number, insert: boolean): number;
}

/** A table of one size, with the arrays of a batch, since all must be in one WebAssembly memory. */
class Storage {
  readonly ids: Int32Array;
  readonly added: Int32Array;
  readonly rows: Int32Array;
  readonly slots: Int32Array;
  readonly keys: Int32Array;
  private readonly code: TableCode;

  constructor(
    private readonly width: number,
    readonly slotCount: number,
    readonly buffer: HeapBuffer,
  ) {
    const lengths = [BATCH_ROWS, BATCH_ROWS, BATCH_ROWS * width, slotCount + PADDING, (slotCount / 2 + 1) * width];
    const { bytes, memory } = buffer.takeForLoops(4 * lengths.reduce((sum, length) => sum + length));
    let end = 0;
    [this.ids, this.added, this.rows, this.slots, this.keys] = lengths.map((length) => {
      end += length;
      return asWords(bytes).subarray(end - length, end);
    });
    // Even where they are zeros already: a fresh page that is read before it is written faults twice.
    this.slots.fill(0);
    this.code = instantiateKeys<TableCode>(memory);
  }

  /** The tables in the arena share one instance of the loops. */
  loops(): TableCode {
    this.code.useTable(this.slots.byteOffset, this.slotCount, this.keys.byteOffset, 4 * this.width);
    return this.code;
  }
}

/** What a search found, borrowed until the next one. */
export interface Found {
  /** For each row of the batch, or -1. */
  readonly ids: Int32Array;
  /** The rows that became new keys, in order of id. */
  readonly added: Int32Array;
}

/** Numbers packed keys of `width` words, a batch of at most `BATCH_ROWS` at a time. */
export class SlotTable {
  size = 0;
  private storage: Storage | undefined;

  constructor(
    private readonly width: number,
    private readonly owner: BufferOwner,
  ) {}

  /** The most that it uses for each key that it has reserved: four slots and the key. */
  get bytesPerKey(): number {
    return 16 + 4 * this.width;
  }

  search(words: Int32Array, count: number, insert: boolean): Found {
    const known = this.size;
    const storage = this.reserve(known + (insert ? count : 0));
    const { rows, ids, added } = storage;
    rows.set(words);
    this.size = storage.loops().search(rows.byteOffset, count, ids.byteOffset, added.byteOffset, known, insert);
    return { ids, added: added.subarray(0, this.size - known) };
  }

  /** The next id for a row of the last batch that is not the key that it found, though its words are the same. */
  searchOn(row: number, insert: boolean): number {
    const storage = this.reserve(0);
    const { rows, ids } = storage;
    ids[row] = storage.loops().searchOn(rows.byteOffset + 4 * this.width * row, ids[row], this.size, insert);
    if (ids[row] === this.size) this.size++;
    return ids[row];
  }

  reserve(keyCount: number): Storage {
    const { storage: old, width, size } = this;
    if (old && 2 * keyCount <= old.slotCount) return old;
    const slotCount = Math.max(MIN_SLOTS, 2 ** Math.ceil(Math.log2(2 * keyCount)));
    const storage = new Storage(width, slotCount, this.owner.heapBuffer());
    if (old) storage.keys.set(old.keys.subarray(0, (size + 1) * width));
    storage.loops().enter(size);
    this.release();
    this.storage = storage;
    return storage;
  }

  /** Forgets the keys, and keeps the memory. */
  reset(): void {
    if (this.size > 0) this.storage?.slots.fill(0);
    this.size = 0;
  }

  release(): void {
    this.storage?.buffer.close();
  }

  allocatedBytes(): number {
    return this.storage ? this.storage.slots.byteLength + this.storage.keys.byteLength : 0;
  }
}
