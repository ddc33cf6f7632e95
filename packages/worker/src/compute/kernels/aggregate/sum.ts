import { PartwiseError } from '#planner/errors';
import type { Call } from '#planner/plan/expression';
import {
  type DataType,
  DOUBLE,
  decimalType,
  field,
  isAnsiInterval,
  MAX_PRECISION,
  structType,
  typeName,
} from '#planner/types/data-type';
import { type Long, toLong } from '#planner/types/value';
import { type Column, type FixedColumn, isValid, type StructColumn, widthOf } from '../../../columns/column.js';
import type { FixedBuilder } from '../../../columns/flat-builders.js';
import { readInt128 } from '../../../columns/words.js';
import type { Accumulator } from './accumulator.js';
import { wordsOf } from './inputs.js';
import { Output } from './records.js';
import { DoubleTotals, ExactTotals, type Totals } from './totals.js';

export const sum = (call: Call): Accumulator => (call.type.kind === 'double' ? new DoubleTotals() : new ExactSum(call));

class ExactSum extends ExactTotals implements Accumulator {
  private readonly sums: Output<FixedBuilder>;

  constructor(private readonly call: Call) {
    super();
    this.sums = new Output(call.type);
  }

  results(start: number, end: number): Column {
    const totals = this.states(start, end);
    const { type, mode } = this.call;
    const width = widthOf(type);
    const fits = rangeTest(type);
    const wraps = type.kind === 'bigint' && mode === 'legacy';
    const builder = this.sums.sized(end - start);
    const [words, target] = [wordsOf(totals), builder.values as Int32Array];
    for (let row = 0; row < end - start; row++) {
      for (let word = 0; word < width; word++) target[row * width + word] = words[4 * row + word];
      if (!isValid(totals, row)) builder.markNull(row);
      else if (!wraps && !fits(readInt128(words, row))) {
        raiseOverflow(this.call, type);
        builder.markNull(row);
      }
    }
    return builder.view();
  }
}

/** Whether an exact type holds a value. */
function rangeTest(type: DataType): (value: Long) => boolean {
  const bound = type.kind === 'decimal' ? 10n ** BigInt(type.precision) : 2n ** BigInt(32 * widthOf(type) - 1);
  const [least, greatest] = [type.kind === 'decimal' ? 1n - bound : -bound, bound - 1n];
  // Rounding the bounds cannot change how a safe integer compares with them.
  const [low, high] = [Number(least), Number(greatest)];
  return (value) => (typeof value === 'number' ? value >= low && value <= high : value >= least && value <= greatest);
}

/** Returns when the result is to be NULL instead. Intervals overflow even without ANSI mode. */
function raiseOverflow({ name, mode, origin }: Call, type: DataType, code = 'ARITHMETIC_OVERFLOW'): void {
  if (mode === 'try' || (mode === 'legacy' && !isAnsiInterval(type))) return;
  throw new PartwiseError(
    isAnsiInterval(type) ? 'INTERVAL_ARITHMETIC_OVERFLOW.WITH_SUGGESTION' : code,
    `${name} overflows ${typeName(type)}. Use try_${name} to get NULL instead.`,
    { origin },
  );
}

/** The state is a struct of the total and, as a double, the count. */
export class Average implements Accumulator {
  private readonly totals: Totals;
  private readonly counts = new Output<FixedBuilder>(DOUBLE);
  private readonly averages: Output<FixedBuilder>;

  constructor(private readonly call: Call) {
    this.totals = call.type.kind === 'double' ? new DoubleTotals() : new ExactTotals();
    this.averages = new Output(call.type);
  }

  resize(groupCount: number): void {
    this.totals.resize(groupCount);
  }

  update(groups: Int32Array, args: readonly Column[], count: number): void {
    this.totals.update(groups, args, count);
  }

  updateAll(args: readonly Column[], count: number): boolean {
    return this.totals.updateAll(args, count);
  }

  merge(groups: Int32Array, states: Column, count: number): void {
    const [totals, counts] = (states as StructColumn).children as FixedColumn[];
    this.totals.merge(groups, totals, count);
    this.totals.mergeCounts(groups, counts.values as Float64Array, count);
  }

  addPrevious(continues: Uint8Array): void {
    this.totals.addPrevious(continues);
  }

  states(start: number, end: number): Column {
    const totals = this.totals.states(start, end);
    const counts = this.counts.sized(end - start);
    const values = counts.values as Float64Array;
    for (let group = start; group < end; group++) values[group - start] = this.totals.countOf(group);
    const type = structType([field('total', totals.type), field('count', DOUBLE)]);
    return { layout: 'struct', type, length: end - start, validity: null, children: [totals, counts.view()] };
  }

  results(start: number, end: number): Column {
    const { values } = this.totals.states(start, end);
    const divide = this.call.type.kind === 'double' ? undefined : exactDivider(this.call);
    const builder = this.averages.begin(end - start);
    for (let row = 0; row < end - start; row++) {
      const count = this.totals.countOf(start + row);
      if (count === 0) builder.appendNull();
      else builder.append(divide ? divide(readInt128(values, row), count) : values[row] / count);
    }
    return builder.view();
  }

  reset(): void {
    this.totals.reset();
  }

  allocatedBytes(): number {
    return this.totals.allocatedBytes();
  }
}

/** As in Spark, the total must fit the type that `sum` would give it. */
function exactDivider(call: Call): (total: Long, count: number) => Long | null {
  const { type } = call;
  const input = call.args[0].type;
  const totalType =
    input.kind === 'decimal' ? decimalType(Math.min(input.precision + 10, MAX_PRECISION), input.scale) : type;
  const shift = input.kind === 'decimal' && type.kind === 'decimal' ? 10 ** (type.scale - input.scale) : 1;
  const [totalFits, averageFits] = [rangeTest(totalType), rangeTest(type)];
  return (total, count) => {
    const average = divideHalfUp(total, shift, count);
    if (!totalFits(total)) raiseOverflow(call, totalType);
    else if (!averageFits(average)) raiseOverflow(call, type, 'NUMERIC_VALUE_OUT_OF_RANGE.WITH_SUGGESTION');
    else return average;
    return null;
  };
}

/** `total * shift / count`, with halves rounded away from zero. */
function divideHalfUp(total: Long, shift: number, count: number): Long {
  if (typeof total === 'number' && Math.abs(total) * shift < 2 ** 51) {
    const doubled = 2 * Math.abs(total) * shift + count;
    return Math.sign(total) * ((doubled - (doubled % (2 * count))) / (2 * count)) + 0;
  }
  const doubled = 2n * BigInt(total) * BigInt(shift);
  return toLong((doubled + BigInt(total < 0 ? -count : count)) / BigInt(2 * count));
}
