import type { Column } from '../../../columns/column.js';
import type { FixedBuilder } from '../../../columns/flat-builders.js';
import type { Accumulator } from './accumulator.js';
import { FOLDS, type FoldName } from './folds.js';
import { cellCountOf, type Ledger, type Step } from './ledger.js';

/** An accumulator whose state is a few cells of a ledger. Those that share one are resized and reset together. */
export abstract class Tally implements Accumulator {
  protected readonly cell: number;

  constructor(
    protected readonly ledger: Ledger,
    protected readonly folds: readonly FoldName[],
  ) {
    this.cell = ledger.allot(cellCountOf(folds));
  }

  abstract states(start: number, end: number): Column;

  resize(groupCount: number): void {
    this.ledger.resize(groupCount);
  }

  update(groups: Int32Array | undefined, [column]: readonly Column[], count: number): void {
    this.ledger.post(groups, count, [this.stepOver(column)]);
  }

  updateAll(args: readonly Column[], count: number): boolean {
    this.update(undefined, args, count);
    return true;
  }

  merge(groups: Int32Array, states: Column, count: number): void {
    this.ledger.post(groups, count, [this.stepOver(states)]);
  }

  results(start: number, end: number): Column {
    return this.states(start, end);
  }

  reset(): void {
    this.ledger.resize(0);
  }

  allocatedBytes(): number {
    return (this.ledger.doubles.byteLength * cellCountOf(this.folds)) / this.ledger.stride;
  }

  protected stepOver(column: Column, folds = this.folds, skipped = 0): Step {
    return { folds, cell: this.cell + skipped, column };
  }

  /** Copies each group's cells, from the one after `skipped` on, into the builder's rows. */
  protected copyCells(start: number, skipped: number, { values, width, length }: FixedBuilder): void {
    const { words, doubles, stride } = this.ledger;
    const first = start * stride + this.cell + skipped;
    if (values instanceof Float64Array || values instanceof Float32Array)
      for (let row = 0; row < length; row++) values[row] = doubles[first + row * stride];
    else if (values instanceof Int32Array) copyWords(words, 2 * first, 2 * stride, values, width, length);
    else for (let row = 0; row < length; row++) values[row] = words[2 * (first + row * stride)];
  }

  /** For a tally whose first cell is 0 until it has seen a value, and whose state is in the others. */
  protected valuesOrNull(start: number, builder: FixedBuilder) {
    this.copyCells(start, 1, builder);
    const { words, stride } = this.ledger;
    markEmpty(words, 2 * (start * stride + this.cell), 2 * stride, builder);
    return builder.view();
  }
}

// These loops stand alone because V8 is slow to optimize them inside a method that runs once a batch.
function markEmpty(words: Int32Array, first: number, step: number, builder: FixedBuilder): void {
  for (let row = 0, at = first, { length } = builder; row < length; row++, at += step)
    if ((words[at] | words[at + 1]) === 0) builder.markNull(row);
}

function copyWords(source: Int32Array, first: number, step: number, target: Int32Array, width: number, count: number) {
  for (let from = first, to = 0, end = count * width; to < end; from += step)
    for (let word = 0; word < width; word++) target[to++] = source[from + word];
}

/** A tally in which every fold adds. */
export abstract class Sums extends Tally {
  readonly negate = this.folds.includes('addDouble')
    ? undefined
    : (first: number) => {
        const { words, stride, groupCount } = this.ledger;
        let cell = this.cell;
        for (const name of this.folds) {
          const cells = FOLDS[name].cells.length;
          for (let group = first; group < groupCount; group++)
            negateWords(words, 2 * (group * stride + cell), 2 * cells);
          cell += cells;
        }
      };

  addPrevious(continues: Uint8Array): void {
    const { words, doubles, stride, groupCount } = this.ledger;
    let cell = this.cell;
    for (const name of this.folds) {
      const cells = FOLDS[name].cells.length;
      for (let group = 1, at = cell + stride; group < groupCount; group++, at += stride) {
        if (continues[group] === 0) continue;
        if (name === 'addDouble') doubles[at] += doubles[at - stride];
        else addWords(words, 2 * (at - stride), 2 * at, 2 * cells);
      }
      cell += cells;
    }
  }
}

function negateWords(words: Int32Array, first: number, count: number): void {
  for (let at = first, carry = 1; at < first + count; at++) {
    words[at] = ~words[at] + carry;
    if (words[at] !== 0) carry = 0;
  }
}

function addWords(words: Int32Array, from: number, to: number, count: number): void {
  for (let word = 0, carry = 0; word < count; word++) {
    const a = words[from + word];
    const b = words[to + word];
    const sum = (a + b + carry) | 0;
    words[to + word] = sum;
    carry = ((a & b) | ((a | b) & ~sum)) >>> 31;
  }
}
