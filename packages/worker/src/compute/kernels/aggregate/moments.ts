// The statistical aggregates, by the one-pass updates of Welford and Chan. The operations come in the order in which
// Spark does them, since another order would round differently.

import { PartwiseError } from '#planner/errors';
import { stateTypeOf } from '#planner/functions/aggregate-state';
import type { Call } from '#planner/plan/expression';
import { DOUBLE } from '#planner/types/data-type';
import type { StructBuilder } from '../../../columns/builder.js';
import type { Column, StructColumn } from '../../../columns/column.js';
import type { FixedBuilder } from '../../../columns/flat-builders.js';
import type { BufferOwner } from '../../../memory/heap-buffer.js';
import type { Accumulator, AggregateKernel } from './accumulator.js';
import { doublesOf, Input } from './inputs.js';
import { Output, Records } from './records.js';

/** A statistic of a group that has at least one row, from its record. */
type Statistic = (...record: number[]) => number | null;

/** A record starts with the count of rows. The state is a struct of the record's doubles. */
abstract class Summary extends Records implements Accumulator {
  protected readonly input = new Input();
  private readonly stateOutput: Output<StructBuilder>;
  private readonly resultOutput: Output<FixedBuilder>;

  constructor(
    call: Call,
    owner: BufferOwner,
    private readonly statistic: Statistic,
  ) {
    const stateType = stateTypeOf(call);
    super(stateType.kind === 'struct' ? stateType.fields.length : 0, owner);
    this.stateOutput = new Output(stateType, owner);
    this.resultOutput = new Output(DOUBLE, owner);
  }

  abstract update(groups: Int32Array, args: readonly Column[], count: number): void;
  /** Adds row `row` of the states' fields to the record at `at`. */
  protected abstract combine(at: number, fields: readonly Float64Array[], row: number): void;

  merge(groups: Int32Array, states: Column, count: number): void {
    const fields = (states as StructColumn).children.map(doublesOf);
    const present = this.input.skipNulls(groups, states, count);
    for (let row = 0; row < count; row++) {
      if (present[row] >= 0 && fields[0][row] > 0) this.combine(present[row] * this.stride, fields, row);
    }
  }

  states(start: number, end: number): Column {
    const builder = this.stateOutput.sized(end - start);
    const { records, stride } = this;
    for (const [field, child] of builder.children.entries()) {
      child.reserve(end - start);
      child.length = end - start;
      const values = (child as FixedBuilder).values as Float64Array;
      for (let group = start; group < end; group++) values[group - start] = records[group * stride + field];
    }
    return builder.view();
  }

  results(start: number, end: number): Column {
    const builder = this.resultOutput.begin(end - start);
    const { records, stride, statistic } = this;
    const record = new Array<number>(stride);
    for (let at = start * stride; at < end * stride; at += stride) {
      for (let field = 0; field < stride; field++) record[field] = records[at + field];
      builder.append(record[0] === 0 ? null : statistic(...record));
    }
    return builder.view();
  }
}

/** The count, the mean, and the sum of the squared deviations; in a longer record, of their cubes and fourth powers. */
class Moments extends Summary {
  update(groups: Int32Array, [column]: readonly Column[], count: number): void {
    const present = this.input.skipNulls(groups, column, count);
    const values = doublesOf(column);
    const { records, stride } = this;
    for (let row = 0; row < count; row++) {
      const at = present[row] * stride;
      if (at < 0) continue;
      const delta = values[row] - records[at + 1];
      const step = delta / ++records[at];
      records[at + 1] += step;
      records[at + 2] += delta * (delta - step);
      if (stride === 3) continue;
      const m2 = records[at + 2];
      const delta2 = delta * delta;
      const step2 = step * step;
      const m3 = records[at + 3] - 3 * step * m2 + delta * (delta2 - step2);
      records[at + 3] = m3;
      records[at + 4] = records[at + 4] - 4 * step * m3 - 6 * step2 * m2 + delta * (delta * delta2 - step * step2);
    }
  }

  protected combine(at: number, fields: readonly Float64Array[], row: number): void {
    const { records } = this;
    const n1 = records[at];
    const n2 = fields[0][row];
    const delta = fields[1][row] - records[at + 1];
    const step = delta / (n1 + n2);
    const m2 = records[at + 2];
    const otherM2 = fields[2][row];
    records[at] = n1 + n2;
    records[at + 1] += step * n2;
    records[at + 2] = m2 + otherM2 + delta * step * n1 * n2;
    if (this.stride === 3) return;
    const m3 = records[at + 3];
    const otherM3 = fields[3][row];
    records[at + 3] = m3 + otherM3 + step * step * delta * n1 * n2 * (n1 - n2) + 3 * step * (n1 * otherM2 - n2 * m2);
    records[at + 4] =
      records[at + 4] +
      fields[4][row] +
      step * step * step * delta * n1 * n2 * (n1 * n1 - n1 * n2 + n2 * n2) +
      6 * step * step * (n1 * n1 * otherM2 + n2 * n2 * m2) +
      4 * step * (n1 * otherM3 - n2 * m3);
  }
}

/**
 * Over the rows in which neither argument is NULL: the count, the two means, the sum of the products of the deviations,
 * and each argument's sum of squared deviations.
 */
class PairMoments extends Summary {
  constructor(
    call: Call,
    owner: BufferOwner,
    statistic: Statistic,
    /** Spark fits lines with the arguments swapped, and rounds their squares as a variance does. */
    private readonly regression = false,
  ) {
    super(call, owner, statistic);
  }

  update(groups: Int32Array, args: readonly Column[], count: number): void {
    const present = args.reduce((masked, column) => this.input.skipNulls(masked, column, count), groups);
    const { records, stride, regression } = this;
    const [xs, ys] = (regression ? args.toReversed() : args).map(doublesOf);
    for (let row = 0; row < count; row++) {
      const at = present[row] * stride;
      if (at < 0) continue;
      const n = ++records[at];
      const dx = xs[row] - records[at + 1];
      const dy = ys[row] - records[at + 2];
      records[at + 1] += dx / n;
      records[at + 2] += dy / n;
      records[at + 3] += dx * (ys[row] - records[at + 2]);
      records[at + 4] += dx * (regression ? dx - dx / n : xs[row] - records[at + 1]);
      records[at + 5] += dy * (regression ? dy - dy / n : ys[row] - records[at + 2]);
    }
  }

  protected combine(at: number, fields: readonly Float64Array[], row: number): void {
    const { records } = this;
    const n1 = records[at];
    const n2 = fields[0][row];
    const dx = fields[1][row] - records[at + 1];
    const dy = fields[2][row] - records[at + 2];
    const xStep = dx / (n1 + n2);
    const yStep = dy / (n1 + n2);
    records[at] = n1 + n2;
    records[at + 1] += xStep * n2;
    records[at + 2] += yStep * n2;
    records[at + 3] = records[at + 3] + fields[3][row] + dx * yStep * n1 * n2;
    records[at + 4] = records[at + 4] + fields[4][row] + dx * xStep * n1 * n2;
    records[at + 5] = records[at + 5] + fields[5][row] + dy * yStep * n1 * n2;
  }
}

function correlation({ mode, origin }: Call, xy: number, xx: number, yy: number): number | null {
  if (xx * yy !== 0) return xy / Math.sqrt(xx * yy);
  if (mode !== 'ansi') return null;
  throw new PartwiseError('DIVIDE_BY_ZERO', 'The correlation divides by zero: an argument does not vary.', { origin });
}

const single =
  (statistic: Statistic): AggregateKernel =>
  (call, owner) =>
    new Moments(call, owner, statistic);
const paired =
  (statistic: Statistic): AggregateKernel =>
  (call, owner) =>
    new PairMoments(call, owner, statistic);
const fitted =
  (statistic: Statistic): AggregateKernel =>
  (call, owner) =>
    new PairMoments(call, owner, statistic, true);

export const statisticalKernels = {
  var_pop: single((n, _mean, m2) => m2 / n),
  var_samp: single((n, _mean, m2) => (n === 1 ? null : m2 / (n - 1))),
  stddev_pop: single((n, _mean, m2) => Math.sqrt(m2 / n)),
  stddev_samp: single((n, _mean, m2) => (n === 1 ? null : Math.sqrt(m2 / (n - 1)))),
  skewness: single((n, _mean, m2, m3) => (m2 === 0 ? null : (Math.sqrt(n) * m3) / Math.sqrt(m2 * m2 * m2))),
  kurtosis: single((n, _mean, m2, _m3, m4) => (m2 === 0 ? null : (n * m4) / (m2 * m2) - 3)),
  covar_pop: paired((n, _x, _y, xy) => xy / n),
  covar_samp: paired((n, _x, _y, xy) => (n === 1 ? null : xy / (n - 1))),
  corr: (call: Call, owner: BufferOwner) =>
    new PairMoments(call, owner, (n, _x, _y, xy, xx, yy) => (n === 1 ? null : correlation(call, xy, xx, yy))),
  regr_r2: paired((_n, _y, _x, xy, yy, xx) => (xx === 0 ? null : yy === 0 ? 1 : (xy / Math.sqrt(yy * xx)) ** 2)),
  regr_sxy: paired((_n, _y, _x, xy) => xy),
  regr_sxx: fitted((_n, _x, _y, _xy, xx) => xx),
  regr_syy: fitted((_n, _x, _y, _xy, _xx, yy) => yy),
  regr_slope: fitted((_n, _x, _y, xy, xx) => (xx === 0 ? null : xy / xx)),
  regr_intercept: fitted((_n, x, y, xy, xx) => (xx === 0 ? null : y - (xy / xx) * x)),
};
