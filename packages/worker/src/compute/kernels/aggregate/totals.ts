import type { Call } from '#planner/plan/expression';
import { DOUBLE, decimalType, MAX_PRECISION } from '#planner/types/data-type';
import { type FixedColumn, widthOf } from '../../../columns/column.js';
import type { FixedBuilder } from '../../../columns/flat-builders.js';
import type { Ledger } from './ledger.js';
import { Output } from './records.js';
import { Sums } from './tally.js';

/** The high word of a state that has passed 128 bits. No decimal has it. */
const OVERFLOWED = -(2 ** 31);

/**
 * What `sum` and `avg` keep: a count, then a total. An exact one is wider than its values, and only the finished total
 * has to fit its type, so whether a sum overflows does not depend on how its rows were partitioned.
 */
export abstract class Totals extends Sums {
  private readonly output: Output<FixedBuilder>;

  constructor(
    protected readonly call: Call,
    ledger: Ledger,
  ) {
    const isExact = call.type.kind !== 'double';
    super(ledger, ['count', !isExact ? 'addDouble' : widthOf(call.args[0].type) > 2 ? 'add192' : 'add128']);
    this.output = new Output(isExact ? decimalType(MAX_PRECISION, 0) : DOUBLE, ledger);
  }

  /** As doubles or 128-bit integers, and NULL for a group without values. */
  protected totals(start: number, end: number): FixedColumn {
    const totals = this.valuesOrNull(start, this.output.sized(end - start));
    if (this.folds[1] !== 'add192') return totals;
    const { words, stride } = this.ledger;
    for (let row = 0, at = 2 * (start * stride + this.cell + 3); row < totals.length; row++, at += 2 * stride) {
      const sign = words[at - 1] >> 31;
      if (words[at] !== sign || words[at + 1] !== sign) totals.values.set([0, OVERFLOWED], 4 * row + 2);
    }
    return totals;
  }
}
