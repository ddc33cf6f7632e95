import { BIGINT } from '#planner/types/data-type';
import type { Column, FixedColumn } from '../../../columns/column.js';
import type { FixedBuilder } from '../../../columns/flat-builders.js';
import type { Accumulator } from './accumulator.js';
import { Input, WORD, wordsOf } from './inputs.js';
import { Output, Sums } from './records.js';

/** Counts the rows in which no argument is NULL. */
export class Count extends Sums implements Accumulator {
  protected readonly input = new Input();
  private readonly output = new Output<FixedBuilder>(BIGINT);

  constructor() {
    super(1);
  }

  update(groups: Int32Array, args: readonly Column[], count: number): void {
    const present = args.reduce((masked, column) => this.input.skipNulls(masked, column, count), groups);
    const counts = this.records;
    for (let row = 0; row < count; row++) {
      const group = present[row];
      if (group >= 0) counts[group]++;
    }
  }

  updateAll(args: readonly Column[], count: number): boolean {
    const [first, second] = args.flatMap(({ validity }) => (validity ? [validity] : []));
    if (!second) this.records[0] += first ? countBits(first, count) : count;
    return !second;
  }

  merge(groups: Int32Array, states: Column, count: number): void {
    const counts = this.records;
    const words = wordsOf(states);
    for (let row = 0; row < count; row++) {
      const group = groups[row];
      if (group >= 0) counts[group] += words[2 * row + 1] * WORD + (words[2 * row] >>> 0);
    }
  }

  states(start: number, end: number): Column {
    const builder = this.output.sized(end - start);
    const words = builder.values as Int32Array;
    const counts = this.records;
    for (let group = start, at = 0; group < end; group++, at += 2) {
      words[at] = counts[group];
      words[at + 1] = counts[group] / WORD;
    }
    return builder.view();
  }

  results(start: number, end: number): Column {
    return this.states(start, end);
  }
}

export class CountIf extends Count {
  override update(groups: Int32Array, [condition]: readonly Column[], count: number): void {
    const present = this.input.skipNulls(groups, condition, count);
    const flags = (condition as FixedColumn).values as Uint8Array;
    const counts = this.records;
    for (let row = 0; row < count; row++) {
      const group = present[row];
      if (group >= 0) counts[group] += flags[row];
    }
  }

  override updateAll([condition]: readonly Column[], count: number): boolean {
    this.records[0] += countTrue(condition as FixedColumn, count);
    return true;
  }
}

export function countBits(bitmap: Uint8Array, count: number): number {
  let total = 0;
  for (let at = 0; 8 * at < count; at++) {
    let bits = bitmap[at] & (0xff >> Math.max(0, 8 * at + 8 - count));
    bits -= (bits >> 1) & 0x55;
    bits = (bits & 0x33) + ((bits >> 2) & 0x33);
    total += (bits + (bits >> 4)) & 0x0f;
  }
  return total;
}

const LOW_BITS = 0x01010101;
/** Four bits times this, masked with `LOW_BITS`, are four bytes. */
const SPREAD = 0x00204081;

/** Adds eight flags at a time as the bytes of two words, whose byte lanes one multiplication then sums. */
export function countTrue({ values, validity }: FixedColumn, count: number): number {
  const view = new DataView(values.buffer, values.byteOffset, count);
  const whole = count >> 3;
  let total = 0;
  for (let at = 0; at < whole; ) {
    let lanes = 0;
    // The sum of all lanes must fit one byte.
    const end = Math.min(whole, at + 31);
    if (validity === null) {
      for (; at < end; at++) lanes = (lanes + view.getInt32(8 * at, true) + view.getInt32(8 * at + 4, true)) | 0;
    } else {
      for (; at < end; at++) {
        const low = view.getInt32(8 * at, true) & ((validity[at] & 15) * SPREAD) & LOW_BITS;
        const high = view.getInt32(8 * at + 4, true) & ((validity[at] >> 4) * SPREAD) & LOW_BITS;
        lanes = (lanes + low + high) | 0;
      }
    }
    total += Math.imul(lanes, LOW_BITS) >>> 24;
  }
  const lastBits = validity === null || count === 8 * whole ? 0xff : validity[whole];
  for (let row = 8 * whole; row < count; row++) total += values[row] & (lastBits >> (row & 7)) & 1;
  return total;
}
