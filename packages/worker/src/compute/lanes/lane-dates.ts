// A date's fields, by the arithmetic of years that start in March. Doubles hold every step exactly.
import { type Code, op } from '../../wasm/assembler.js';
import type { LaneKernel } from './lane-arithmetic.js';
import { toDoubles, truncateToInts } from './lane-casts.js';
import type { LaneLoop } from './lane-loop.js';
import { ALL, and, asNumbers, zip } from './lanes.js';

const DAYS_IN_ERA = 146_097;
/** This many eras of 400 years before the year 0, every date is still to come. */
const ERAS_BACK = 15_000;
/** From the 1st of March in that year, a Wednesday, to 1970. */
const EPOCH = ERAS_BACK * DAYS_IN_ERA + 719_468;

/** Whole numbers that are not negative, in eight lanes. */
class Wholes {
  constructor(
    private readonly loop: LaneLoop,
    readonly vectors: readonly Code[],
  ) {}

  /** `factor * this + term` */
  scaled(factor: number, term: number | Wholes): Wholes {
    const terms = typeof term === 'number' ? this.constant(term) : term.vectors;
    const products = zip(this.vectors, this.constant(factor), (x, y) => op('f64x2.mul', x, y));
    return this.keep(zip(products, terms, (x, y) => op('f64x2.add', x, y)));
  }

  /** Rounded down. The half keeps an inexact reciprocal from landing just below a whole quotient. */
  over(divisor: number): Wholes {
    return this.keep(this.scaled(1 / divisor, 0.5 / divisor).vectors.map((each) => op('f64x2.trunc', each)));
  }

  divided(divisor: number): [quotient: Wholes, remainder: Wholes] {
    const quotient = this.over(divisor);
    return [quotient, quotient.scaled(-divisor, this)];
  }

  private constant(value: number): readonly Code[] {
    return this.loop.constant('f64x2', value, ALL).vectors;
  }

  private keep(vectors: readonly Code[]): Wholes {
    return new Wholes(this.loop, this.loop.numbers('f64x2', vectors, ALL).vectors);
  }
}

function civil(days: Wholes) {
  const [centuries, inCentury] = days.scaled(4, 4 * EPOCH + 3).divided(DAYS_IN_ERA);
  const [years, inYear] = inCentury.over(4).scaled(4, 3).divided(1461);
  const [sinceMarch, inMonth] = inYear.over(4).scaled(5, 2).divided(153);
  const isNextYear = sinceMarch.over(10);
  return {
    year: () => centuries.scaled(100, years.scaled(1, isNextYear.scaled(1, -400 * ERAS_BACK))),
    month: () => isNextYear.scaled(-12, sinceMarch.scaled(1, 3)),
    day: () => inMonth.over(5).scaled(1, 1),
  };
}

const ofDays =
  (read: (days: Wholes) => Wholes): LaneKernel =>
  (loop, _, lanesOf) => {
    const dates = asNumbers(lanesOf(0));
    const { vectors } = loop.numbers('f64x2', toDoubles(loop, dates), ALL);
    return loop.numbers('i32x4', truncateToInts(read(new Wholes(loop, vectors)).vectors), dates.valid);
  };

/** As in Spark, these wrap round. */
const wrapping =
  (name: 'i32x4.add' | 'i32x4.sub'): LaneKernel =>
  (loop, _, lanesOf) => {
    const [a, b] = [asNumbers(lanesOf(0)), asNumbers(lanesOf(1))];
    const results = zip(a.vectors, b.vectors, (x, y) => op(name, x, y));
    return loop.numbers('i32x4', results, and(a.valid, b.valid));
  };

export const dateKernels: Record<string, LaneKernel> = {
  year: ofDays((days) => civil(days).year()),
  quarter: ofDays((days) => civil(days).month().scaled(1, 2).over(3)),
  month: ofDays((days) => civil(days).month()),
  day: ofDays((days) => civil(days).day()),
  dayofweek: ofDays((days) =>
    days
      .scaled(1, EPOCH + 3)
      .divided(7)[1]
      .scaled(1, 1),
  ),
  date_add: wrapping('i32x4.add'),
  date_sub: wrapping('i32x4.sub'),
  datediff: wrapping('i32x4.sub'),
};
