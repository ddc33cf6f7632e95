import { PartwiseError } from '#planner/errors';
import { stateTypeOf } from '#planner/functions/aggregate-state';
import type { Call } from '#planner/plan/expression';
import { BIGINT, type DataType, decimalType, isAnsiInterval, MAX_PRECISION, typeName } from '#planner/types/data-type';
import { type Long, toLong } from '#planner/types/value';
import { type Column, type FixedColumn, isValid, type StructColumn, widthOf } from '../../../columns/column.js';
import type { FixedBuilder } from '../../../columns/flat-builders.js';
import { readInt64, readInt128 } from '../../../columns/words.js';
import { wordsOf } from './inputs.js';
import { Output } from './records.js';
import { Totals } from './totals.js';

export class Sum extends Totals {
  private readonly sums = new Output<FixedBuilder>(this.call.type, this.ledger);

  states(start: number, end: number): Column {
    return this.totals(start, end);
  }

  override results(start: number, end: number): Column {
    const totals = this.totals(start, end);
    if (this.call.type.kind === 'double') return totals;
    const { type, mode } = this.call;
    const width = widthOf(type);
    if (width === 4 && areSmall(wordsOf(totals))) return { ...totals, type };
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

/** Whether the 128-bit integers are all within 2^59, which any decimal of that width holds. */
function areSmall(words: Int32Array): boolean {
  let excess = 0;
  for (let at = 0; at < words.length; at += 4) {
    const sign = words[at + 3] >> 31;
    excess |= (words[at + 3] ^ sign) | (words[at + 2] ^ sign) | ((words[at + 1] ^ sign) >>> 27);
  }
  return excess === 0;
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

/** The state is a struct of the total and the count. */
export class Average extends Totals {
  private readonly counts = new Output<FixedBuilder>(BIGINT, this.ledger);
  private readonly averages = new Output<FixedBuilder>(this.call.type, this.ledger);

  override merge(groups: Int32Array, states: Column, count: number): void {
    const [totals, counts] = (states as StructColumn).children;
    this.ledger.post(groups, count, [this.stepOver(counts, ['add64']), this.stepOver(totals, this.folds.slice(1), 1)]);
  }

  states(start: number, end: number): StructColumn {
    const counts = this.counts.sized(end - start);
    this.copyCells(start, 0, counts);
    const children = [this.totals(start, end), counts.view()];
    return { layout: 'struct', type: stateTypeOf(this.call), length: end - start, validity: null, children };
  }

  override results(start: number, end: number): Column {
    const [{ values }, counts] = this.states(start, end).children as FixedColumn[];
    const divide = this.call.type.kind === 'double' ? undefined : exactDivider(this.call);
    const builder = this.averages.begin(end - start);
    for (let row = 0; row < end - start; row++) {
      const count = Number(readInt64(counts.values, row));
      if (count === 0) builder.appendNull();
      else builder.append(divide ? divide(readInt128(values, row), count) : values[row] / count);
    }
    return builder.view();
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
