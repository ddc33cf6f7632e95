import { BIGINT } from '#planner/types/data-type';
import type { Column, FixedColumn } from '../../../columns/column.js';
import type { FixedBuilder } from '../../../columns/flat-builders.js';
import { readInt64, writeInt64 } from '../../../columns/words.js';
import { Input } from './inputs.js';
import type { Ledger } from './ledger.js';
import { Output } from './records.js';
import { Sums } from './tally.js';

/** Counts the rows in which no argument is NULL. */
export class Count extends Sums {
  private readonly input = new Input();
  private readonly output = new Output<FixedBuilder>(BIGINT);

  constructor(ledger: Ledger, fold: 'count' | 'add64' = 'count') {
    super(ledger, [fold]);
  }

  override update(groups: Int32Array, args: readonly Column[], count: number): void {
    super.update(
      args.slice(1).reduce((masked, column) => this.input.skipNulls(masked, column, count), groups),
      args,
      count,
    );
  }

  override updateAll(args: readonly Column[], count: number): boolean {
    const [first, second] = args.flatMap(({ validity }) => (validity ? [validity] : []));
    if (!second) this.addToFirst(first ? countBits(first, count) : count);
    return !second;
  }

  override merge(groups: Int32Array, states: Column, count: number): void {
    this.ledger.post(groups, count, [this.stepOver(states, ['add64'])]);
  }

  states(start: number, end: number): Column {
    const builder = this.output.sized(end - start);
    this.copyCells(start, 0, builder);
    return builder.view();
  }

  protected addToFirst(rows: number): void {
    const { words } = this.ledger;
    writeInt64(words, this.cell, Number(readInt64(words, this.cell)) + rows);
  }
}

/** Adds up the flags. */
export class CountIf extends Count {
  constructor(ledger: Ledger) {
    super(ledger, 'add64');
  }

  override updateAll([condition]: readonly Column[], count: number): boolean {
    this.addToFirst(countTrue(condition as FixedColumn, count));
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
