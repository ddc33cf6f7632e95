// Generated from the registry by `npm run generate`.
import type { Named, Operand, TypeOf } from '../column/column-types.js';
import { invoke, type Result } from '../column/invoke.js';
import type { Arithmetic, NotNull } from '../column/value-types.js';

/**
 * The exact percentile, interpolated, for a fraction from 0 to 1 or an array of them. A value counts `frequency` times.
 */
export const percentile = <A extends Operand, B extends Operand, C extends Operand = never>(
  value: A,
  percentage: B,
  frequency?: C,
): Result<number | number[] | null, Named<A> | Named<B> | Named<C>> =>
  invoke('percentile', [value, percentage, frequency]);

/** The middle value, or the mean of the two middle ones. */
export const median = <A extends Operand>(value: A): Result<Arithmetic<TypeOf<Named<A>>> | null, Named<A>> =>
  invoke('median', [value]);

/** The exact percentile of the values in the order of WITHIN GROUP, interpolated between the two nearest. */
export const percentileCont = <A extends Operand>(percentage: A): Result<number | null, Named<A>> =>
  invoke('percentile_cont', [percentage]);

/** The first value, in the order of WITHIN GROUP, by which this fraction of the values has been reached. */
export const percentileDisc = <A extends Operand>(percentage: A): Result<number | null, Named<A>> =>
  invoke('percentile_disc', [percentage]);

/** A value whose rank is within `1 / accuracy` of the percentile's. The accuracy is 10,000 unless it is given. */
export const percentileApprox = <A extends Operand, B extends Operand, C extends Operand = never>(
  value: A,
  percentage: B,
  accuracy?: C,
): Result<NotNull<TypeOf<Named<A>>> | NotNull<TypeOf<Named<A>>>[] | null, Named<A> | Named<B> | Named<C>> =>
  invoke('percentile_approx', [value, percentage, accuracy]);

/** Another name for `percentileApprox`. */
export const approxPercentile: typeof percentileApprox = (value, percentage, accuracy) =>
  invoke('approx_percentile', [value, percentage, accuracy]);

/** A histogram with up to this many bins of uneven width, as structs of a centre `x` and a height `y`. */
export const histogramNumeric = <A extends Operand, B extends Operand>(
  value: A,
  bins: B,
): Result<{ x: NotNull<TypeOf<Named<A>>>; y: number }[] | null, Named<A> | Named<B>> =>
  invoke('histogram_numeric', [value, bins]);
