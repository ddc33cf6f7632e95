import type { DataType } from '#planner/types/data-type';
import { type Column, widthOf } from '../../../columns/column.js';
import type { FixedBuilder } from '../../../columns/flat-builders.js';
import { grow } from '../../../memory/grow.js';
import type { BufferOwner, HeapBuffer } from '../../../memory/heap-buffer.js';
import type { Accumulator } from './accumulator.js';
import { Input } from './inputs.js';
import { Output } from './records.js';

/** `bit_and`, `bit_or` and `bit_xor`. AND runs as the OR of the inverted words, so that every group starts at 0. */
export class Bitwise implements Accumulator {
  /** For each group, 1 once it has a value, then two words. */
  private records = new Int32Array(0);
  private readonly buffer: HeapBuffer;
  private readonly inversion: number;
  private readonly input = new Input();
  private readonly output: Output<FixedBuilder>;

  constructor(
    type: DataType,
    private readonly operation: 'and' | 'or' | 'xor',
    owner: BufferOwner,
  ) {
    this.buffer = owner.heapBuffer();
    this.inversion = operation === 'and' ? -1 : 0;
    this.output = new Output(type, owner);
  }

  resize(groupCount: number): void {
    this.records = grow(this.records, 3 * groupCount, this.buffer);
  }

  update(groups: Int32Array, [column]: readonly Column[], count: number): void {
    this.merge(groups, column, count);
  }

  merge(groups: Int32Array, column: Column, count: number): void {
    const present = this.input.skipNulls(groups, column, count);
    const words = this.input.words(column, count);
    const width = widthOf(column.type);
    const { records, inversion } = this;
    const isXor = this.operation === 'xor';
    for (let row = 0; row < count; row++) {
      const at = 3 * present[row];
      if (at < 0) continue;
      records[at] = 1;
      for (let word = 0; word < width; word++) {
        if (isXor) records[at + 1 + word] ^= words[row * width + word];
        else records[at + 1 + word] |= words[row * width + word] ^ inversion;
      }
    }
  }

  states(start: number, end: number): Column {
    const builder = this.output.sized(end - start);
    const { values, width } = builder;
    for (let row = 0, at = 3 * start; row < end - start; row++, at += 3) {
      for (let word = 0; word < width; word++)
        values[row * width + word] = this.records[at + 1 + word] ^ this.inversion;
      if (this.records[at] === 0) builder.markNull(row);
    }
    return builder.view();
  }

  results(start: number, end: number): Column {
    return this.states(start, end);
  }

  reset(): void {
    this.records.fill(0);
  }

  allocatedBytes(): number {
    return this.records.byteLength;
  }
}
