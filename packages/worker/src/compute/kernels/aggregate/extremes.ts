import { type DataType, isFloating } from '#planner/types/data-type';
import { type Column, widthOf } from '../../../columns/column.js';
import type { FixedBuilder } from '../../../columns/flat-builders.js';
import type { Accumulator } from './accumulator.js';
import { BooleanExtreme } from './boolean-extreme.js';
import { extremeValue } from './choice.js';
import type { Ledger } from './ledger.js';
import { Output } from './records.js';
import { Tally } from './tally.js';

/** 1 looks for the greatest value, and -1 for the least. */
export type Direction = 1 | -1;

/** `min` or `max`, whose state is its result. */
export function extreme(type: DataType, direction: Direction, ledger: Ledger): Accumulator {
  if (type.kind === 'boolean') return new BooleanExtreme(direction, ledger);
  return [1, 2].includes(widthOf(type))
    ? new NumberExtreme(type, direction, ledger)
    : extremeValue(type, direction, ledger);
}

/** For the types of up to 64 bits. */
class NumberExtreme extends Tally {
  private readonly output: Output<FixedBuilder>;

  constructor(type: DataType, direction: Direction, ledger: Ledger) {
    super(ledger, [`${direction > 0 ? 'greatest' : 'least'}${isFloating(type) ? 'Double' : 'Integer'}`]);
    this.output = new Output(type, ledger);
  }

  statesOfRows([column]: readonly Column[]): Column {
    return column;
  }

  states(start: number, end: number): Column {
    return this.valuesOrNull(start, this.output.sized(end - start));
  }
}
