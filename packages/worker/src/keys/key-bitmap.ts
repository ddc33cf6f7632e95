import type { Column } from '../columns/column.js';
import { fillNulls, nullRowsOf } from '../columns/null-rows.js';
import type { HeapBuffer } from '../memory/heap-buffer.js';
import { keyLoops } from '../wasm/key-loops.js';
import { boundsOf, forEachKeyWindow, isIntegerKey } from './integer-keys.js';

/** A hash table would take more than this. */
const BYTES_PER_KEY = 24;

/**
 * A fixed set of integer keys, as two bits for each number between the least and the greatest. A key's id is its rank,
 * and NULL's comes last. Finding one takes no branch and one load, from far less memory than a hash table has.
 */
export class KeyBitmap {
  readonly size: number;
  private readonly nullId: number;

  /** Undefined unless the column has integers that lie close together, or whose bitmap fits `spareBytes`. */
  static of(column: Column, spareBytes: number, buffer: HeapBuffer): KeyBitmap | undefined {
    const bounds = isIntegerKey(column.type) ? boundsOf(column) : undefined;
    if (!bounds) return undefined;
    const blockCount = Number((bounds.greatest - bounds.least) >> 5n) + 1;
    const bytes = 8 * (blockCount + 1);
    if (bytes > Math.min(2 ** 28, Math.max(spareBytes, BYTES_PER_KEY * column.length)) || !buffer.tryReserve(bytes))
      return undefined;
    buffer.bytes(bytes).fill(0);
    return new KeyBitmap(column, bounds.least, buffer.address, blockCount);
  }

  private constructor(
    column: Column,
    private readonly least: bigint,
    private readonly blocks: number,
    private readonly blockCount: number,
  ) {
    forEachKeyWindow(column, column.length, (keys, width, validity, count) =>
      keyLoops().setBits(keys, width, validity, count, least, blocks),
    );
    const size = keyLoops().countBits(blocks, blockCount);
    this.nullId = nullRowsOf(column, column.length).length > 0 ? size : -1;
    this.size = Math.max(size, this.nullId + 1);
  }

  /** Writes each row's id, or -1, to an array in the arena. The column may be of another width. */
  find(column: Column, count: number, ids: Int32Array): void {
    const { least, blocks, blockCount, nullId } = this;
    forEachKeyWindow(column, count, (keys, width, _, rows, first) =>
      keyLoops().rankKeys(keys, width, rows, least, blocks, blockCount, ids.byteOffset + 4 * first),
    );
    fillNulls(column, count, ids, nullId);
  }
}
