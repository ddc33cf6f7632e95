import { BATCH_ROWS, type Column } from '../columns/column.js';
import { sliceColumn } from '../columns/slice.js';
import type { HeapBuffer } from '../memory/heap-buffer.js';
import { hashRows } from './hash-rows.js';

/** Each key sets four bits of one word. With this many keys to a word, about one stranger in 150 gets through. */
const KEYS_PER_WORD = 2;

const hashes = new Int32Array(BATCH_ROWS);

/** A set of keys of any type, which now and then takes another key for one of them. A test reads one word. */
export class BloomFilter {
  private readonly words: Int32Array;

  /** For about `count` keys. More only make it err more often. */
  constructor(count: number, buffer: HeapBuffer) {
    this.words = buffer.array<Int32Array>(Int32Array, 2 ** Math.ceil(Math.log2(1 + count / KEYS_PER_WORD))).fill(0);
  }

  add(keys: Column): void {
    const { words } = this;
    const mask = words.length - 1;
    for (let start = 0; start < keys.length; start += BATCH_ROWS) {
      const count = Math.min(BATCH_ROWS, keys.length - start);
      hashRows([sliceColumn(keys, start, start + count)], count, hashes);
      for (let row = 0; row < count; row++) words[hashes[row] & mask] |= bitsOf(hashes[row]);
    }
  }

  /** Writes -1 for each row that is surely not in the set, and 0 for the others. */
  find(column: Column, verdicts: Int32Array): void {
    const { words } = this;
    const mask = words.length - 1;
    hashRows([column], column.length, verdicts);
    for (let row = 0; row < column.length; row++) {
      const missing = bitsOf(verdicts[row]) & ~words[verdicts[row] & mask];
      verdicts[row] = (missing | -missing) >> 31;
    }
  }
}

/** The hash is mixed again, since its low bits choose the word and a shuffle may have fixed its high ones. */
function bitsOf(hash: number): number {
  const mixed = Math.imul(hash ^ (hash >>> 17), 0x9e3779b1);
  return (1 << (mixed >>> 27)) | (1 << (mixed >>> 22)) | (1 << (mixed >>> 17)) | (1 << (mixed >>> 12));
}
