import { PartwiseError } from '#planner/errors';
import { BITMAP_BYTES } from '#planner/functions/aggregate/bitmaps';
import type { Call } from '#planner/plan/expression';
import type { BytesColumn, Column } from '../../../columns/column.js';
import { readInt64 } from '../../../columns/words.js';
import type { BufferOwner } from '../../../memory/heap-buffer.js';
import type { Accumulator } from './accumulator.js';
import { FixedBinaries } from './fixed-binaries.js';
import { Input, wordsOf } from './inputs.js';

/** `bitmap_or_agg` and `bitmap_and_agg`. A bitmap that is too short counts as padded with zeros. */
export class Bitmaps extends FixedBinaries implements Accumulator {
  protected readonly input = new Input();

  constructor(
    private readonly operation: 'and' | 'or',
    owner: BufferOwner,
  ) {
    super(new Uint8Array(BITMAP_BYTES).fill(operation === 'and' ? 0xff : 0), owner);
  }

  update(groups: Int32Array, [column]: readonly Column[], count: number): void {
    this.merge(groups, column, count);
  }

  merge(groups: Int32Array, column: Column, count: number): void {
    const present = this.input.skipNulls(groups, column, count);
    const { offsets, bytes } = column as BytesColumn;
    const bitmaps = this.bytes;
    for (let row = 0; row < count; row++) {
      const at = present[row] * BITMAP_BYTES;
      if (at < 0) continue;
      const start = offsets[row];
      const length = Math.min(offsets[row + 1] - start, BITMAP_BYTES);
      if (this.operation === 'or') for (let i = 0; i < length; i++) bitmaps[at + i] |= bytes[start + i];
      else for (let i = 0; i < BITMAP_BYTES; i++) bitmaps[at + i] &= i < length ? bytes[start + i] : 0;
    }
  }
}

/** `bitmap_construct_agg`. */
export class BitmapsOfPositions extends Bitmaps {
  constructor(
    private readonly call: Call,
    owner: BufferOwner,
  ) {
    super('or', owner);
  }

  override update(groups: Int32Array, [column]: readonly Column[], count: number): void {
    const present = this.input.skipNulls(groups, column, count);
    const words = wordsOf(column);
    for (let row = 0; row < count; row++) {
      if (present[row] < 0) continue;
      const position = words[2 * row];
      if (words[2 * row + 1] !== 0 || position >>> 3 >= BITMAP_BYTES) {
        const reason = `A bitmap has the positions 0 to ${8 * BITMAP_BYTES - 1}, not ${readInt64(words, row)}.`;
        throw new PartwiseError('INVALID_BITMAP_POSITION', reason, { origin: this.call.origin });
      }
      this.bytes[present[row] * BITMAP_BYTES + (position >> 3)] |= 1 << (position & 7);
    }
  }
}
