import { COUNT_AT, emptySketch, MULTIPLIERS_AT, type SketchShape } from '#planner/functions/aggregate/count-min';
import type { Call } from '#planner/plan/expression';
import type { BytesColumn, Column } from '../../../columns/column.js';
import { readInt64 } from '../../../columns/words.js';
import type { BufferOwner } from '../../../memory/heap-buffer.js';
import { murmur3 } from '../hashes/murmur3.js';
import type { Accumulator } from './accumulator.js';
import { FixedBinaries } from './fixed-binaries.js';
import { Input, wordsOf } from './inputs.js';

const viewOf = (bytes: Uint8Array) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

const add = (view: DataView, at: number, amount: bigint) => view.setBigInt64(at, view.getBigInt64(at) + amount);

/** `count_min_sketch`. Each group's state is its result. */
export class CountMinSketches extends FixedBinaries implements Accumulator {
  private readonly input = new Input();
  private readonly shape: SketchShape;
  private readonly countersAt: number;

  constructor(call: Call, owner: BufferOwner) {
    super(emptySketch(call), owner);
    this.shape = call.options as SketchShape;
    this.countersAt = MULTIPLIERS_AT + 8 * this.shape.depth;
  }

  update(groups: Int32Array, [column]: readonly Column[], count: number): void {
    const present = this.input.skipNulls(groups, column, count);
    const { depth, width } = this.shape;
    const view = viewOf(this.bytes);
    const hash = column.layout === 'bytes' ? bytesHash(column) : integerHash(wordsOf(column), viewOf(this.empty));
    for (let row = 0; row < count; row++) {
      const start = present[row] * this.empty.length;
      if (start < 0) continue;
      add(view, start + COUNT_AT, 1n);
      for (let level = 0; level < depth; level++)
        add(view, start + this.countersAt + 8 * (level * width + (hash(row, level) % width)), 1n);
    }
  }

  merge(groups: Int32Array, column: Column, count: number): void {
    const present = this.input.skipNulls(groups, column, count);
    const { offsets, bytes } = column as BytesColumn;
    const [view, other] = [viewOf(this.bytes), viewOf(bytes)];
    for (let row = 0; row < count; row++) {
      const start = present[row] * this.empty.length;
      if (start < 0) continue;
      add(view, start + COUNT_AT, other.getBigInt64(offsets[row] + COUNT_AT));
      for (let at = this.countersAt; at < this.empty.length; at += 8)
        add(view, start + at, other.getBigInt64(offsets[row] + at));
    }
  }
}

const integerHash = (words: Int32Array, sketch: DataView) => (row: number, level: number) => {
  const product = BigInt.asIntN(64, sketch.getBigInt64(MULTIPLIERS_AT + 8 * level) * BigInt(readInt64(words, row)));
  return Number(BigInt.asUintN(31, product + (product >> 32n)));
};

const bytesHash =
  ({ offsets, bytes }: BytesColumn) =>
  (row: number, level: number) => {
    const first = murmur3.bytes(bytes, offsets[row], offsets[row + 1], 0);
    return Math.abs((first + Math.imul(level, murmur3.bytes(bytes, offsets[row], offsets[row + 1], first))) | 0);
  };
