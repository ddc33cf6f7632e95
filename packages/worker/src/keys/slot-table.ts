import { BATCH_ROWS } from '../columns/column.js';
import { allocateMemory } from '../memory/wasm-memory.js';
import { instantiateKeys } from '../wasm/key-loops.js';

const MIN_SLOTS = 2 ** 8;

/** What assembly/keys/table.ts exports. */
interface TableCode extends Readonly<Record<'IDS' | 'ADDED' | 'ROWS' | 'KEYS', WebAssembly.Global>> {
  open(keyBytes: number, slots: number, slotCount: number, keyCount: number): void;
  search(count: number, insert: boolean): number;
  searchOn(row: number, insert: boolean): number;
}

/** A table of one size. */
class Storage {
  readonly code: TableCode;
  readonly ids: Int32Array;
  readonly added: Int32Array;
  readonly rows: Int32Array;
  readonly keys: Int32Array;
  readonly slots: Int32Array;

  constructor(width: number, slotCount: number) {
    const layout = instantiateKeys<TableCode>();
    const keyWords = (slotCount / 2 + 1) * width;
    const memory = allocateMemory(layout.KEYS.value + 4 * (keyWords + slotCount));
    const words = (address: number, length: number) => new Int32Array(memory.buffer, address, length);
    this.code = instantiateKeys<TableCode>(memory);
    this.ids = words(layout.IDS.value, BATCH_ROWS);
    this.added = words(layout.ADDED.value, BATCH_ROWS);
    this.rows = words(layout.ROWS.value, BATCH_ROWS * width);
    this.keys = words(layout.KEYS.value, keyWords);
    this.slots = words(layout.KEYS.value + 4 * keyWords, slotCount);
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

  constructor(private readonly width: number) {}

  /** The most that it uses for each key that it has reserved: four slots and the key. */
  get bytesPerKey(): number {
    return 16 + 4 * this.width;
  }

  search(words: Int32Array, count: number, insert: boolean): Found {
    const storage = this.reserve(this.size + (insert ? count : 0));
    storage.rows.set(words);
    return this.found(storage, storage.code.search(count, insert));
  }

  /** For a row of the last batch that is not the key that it found, though its words are the same. */
  searchOn(row: number, insert: boolean): Found {
    const storage = this.reserve(0);
    return this.found(storage, storage.code.searchOn(row, insert));
  }

  reserve(keyCount: number): Storage {
    const { storage: old, width } = this;
    if (old && 2 * keyCount <= old.slots.length) return old;
    const storage = new Storage(width, Math.max(MIN_SLOTS, 2 ** Math.ceil(Math.log2(2 * keyCount))));
    if (old) storage.keys.set(old.keys.subarray(0, (this.size + 1) * width));
    this.open(storage);
    this.storage = storage;
    return storage;
  }

  reset(): void {
    if (!this.storage || this.size === 0) return;
    this.size = 0;
    this.storage.slots.fill(0);
    this.open(this.storage);
  }

  allocatedBytes(): number {
    return this.storage ? this.storage.slots.byteLength + this.storage.keys.byteLength : 0;
  }

  private open({ code, slots }: Storage): void {
    code.open(4 * this.width, slots.byteOffset, slots.length, this.size);
  }

  private found({ ids, added }: Storage, size: number): Found {
    const addedCount = size - this.size;
    this.size = size;
    return { ids, added: added.subarray(0, addedCount) };
  }
}
