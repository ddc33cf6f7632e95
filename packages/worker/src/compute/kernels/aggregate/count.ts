import { BIGINT } from '#planner/types/data-type';
import type { Column, FixedColumn } from '../../../columns/column.js';
import type { FixedBuilder } from '../../../columns/flat-builders.js';
import { countTrue } from '../../../columns/select-true.js';
import { readInt64, writeInt64 } from '../../../columns/words.js';
import { Input } from './inputs.js';
import type { Ledger } from './ledger.js';
import { Output } from './records.js';
import { Sums } from './tally.js';

/** Counts the rows in which no argument is NULL. */
export class Count extends Sums {
  private readonly input = new Input();
  private readonly output = new Output<FixedBuilder>(BIGINT, this.ledger);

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
