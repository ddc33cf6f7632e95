import { grow } from '../memory/grow.js';
import type { PackedKeys } from './key-packer.js';

/** With more keys than this, a search is likely to miss the cache. */
const CACHED_KEYS = 2 ** 14;
/** So many rows' cache lines, and the addresses of their pages, stay at hand from one pass to the next. */
const STRETCH_ROWS = 512;

/** A batch's way through the table. */
export interface Search extends PackedKeys {
  readonly insert: boolean;
  readonly ids: Int32Array;
  /** For each row, the slot at which its search stands. Only the bits of a slot number count. */
  readonly positions: Int32Array;
  /** The rows that became new keys, in order of id. */
  readonly added: Int32Array;
  addedCount: number;
}

/** Numbers packed keys, by open addressing with linear probing. */
export class SlotTable {
  size = 0;
  /** What `approach` read, kept so that the compiler cannot drop the reads. */
  touched = 0;
  /** 0, or a key's id plus 1 in the bits of a slot number, under the rest of its hash. At most half are used. */
  private slots = new Int32Array(2);
  /** By id plus 1. */
  private words = new Int32Array(0);
  private hashes = new Int32Array(0);

  constructor(private readonly width: number) {}

  /** The most that a table takes for each key that it has reserved. */
  static bytesPerKey(width: number): number {
    return 16 + 4 * width + 4;
  }

  /** Moves the rows `start .. end` on to the next slot that has their words. Without one, a row is added or gets -1. */
  search(search: Search, start: number, end: number): void {
    for (let from = start; from < end; from += STRETCH_ROWS) {
      const to = Math.min(end, from + STRETCH_ROWS);
      if (this.size > CACHED_KEYS) this.approach(search, from, to);
      this.probe(search, from, to);
    }
  }

  reserve(keyCount: number): void {
    this.words = grow(this.words, (keyCount + 1) * this.width);
    this.hashes = grow(this.hashes, keyCount + 1);
    if (2 * keyCount <= this.slots.length) return;
    const slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * keyCount)));
    const { hashes, size } = this;
    const mask = slots.length - 1;
    for (let entry = 1; entry <= size; entry++) {
      let at = hashes[entry] & mask;
      while (slots[at] !== 0) at = (at + 1) & mask;
      slots[at] = (hashes[entry] & ~mask) | entry;
    }
    this.slots = slots;
  }

  reset(): void {
    if (this.size > 0) this.slots.fill(0);
    this.size = 0;
  }

  allocatedBytes(): number {
    return this.slots.byteLength + this.words.byteLength + this.hashes.byteLength;
  }

  /**
   * Brings into the cache the slots and the keys that `probe` will read. The first and the last loop have no branch
   * that depends on what they read, so the processor waits for many of their misses at once.
   */
  private approach({ hashes, positions, ids }: Search, start: number, end: number): void {
    const { slots, words, width } = this;
    const mask = slots.length - 1;
    let touched = 0;
    for (let row = start; row < end; row++) touched ^= slots[positions[row] & mask];
    for (let row = start; row < end; row++) {
      const hash = hashes[row];
      let at = positions[row] & mask;
      let slot = slots[at];
      while (((slot ^ hash) & ~mask) !== 0 && slot !== 0) {
        at = (at + 1) & mask;
        slot = slots[at];
      }
      positions[row] = at;
      ids[row] = Math.imul(slot & mask, width);
    }
    for (let row = start; row < end; row++) touched ^= words[ids[row]];
    this.touched = touched;
  }

  private probe(search: Search, start: number, end: number): void {
    const { words, hashes, positions, ids } = search;
    const { slots, words: known, width } = this;
    const mask = slots.length - 1;
    for (let row = start; row < end; row++) {
      const hash = hashes[row];
      const a = Math.imul(row, width);
      let at = positions[row] & mask;
      let slot = slots[at];
      for (; slot !== 0; at = (at + 1) & mask, slot = slots[at]) {
        if (((slot ^ hash) & ~mask) !== 0) continue;
        const b = Math.imul(slot & mask, width);
        let difference = 0;
        let word = 0;
        do {
          const i = (a + word) | 0;
          const j = (b + word) | 0;
          difference |= (words[i] ^ known[j]) | (words[(i + 1) | 0] ^ known[(j + 1) | 0]);
          difference |= (words[(i + 2) | 0] ^ known[(j + 2) | 0]) | (words[(i + 3) | 0] ^ known[(j + 3) | 0]);
          word = (word + 4) | 0;
        } while (word < width);
        if (difference === 0) break;
      }
      positions[row] = at;
      ids[row] = slot === 0 && search.insert ? this.add(search, row, at) : (slot & mask) - 1;
    }
  }

  private add(search: Search, row: number, at: number): number {
    const { slots, words, width } = this;
    const hash = search.hashes[row];
    const entry = ++this.size;
    slots[at] = (hash & -slots.length) | entry;
    this.hashes[entry] = hash;
    const source = search.words;
    for (let from = row * width, to = entry * width, end = to + width; to < end; ) words[to++] = source[from++];
    search.added[search.addedCount++] = row;
    return entry - 1;
  }
}
